// The functional links to the nodes in $ids, as parallel lists. NaN stands for null, which collect would drop.
// A time that is no number in the range is unknown. The list of times is empty for a network that has none.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE elementId(near) = $ids[i]
MATCH (near)<-[r:FUNCTIONAL]-(other)
/* link in view */
WITH i, elementId(other) AS far, properties(r) AS r
WITH * LIMIT $limit
RETURN collect(i) AS near, collect(far) AS far,
       collect(coalesce(r.trust, NaN)) AS trust, collect(coalesce(r.intimacy, NaN)) AS intimacy,
       collect(coalesce(r.sign, NaN)) AS sign, collect(coalesce(r.belief, NaN)) AS belief,
       collect(coalesce(r.disbelief, NaN)) AS disbelief, collect(coalesce(r.uncertainty, NaN)) AS uncertainty,
       collect(CASE WHEN NOT $dated THEN null WHEN $earliest <= r.time < $latest THEN r.time ELSE NaN END) AS time
