// The referral links to the nodes in $ids, as parallel lists. NaN stands for null, which collect would drop.
// A time that is no number in the range is unknown. The list of times is empty for a network that has none.
// A link is left out only for a possible value that fails the request, so that an impossible one is reported.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE elementId(near) = $ids[i]
MATCH (near)<-[r:REFERRAL]-(other)
WITH i, elementId(other) AS far, r
WHERE $among IS NULL OR far IN $among
/* link in view */
WITH i, far, properties(r) AS r
WHERE $unfiltered
   OR NOT coalesce(0 <= r.trust < $min_trust OR 0 <= r.intimacy < $min_intimacy OR r.sign = $unwanted_sign, false)
WITH * LIMIT $limit
RETURN collect(i) AS near, collect(far) AS far,
       collect(coalesce(r.trust, NaN)) AS trust, collect(coalesce(r.intimacy, NaN)) AS intimacy,
       collect(coalesce(r.sign, NaN)) AS sign, collect(coalesce(r.belief, NaN)) AS belief,
       collect(coalesce(r.disbelief, NaN)) AS disbelief, collect(coalesce(r.uncertainty, NaN)) AS uncertainty,
       collect(CASE WHEN NOT $dated THEN null WHEN $earliest <= r.time < $latest THEN r.time ELSE NaN END) AS time
