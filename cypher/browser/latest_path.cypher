// The path that was saved last.
MATCH ()-[result:INFERRED_TRUST]->()
WITH result ORDER BY result.saved_at DESC, result.rank LIMIT 1
MATCH path = ()-[:TRUST_PATH {path_id: result.path_id}]->()
RETURN path
