// The referral links from the nodes in $ids, as parallel lists. A list is short if a link lacks that value,
// as filling the gaps would make a whole network's pull a tenth slower.
// Most networks have the same links of both kinds. Where a node's differ, its place in $ids is given as -1 - place.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE id(near) = $ids[i]
WITH i, COLLECT { MATCH (near)-[r:REFERRAL]->(other) RETURN [other, properties(r)] ORDER BY other } AS referral,
        COLLECT { MATCH (near)-[r:FUNCTIONAL]->(other) RETURN [other, properties(r)] ORDER BY other } AS functional
WITH referral, CASE WHEN referral = functional THEN i ELSE -1 - i END AS i
UNWIND referral AS link
WITH i, id(link[0]) AS far, link[1] AS r
RETURN collect(i) AS near, collect(far) AS far,
       collect(r.trust) AS trust, collect(r.intimacy) AS intimacy, collect(r.sign) AS sign,
       collect(r.belief) AS belief, collect(r.disbelief) AS disbelief, collect(r.uncertainty) AS uncertainty,
       collect(CASE WHEN NOT $dated THEN null WHEN $earliest <= r.time < $latest THEN r.time ELSE NaN END) AS time
