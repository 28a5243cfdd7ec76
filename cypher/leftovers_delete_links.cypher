// A link is the user's if it leaves the version, or has a property that we do not write.
UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id AND p.version = $version
MATCH (p)-[r:REFERRAL|FUNCTIONAL]->(other)
WHERE other.version = $version
  AND all(key IN keys(r) WHERE key IN $values OR (key = 'time' AND $dated AND r.time IS :: INTEGER | FLOAT))
WITH r LIMIT $limit
DELETE r
RETURN count(*) AS count
