// Each row is a source, a target and a time. A time that is there, perhaps the user's own, stays.
UNWIND $rows AS row
MATCH (source) WHERE id(source) = row[0]
MATCH (target) WHERE id(target) = row[1]
MATCH (source)-[r:REFERRAL|FUNCTIONAL]->(target)
WHERE toLower(type(r)) IN $kinds AND r.time IS NULL
SET r.time = row[2]
