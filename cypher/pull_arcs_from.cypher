// The referral links from the nodes in $ids that pass those nodes' cutoffs, with two values and the far end's role.
// A link with a missing or invalid value is always sent, with NaN for x, so that it can be completed or reported.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE elementId(near) = $ids[i]
WITH i, near, $per_x[i] AS per_x, $per_y[i] AS per_y, $least[i] AS least
MATCH (near)-[r:REFERRAL]->(far)
WHERE $among IS NULL OR elementId(far) IN $among
WITH i, r, far, per_x, per_y, least, r[$x] AS x, CASE WHEN $with_intimacy THEN r.intimacy ELSE 1 END AS y
WHERE CASE WHEN 0 <= x <= 1 AND 0 <= y <= 1
           THEN per_x * x + per_y * y >= least AND x >= $min_trust AND y >= $min_intimacy ELSE true END
WITH i, far, x, y, coalesce(r.sign, 1) AS sign, properties(far) AS p
WHERE (sign <> -1 OR $with_distrust) AND far:Participant
  AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
WITH i, far, x, y, p.role AS role, 0 <= x <= 1 AND 0 <= y <= 1 AND sign IN [1, -1] AND 0 <= p.role <= 1 AS regular
LIMIT $limit
RETURN collect(i) AS near, collect(elementId(far)) AS far, collect(CASE WHEN regular THEN x ELSE NaN END) AS x,
       collect(CASE WHEN regular THEN y ELSE NaN END) AS y, collect(CASE WHEN regular THEN role ELSE NaN END) AS role
