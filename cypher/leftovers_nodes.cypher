MATCH (p:Participant {network: $network, version: $version})
WHERE p.name IS NOT NULL
RETURN collect(elementId(p)) AS ids, collect(COUNT { (p)-->() }) AS links
