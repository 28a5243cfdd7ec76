// Names that hold $text, which has no capitals or accents. Those that start with it come first, and then the shorter.
// The patterns $holds and $starts pass over accents. They are slow, so only a name that has one is put to them.
MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND coalesce(p.version = $version, p:Participant)
WITH toString(p.name) AS name
WITH name, normalize(toLower(name), NFD) AS letters
WHERE letters CONTAINS $text OR (size(letters) > size(name) AND letters =~ $holds)
RETURN name
ORDER BY NOT (letters STARTS WITH $text OR (size(letters) > size(name) AND letters =~ $starts)), size(name), name
LIMIT $limit
