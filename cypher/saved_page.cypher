MATCH ()-[r:INFERRED_TRUST]->()
WHERE r.path_id STARTS WITH $prefix AND r.network IN $networks
RETURN r.path_id AS id ORDER BY r.saved_at DESC, r.rank, r.path_id SKIP $offset LIMIT $limit
