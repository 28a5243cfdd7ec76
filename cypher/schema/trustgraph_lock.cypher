CREATE CONSTRAINT trustgraph_lock IF NOT EXISTS FOR (n:TrustLock) REQUIRE n.network IS UNIQUE
