UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id
RETURN p.name AS name, properties(p) AS properties
