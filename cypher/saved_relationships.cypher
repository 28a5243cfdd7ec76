MATCH ()-[r:TRUST_PATH]->() WHERE r.path_id IS NOT NULL AND r.network = $network RETURN elementId(r) AS id
UNION ALL
MATCH ()-[r:INFERRED_TRUST]->() WHERE r.path_id IS NOT NULL AND r.network = $network RETURN elementId(r) AS id
