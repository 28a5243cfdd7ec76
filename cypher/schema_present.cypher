SHOW INDEXES YIELD name, state
WHERE name STARTS WITH 'trustgraph_' AND state = 'ONLINE'
RETURN collect(name) AS names
