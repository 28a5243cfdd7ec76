// An older trustgraph may have edited over an interrupted edit, whose node is then of no use.
MATCH (n:TrustNetwork {name: $network})
CALL () { MATCH (old:TrustEdit {version: $version}) DETACH DELETE old }
SET n.next_revision = n.revision + 1, n.format = $format
CREATE (:TrustEdit {network: $network, version: $version, token: $token})
