"""Networks, requests and answers, with no I/O."""
