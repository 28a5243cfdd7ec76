MATCH (v:TrustVersion)
RETURN DISTINCT v.network AS network
