// The referral links from each node in $ids to the node at the same place in $targets, with the latter's name and role.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE id(near) = $ids[i]
MATCH (far) WHERE id(far) = $targets[i]
WITH i, near, far, far:Participant AS is_participant, properties(far) AS p
WHERE is_participant AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
MATCH (near)-[r:REFERRAL]->(far)
/* link in view */
WITH i, id(far) AS far, p, properties(r) AS r
RETURN collect(i) AS near, collect(far) AS far, /* values of r */,
       collect(p.name) AS name, collect(coalesce(/* role in view */ p.role, NaN)) AS role
