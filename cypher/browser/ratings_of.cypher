// Who has rated a participant, worst first. Set  :param {network: 'example', name: 'M'}
MATCH (n:TrustNetwork {name: $network})
MATCH path = ()-[rating:FUNCTIONAL]->(:Participant {network: n.name, name: $name, version: n.version})
RETURN path ORDER BY rating.trust LIMIT 50
