// Properties that the user has added to a link stay.
UNWIND $rows AS row
MATCH (source:Participant {network: $network, name: row.source}) WHERE coalesce(source.version, $version) = $version
MATCH (target:Participant {network: $network, name: row.target}) WHERE coalesce(target.version, $version) = $version
MERGE (source)-[r:REFERRAL]->(target)
SET r += row.values
