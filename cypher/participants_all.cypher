// The condition on the name is what lets the index serve this, in order.
MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
WITH p ORDER BY p.network, p.name SKIP $skip LIMIT $limit
RETURN collect(id(p)) AS id, collect(p.name) AS name, collect(coalesce(p.role, NaN)) AS role,
       collect(COUNT { (p)-->() }) AS degree,
       collect(CASE WHEN $topical THEN [key IN keys(p) WHERE key STARTS WITH 'role:' | [key, p[key]]] END) AS topic_roles,
       collect(CASE WHEN $labelled THEN [toString(p.name), toStringOrNull(p.label)] END) AS labels,
       collect(CASE WHEN $labelled AND p.aliases IS :: LIST<STRING> NOT NULL THEN [toString(p.name), p.aliases] END) AS aliases
