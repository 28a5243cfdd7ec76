UNWIND $ids AS id
CALL (id) { MATCH ()-[r:TRUST_PATH {path_id: id}]->() USING INDEX SEEK r:TRUST_PATH(path_id) DELETE r }
CALL (id) { MATCH ()-[r:INFERRED_TRUST {path_id: id}]->() USING INDEX SEEK r:INFERRED_TRUST(path_id) DELETE r }
RETURN count(id) AS count
