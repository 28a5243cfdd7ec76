UNWIND $rows AS row
MATCH (p:Participant {network: $network, name: row.name}) USING INDEX SEEK p:Participant(network, name)
WHERE coalesce(p.version = $version, p:Participant)
SET p += row.roles
