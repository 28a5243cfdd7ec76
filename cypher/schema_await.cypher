// Waits for one of our indexes only: the user's own may be building for hours.
CALL db.awaitIndex($name, 600)
