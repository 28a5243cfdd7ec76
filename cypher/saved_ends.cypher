// An element id may have been reused since it was listed.
UNWIND $ids AS id
MATCH (a)-[r]->(b) WHERE elementId(r) = id
WITH id, r, a.name AS source, b.name AS target
WHERE type(r) IN ['TRUST_PATH', 'INFERRED_TRUST'] AND r.path_id IS NOT NULL AND r.network = $network
RETURN id, source, target
