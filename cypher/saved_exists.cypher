UNWIND $ids AS id
MATCH ()-[r:INFERRED_TRUST {path_id: id}]->() USING INDEX SEEK r:INFERRED_TRUST(path_id)
RETURN collect(id) AS ids
