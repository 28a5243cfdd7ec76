UNWIND $names AS name
MATCH (p:Participant {network: $network, name: name}) USING INDEX SEEK p:Participant(network, name)
WHERE coalesce(p.version = $version, p:Participant)
RETURN collect([name, toStringOrNull(p.label)]) AS labels
