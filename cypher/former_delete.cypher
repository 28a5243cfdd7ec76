// One that has anything of the user's stays.
MATCH (p:FormerParticipant {network: $network})
WHERE NOT EXISTS { (p)--() } AND size(labels(p)) = 1 AND size(keys(p)) = 2
WITH p LIMIT $limit
DELETE p
RETURN count(*) AS count
