MATCH (v:TrustVersion {version: $version})
RETURN coalesce(v.retired, false) AS retired, coalesce(v.dated, true) AS dated
