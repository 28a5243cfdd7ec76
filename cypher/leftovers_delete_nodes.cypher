UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id AND p.version = $version
DETACH DELETE p
