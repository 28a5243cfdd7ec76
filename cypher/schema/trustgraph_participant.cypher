CREATE INDEX trustgraph_participant IF NOT EXISTS FOR (p:Participant) ON (p.network, p.name)
