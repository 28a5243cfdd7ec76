// Also leaves out nodes that are not of this network, should someone have linked to one.
UNWIND $ids AS id
MATCH (p) WHERE id(p) = id
WITH id, properties(p) AS p, p:Participant AS is_participant
WHERE is_participant AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
RETURN collect(id) AS id, collect(p.name) AS name, collect(coalesce(/* role in view */ p.role, NaN)) AS role
