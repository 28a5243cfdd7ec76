UNWIND $names AS name
CREATE (p:FormerParticipant {network: $network, name: name})
RETURN name, elementId(p) AS id
