// The referral links of the nodes in $ids that pass those nodes' cutoffs, with one value, x, and the sign.
// For $utility, also with the intimacy and the far end's role. Unless $members_only, a far end may be of no network.
// Only a valid value can fail a cutoff, so a missing or invalid one is sent, and can be completed or reported.
// Most links fail, so the first condition is kept as small as it can be: Neo4j interprets it for each.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE id(near) = $ids[i]
WITH i, near, $x_from[i] AS x_from, $x_to[i] AS x_to, $min_intimacy[i] AS min_intimacy, NOT $restricted[i] AS free
CALL (i, near, free) {
    WITH * WHERE $outgoing[i]
    MATCH (near)-[r:REFERRAL]->(p) WHERE free OR id(p) IN $heads
    RETURN r, p
    UNION ALL
    WITH * WHERE NOT $outgoing[i]
    MATCH (near)<-[r:REFERRAL]-(p) WHERE free OR id(p) IN $tails
    RETURN r, p
}
WITH *, /* value of r */ AS x
WHERE CASE WHEN x <= x_to THEN x < x_from
           WHEN min_intimacy > 0 AND x <= 1 AND r.intimacy < min_intimacy THEN r.intimacy < 0 ELSE true END
  AND CASE WHEN $members_only
           THEN p:Participant AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
           ELSE true END
/* link in view */
WITH * LIMIT $limit
RETURN collect(i) AS near, collect(id(p)) AS far, collect(coalesce(x, NaN)) AS x, collect(coalesce(r.sign, 1)) AS sign,
       collect(CASE WHEN $utility THEN coalesce(r.intimacy, NaN) END) AS intimacy,
       collect(CASE WHEN $utility THEN coalesce(/* role in view */ p.role, NaN) END) AS role
