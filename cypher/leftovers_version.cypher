MATCH (v:TrustVersion {version: $version})
RETURN coalesce(v.retired, false) AS retired, coalesce(v.dated, true) AS dated,
       coalesce(v.labelled, v.retired IS NULL) AS labelled, coalesce(v.topical, v.retired IS NULL) AS topical
