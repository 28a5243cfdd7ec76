// Removes a network's saved relationships, and returns what it takes to make them again.
CALL () {
    MATCH (a)-[r:TRUST_PATH]->(b) WHERE r.path_id IS NOT NULL AND r.network = $network RETURN a, r, b
    UNION ALL
    MATCH (a)-[r:INFERRED_TRUST]->(b) WHERE r.path_id IS NOT NULL AND r.network = $network RETURN a, r, b
}
WITH r, type(r) AS type, a.name AS source, b.name AS target, properties(r) AS properties
DELETE r
RETURN type, source, target, properties
