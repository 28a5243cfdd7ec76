// The links of both kinds from the nodes in $ids, with their topics: all, or only those of $only and the general ones.
// The lists are as in pull_referral_from.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE elementId(near) = $ids[i]
MATCH (near)-[r:REFERRAL|FUNCTIONAL]->(other)
WHERE $only IS NULL OR coalesce(toStringOrNull(r.topic), '') IN ['', $only]
WITH i, elementId(other) AS far, type(r) = 'REFERRAL' AS is_referral, properties(r) AS r
RETURN collect(i) AS near, collect(far) AS far, collect(is_referral) AS is_referral,
       collect(coalesce(toStringOrNull(r.topic), '')) AS topic,
       collect(coalesce(r.trust, NaN)) AS trust, collect(coalesce(r.intimacy, NaN)) AS intimacy,
       collect(coalesce(r.sign, NaN)) AS sign, collect(coalesce(r.belief, NaN)) AS belief,
       collect(coalesce(r.disbelief, NaN)) AS disbelief, collect(coalesce(r.uncertainty, NaN)) AS uncertainty,
       collect(CASE WHEN NOT $dated THEN null WHEN $earliest <= r.time < $latest THEN r.time ELSE NaN END) AS time
