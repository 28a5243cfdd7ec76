MATCH (v:TrustVersion {version: $version})
DELETE v
