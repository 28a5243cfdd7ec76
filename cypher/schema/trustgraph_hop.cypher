CREATE INDEX trustgraph_hop IF NOT EXISTS FOR ()-[r:TRUST_PATH]-() ON (r.path_id)
