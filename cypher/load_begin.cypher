CREATE (:TrustVersion {network: $network, version: $version, state: 'writing'})
