MATCH (v:TrustVersion {network: $network})
SET v.state = 'discarded'
RETURN v.version AS version
