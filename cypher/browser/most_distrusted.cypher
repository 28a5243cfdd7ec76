// The participants with the most negative ratings. Set  :param network => 'example'
MATCH (n:TrustNetwork {name: $network})
MATCH ()-[:FUNCTIONAL {sign: -1}]->(p:Participant {network: n.name, version: n.version})
WHERE p.name IS NOT NULL
RETURN p.name AS name, count(*) AS negative_ratings
ORDER BY negative_ratings DESC, name LIMIT 20
