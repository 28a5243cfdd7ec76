// A first look at a network: up to 100 of its links. Set  :param network => 'example'
MATCH (n:TrustNetwork {name: $network})
MATCH path = (p:Participant {network: n.name, version: n.version})-[:REFERRAL|FUNCTIONAL]->()
WHERE p.name IS NOT NULL
RETURN path LIMIT 100
