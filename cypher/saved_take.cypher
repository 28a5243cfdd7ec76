// Removes saved relationships, and returns what it takes to make them again. An id may have been reused meanwhile.
UNWIND $ids AS id
MATCH (a)-[r]->(b) WHERE elementId(r) = id
WITH r, type(r) AS type, a.name AS source, b.name AS target, properties(r) AS properties
WHERE type IN ['TRUST_PATH', 'INFERRED_TRUST'] AND properties.path_id IS NOT NULL AND properties.network = $network
DELETE r
RETURN type, source, target, properties
