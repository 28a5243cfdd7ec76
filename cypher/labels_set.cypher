// A row is a name, its label and its aliases, each null for none.
UNWIND $rows AS row
MATCH (p:Participant {network: $network, name: row[0]}) USING INDEX SEEK p:Participant(network, name)
WHERE coalesce(p.version = $version, p:Participant)
  AND (coalesce(p.label, '') <> coalesce(row[1], '') OR coalesce(p.aliases, []) <> coalesce(row[2], []))
WITH p, row, toStringOrNull(p.label) AS old
SET p.label = row[1], p.aliases = row[2]
RETURN collect([row[0], old, row[1]]) AS changed
