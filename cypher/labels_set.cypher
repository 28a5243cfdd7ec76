// A row is a name and its label, or null for none.
UNWIND $rows AS row
MATCH (p:Participant {network: $network, name: row[0]}) USING INDEX SEEK p:Participant(network, name)
WHERE coalesce(p.version = $version, p:Participant) AND coalesce(p.label, '') <> coalesce(row[1], '')
WITH p, row, toStringOrNull(p.label) AS old
SET p.label = row[1]
RETURN collect([row[0], old, row[1]]) AS changed
