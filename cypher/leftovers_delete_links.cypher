UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id AND p.version = $version
MATCH (p)-[r]->()
WITH r LIMIT $limit
DELETE r
RETURN count(*) AS count
