MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND p.version IS NULL
WITH p LIMIT $limit
SET p.version = $version
RETURN count(p) AS count
