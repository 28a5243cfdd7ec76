// The condition on the name is what lets the index serve this.
MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version, $version) = $version
RETURN collect(elementId(p)) AS id, collect(p.name) AS name, collect(coalesce(p.role, NaN)) AS role
