// The most links that a pull statement would read for each of the nodes in $ids.
RETURN [id IN $ids | coalesce(head(COLLECT {
    MATCH (p) WHERE id(p) = id
    RETURN CASE $pattern
        WHEN 'referral_from' THEN COUNT { (p)-[:REFERRAL]->() }
        WHEN 'referral_to' THEN COUNT { (p)<-[:REFERRAL]-() }
        WHEN 'referral' THEN COUNT { (p)-[:REFERRAL]-() }
        WHEN 'functional_from' THEN COUNT { (p)-[:FUNCTIONAL]->() }
        ELSE COUNT { (p)<-[:FUNCTIONAL]-() }
    END
}), 0)] AS degrees
