// The links of both kinds from the nodes in $ids, with their topics: all, or only those of $only and the general ones.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE id(near) = $ids[i]
MATCH (near)-[r:REFERRAL|FUNCTIONAL]->(other)
WHERE $only IS NULL OR coalesce(toStringOrNull(r.topic), '') IN ['', $only]
WITH i, id(other) AS far, type(r) = 'REFERRAL' AS is_referral, properties(r) AS r
RETURN collect(i) AS near, collect(far) AS far, collect(is_referral) AS is_referral,
       collect(coalesce(toStringOrNull(r.topic), '')) AS topic,
       /* values of r */
