MERGE (v:TrustVersion {network: $network, version: $version})
ON CREATE SET v.state = 'writing'
