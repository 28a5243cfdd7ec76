// Our relationships are gone by now. A participant that has anything else leaves the network, and stays in the database.
UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id AND p.version = $version
WITH p, EXISTS { (p)--() } OR size(labels(p)) > 1
     OR any(key IN keys(p) WHERE NOT (key IN $properties OR ($topical AND key STARTS WITH 'role:'))) AS theirs
WITH collect(CASE WHEN theirs THEN p END) AS kept, collect(CASE WHEN NOT theirs THEN p END) AS ours
FOREACH (p IN kept | REMOVE p:Participant SET p:DetachedParticipant)
FOREACH (p IN ours | DELETE p)
RETURN [p IN kept | elementId(p)] AS kept
