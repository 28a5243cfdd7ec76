// Properties that the user has added to a link stay.
UNWIND $rows AS row
MATCH (source:Participant {network: $network, name: row.source}) USING INDEX SEEK source:Participant(network, name)
WHERE coalesce(source.version = $version, source:Participant)
MATCH (target:Participant {network: $network, name: row.target}) USING INDEX SEEK target:Participant(network, name)
WHERE coalesce(target.version = $version, target:Participant)
MERGE (source)-[r:FUNCTIONAL]->(target)
SET r += row.values
