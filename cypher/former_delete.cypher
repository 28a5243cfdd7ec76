MATCH (p:FormerParticipant {network: $network})
WHERE NOT EXISTS { (p)--() }
DELETE p
