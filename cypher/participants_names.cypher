MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version, $version) = $version
RETURN collect(toString(p.name)) AS names
