UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id
RETURN p.name AS name, p.role AS role
