MATCH (e:TrustEdit {version: $version, token: $token})
MERGE (e)-[:HAS_BATCH]->(b:TrustEditBatch {number: $number})
SET b.changes = $changes
RETURN count(e) AS count
