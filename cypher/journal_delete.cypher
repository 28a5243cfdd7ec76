MATCH (e:TrustEdit {version: $version})
DELETE e
