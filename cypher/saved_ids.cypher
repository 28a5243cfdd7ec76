MATCH ()-[r:INFERRED_TRUST]->()
WHERE r.path_id STARTS WITH $prefix AND r.network IN $networks
RETURN r.path_id AS id, r.saved_at.epochSeconds AS seconds, r.saved_at.nanosecond AS nanosecond, r.rank AS rank
