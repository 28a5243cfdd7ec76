// In a network with topics, this replaces a p.role that has the comment "role in view". It is the role in $topic, or else
// the general one. With no $topic it is the general one, or else the lowest.
CASE WHEN $topic IS NULL
     THEN coalesce(p.role, reduce(low = null, key IN [key IN keys(p) WHERE key STARTS WITH 'role:'] |
                                  CASE WHEN low IS NULL OR p[key] < low THEN p[key] ELSE low END))
     ELSE coalesce(p['role:' + $topic], p.role) END
