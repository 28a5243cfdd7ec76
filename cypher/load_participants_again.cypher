// What load_participants returned, if its reply was lost.
UNWIND $name AS name
MATCH (p:Participant {network: $network, name: name, version: $version}) USING INDEX SEEK p:Participant(network, name)
RETURN collect([name, elementId(p)]) AS created
