MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version, $version) = $version
WITH p ORDER BY p.network, p.name SKIP $skip LIMIT $limit
RETURN collect(toString(p.name)) AS name
