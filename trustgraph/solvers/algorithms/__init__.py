"""One module for each row of the table of algorithms. Its ``search`` takes a `Problem` and gives a `Search`."""
