// Beside each result: those of its hops whose link still has the values that it was saved with.
// No metric uses roles, so they cannot make an explanation or a verdict stale.
// The hints keep a plan that was made while nothing was saved from scanning for each id.
UNWIND $ids AS id
MATCH ()-[r:INFERRED_TRUST {path_id: id}]->() USING INDEX SEEK r:INFERRED_TRUST(path_id)
WHERE r.network IN $networks
RETURN properties(r) AS result, COLLECT {
    MATCH (a)-[hop:TRUST_PATH {path_id: id}]->(b) USING INDEX SEEK hop:TRUST_PATH(path_id)
    WITH a, hop, b
    WHERE EXISTS {
        MATCH (a)-[link:REFERRAL|FUNCTIONAL]->(b)
        WHERE type(link) = toUpper(hop.kind) AND link.trust = hop.trust
          AND all(key IN ['intimacy', 'sign', 'belief', 'disbelief', 'uncertainty']
                  WHERE link[key] IS NULL OR link[key] = hop[key])
    } AND (r.explanation IS NOT NULL OR r.assessment IS NOT NULL
           OR coalesce(coalesce(a['role:' + r.topic], a.role) = r.roles[hop.hop - 1], true))
    RETURN hop.hop
} AS intact
