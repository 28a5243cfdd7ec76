UNWIND $rows AS row
MATCH (source:Participant {network: $network, name: row.source}) WHERE coalesce(source.version, $version) = $version
MATCH (target:Participant {network: $network, name: row.target}) WHERE coalesce(target.version, $version) = $version
MATCH (source)-[r:REFERRAL|FUNCTIONAL]->(target)
WHERE toLower(type(r)) IN row.kinds
DELETE r
