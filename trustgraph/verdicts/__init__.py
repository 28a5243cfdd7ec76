"""One verdict about a stranger, from the ratings that the asker's trust reaches."""
