"""The use cases: choose a server, load, pull, solve and save."""
