CREATE CONSTRAINT trustgraph_network IF NOT EXISTS FOR (n:TrustNetwork) REQUIRE n.name IS UNIQUE
