MATCH ()-[r:INFERRED_TRUST {path_id: $path_id}]->()
RETURN r.path_id AS path_id
