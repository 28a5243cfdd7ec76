// Participants added by hand are given the version, so that they go with it.
CREATE (:TrustVersion {network: $network, version: $version, state: 'discarded'})
WITH 1 AS created
MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND p.version IS NULL
SET p.version = $version
