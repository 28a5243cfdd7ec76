// Properties that the user has added to a link stay. A row's topic is null if the network has no topics.
UNWIND $rows AS row
MATCH (source:Participant {network: $network, name: row.source}) USING INDEX SEEK source:Participant(network, name)
WHERE coalesce(source.version = $version, source:Participant)
MATCH (target:Participant {network: $network, name: row.target}) USING INDEX SEEK target:Participant(network, name)
WHERE coalesce(target.version = $version, target:Participant)
OPTIONAL MATCH (source)-[r:FUNCTIONAL]->(target) WHERE row.topic IS NULL OR coalesce(r.topic, '') = row.topic
FOREACH (_ IN CASE WHEN r IS NULL THEN [1] END | CREATE (source)-[new:FUNCTIONAL]->(target) SET new = row.values)
SET r += row.values
