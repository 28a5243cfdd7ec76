// Writing takes the node's lock, so saves and the switch to a new version happen one after another.
MATCH (n:TrustNetwork {name: $network})
SET n.locked = true
REMOVE n.locked
RETURN n.version AS version
