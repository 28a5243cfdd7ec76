// Finds nothing if another command has meanwhile taken this version for a leftover.
// The user's own properties stay.
MATCH (v:TrustVersion {version: $properties.version})
SET v.locked = true
WITH v WHERE v.state = 'writing'
DELETE v
MERGE (n:TrustNetwork {name: $properties.name})
SET n += $properties, n.loaded_at = datetime.realtime()
RETURN properties(n) AS network
