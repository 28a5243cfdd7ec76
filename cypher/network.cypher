MATCH (n:TrustNetwork {name: $network})
RETURN properties(n) AS network
