MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
WITH p ORDER BY p.network, p.name SKIP $skip LIMIT $limit
RETURN collect(toString(p.name)) AS name,
       collect(CASE WHEN $labelled THEN [toString(p.name), toStringOrNull(p.label)] END) AS labels,
       collect(CASE WHEN $labelled AND p.aliases IS :: LIST<STRING> NOT NULL THEN [toString(p.name), p.aliases] END) AS aliases
