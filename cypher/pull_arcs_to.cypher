// The referral links to the nodes in $ids that pass those nodes' cutoffs, with two values and the far end's role.
// Only a valid value can fail a cutoff, so a missing or invalid one is sent, and can be completed or reported.
// Most links fail, so the first condition is kept as small as it can be: Neo4j interprets it for each.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE elementId(near) = $ids[i]
WITH i, near, $x_from[i] AS x_from, $x_to[i] AS x_to, $min_intimacy[i] AS min_intimacy
MATCH (near)<-[r:REFERRAL]-(far)
WHERE $among IS NULL OR elementId(far) IN $among
WITH i, r, far, x_from, x_to, min_intimacy, r[$x] AS x
WHERE CASE WHEN x <= x_to THEN x < x_from
           WHEN x <= 1 AND r.intimacy < min_intimacy THEN r.intimacy < 0 ELSE true END
/* link in view */
WITH i, x, properties(r) AS r, elementId(far) AS far, far:Participant AS is_participant, properties(far) AS p
WHERE is_participant AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
WITH * LIMIT $limit
RETURN collect(i) AS near, collect(far) AS far, collect(coalesce(x, NaN)) AS x,
       collect(CASE WHEN $with_intimacy THEN coalesce(r.intimacy, NaN) END) AS intimacy,
       collect(coalesce(r.sign, 1)) AS sign, collect(coalesce(/* role in view */ p.role, NaN)) AS role
