// In a network with topics, this replaces the comment "link in view". It keeps one link r of each pair and kind: that of
// $topic, or else the general one. With no $topic it keeps the least trusting.
WITH *, startNode(r) AS truster, endNode(r) AS trustee
WHERE ($topic IS NULL OR coalesce(toStringOrNull(r.topic), '') IN ['', $topic]) AND NOT EXISTS {
    MATCH (truster)-[rival:REFERRAL|FUNCTIONAL]->(trustee)
    WHERE rival <> r AND type(rival) = type(r) AND CASE
        WHEN $topic IS NULL THEN [coalesce(rival.sign, 1), rival.trust, coalesce(toStringOrNull(rival.topic), '')]
                               < [coalesce(r.sign, 1), r.trust, coalesce(toStringOrNull(r.topic), '')]
        ELSE coalesce(toStringOrNull(r.topic), '') = '' AND toStringOrNull(rival.topic) = $topic END
}
