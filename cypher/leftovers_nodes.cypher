MATCH (p:Participant {network: $network, version: $version})
WHERE p.name IS NOT NULL
RETURN elementId(p) AS id, COUNT { (p)-->() } AS links
