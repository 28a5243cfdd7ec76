"""Path algorithms: each a function of a network and a request, alone in its file, and listed in `table`."""
