// Removes the next batch, and returns it. Without its token, an edit that is not committed never will be.
MATCH (e:TrustEdit {version: $version})
REMOVE e.token
WITH e
OPTIONAL MATCH (e)-[:HAS_BATCH]->(b)
WITH e, b ORDER BY b.number LIMIT 1
WITH b, e.result AS result, b.changes AS changes
DETACH DELETE b
RETURN result, changes
