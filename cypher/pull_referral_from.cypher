// The referral links from the nodes in $ids, as parallel lists.
// A link is left out only for a possible value that fails the request, so that an impossible one is reported.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE id(near) = $ids[i]
MATCH (near)-[r:REFERRAL]->(other)
WITH i, id(other) AS far, r
WHERE $among IS NULL OR far IN $among
/* link in view */
WITH i, far, properties(r) AS r
WHERE $unfiltered
   OR NOT coalesce(0 <= r.trust < $min_trust OR 0 <= r.intimacy < $min_intimacy OR r.sign = $unwanted_sign, false)
WITH * LIMIT $limit
RETURN collect(i) AS near, collect(far) AS far, /* values of r */
