// Those whose name, label or alias holds $text, which has no capitals or accents. A match at the start comes first, and then
// the shorter. The patterns $holds and $starts pass over accents. They are slow, so only a text that has one is put to them.
MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
WITH toString(p.name) AS name, CASE WHEN $labelled THEN toStringOrNull(p.label) END AS label,
     CASE WHEN $labelled AND p.aliases IS :: LIST<STRING> NOT NULL THEN p.aliases ELSE [] END AS aliases
UNWIND CASE WHEN label IS NULL THEN [name] ELSE [name, label] + aliases END AS text
WITH name, text, normalize(toLower(text), NFD) AS letters
WHERE letters CONTAINS $text OR (size(letters) > size(text) AND letters =~ $holds)
WITH name, min([NOT (letters STARTS WITH $text OR (size(letters) > size(text) AND letters =~ $starts)), size(text)]) AS place
RETURN name
ORDER BY place, name
LIMIT $limit
