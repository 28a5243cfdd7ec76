// A node that has anything of the user's stays, and is no network any more.
MATCH (n:TrustNetwork {name: $network})
CALL (n) { MATCH (n)-[:LEARNED]->(m:TrustModel) DETACH DELETE m }
WITH n, EXISTS { (n)--() } OR size(labels(n)) > 1 OR any(key IN keys(n) WHERE NOT key IN $ours) AS theirs
CALL (n, theirs) { WITH * WHERE theirs REMOVE n:TrustNetwork SET n:DetachedNetwork }
CALL (n, theirs) { WITH * WHERE NOT theirs DELETE n }
RETURN theirs
