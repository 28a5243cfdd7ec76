// The referral links from each node in $ids to the node at the same place in $targets, with the latter's name and role.
// The lists are as in pull_referral_from.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE elementId(near) = $ids[i]
MATCH (far) WHERE elementId(far) = $targets[i]
WITH i, near, far, far:Participant AS is_participant, properties(far) AS p
WHERE is_participant AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
MATCH (near)-[r:REFERRAL]->(far)
/* link in view */
WITH i, elementId(far) AS far, p, properties(r) AS r
RETURN collect(i) AS near, collect(far) AS far,
       collect(coalesce(r.trust, NaN)) AS trust, collect(coalesce(r.intimacy, NaN)) AS intimacy,
       collect(coalesce(r.sign, NaN)) AS sign, collect(coalesce(r.belief, NaN)) AS belief,
       collect(coalesce(r.disbelief, NaN)) AS disbelief, collect(coalesce(r.uncertainty, NaN)) AS uncertainty,
       collect(CASE WHEN NOT $dated THEN null WHEN $earliest <= r.time < $latest THEN r.time ELSE NaN END) AS time,
       collect(p.name) AS name, collect(coalesce(/* role in view */ p.role, NaN)) AS role
