UNWIND $ids AS id
MATCH ()-[r:INFERRED_TRUST {path_id: id}]->()
RETURN collect(id) AS ids
