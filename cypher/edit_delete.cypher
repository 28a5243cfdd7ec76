UNWIND $rows AS row
MATCH (source:Participant {network: $network, name: row.source}) USING INDEX SEEK source:Participant(network, name)
WHERE coalesce(source.version = $version, source:Participant)
MATCH (target:Participant {network: $network, name: row.target}) USING INDEX SEEK target:Participant(network, name)
WHERE coalesce(target.version = $version, target:Participant)
MATCH (source)-[r:REFERRAL|FUNCTIONAL]->(target)
WHERE toLower(type(r)) IN row.kinds AND (row.topic IS NULL OR coalesce(r.topic, '') = row.topic)
DELETE r
