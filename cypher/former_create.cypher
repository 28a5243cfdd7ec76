// Those who have such a node already keep it.
WITH COLLECT { MATCH (p:FormerParticipant {network: $network}) WHERE p.name IN $names RETURN p } AS there
WITH there, [p IN there | p.name] AS known
WITH there, [name IN $names WHERE NOT name IN known] AS missing
CALL (missing) {
    UNWIND missing AS name
    CREATE (p:FormerParticipant {network: $network, name: name})
    RETURN collect(p) AS created
}
UNWIND there + created AS p
RETURN p.name AS name, elementId(p) AS id
