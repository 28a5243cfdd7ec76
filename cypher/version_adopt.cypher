MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND CASE WHEN p.version IS NULL THEN p:Participant END
WITH p LIMIT $limit
SET p.version = $version
RETURN count(p) AS count
