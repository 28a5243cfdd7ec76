MATCH (n:TrustNetwork {name: $network})
DETACH DELETE n
