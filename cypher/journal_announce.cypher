MATCH (n:TrustNetwork {name: $network})
SET n.next_revision = n.revision + 1
CREATE (:TrustEdit {network: $network, version: $version, token: $token})
