CREATE INDEX trustgraph_result IF NOT EXISTS FOR ()-[r:INFERRED_TRUST]-() ON (r.path_id)
