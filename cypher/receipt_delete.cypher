MATCH (w:TrustWrite) WHERE w.id STARTS WITH $prefix
WITH w LIMIT $limit
DELETE w
RETURN count(*) AS count
