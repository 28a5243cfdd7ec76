// Whether the user has given a network without topics any property that topics would claim.
RETURN EXISTS {
    MATCH (p:Participant {network: $network})
    WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
      AND (any(key IN keys(p) WHERE key STARTS WITH 'role:')
           OR EXISTS { (p)-[r:REFERRAL|FUNCTIONAL]->() WHERE r.topic IS NOT NULL })
} AS exist
