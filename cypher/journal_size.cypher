MATCH (e:TrustEdit {version: $version})
RETURN COUNT { (e)-[:HAS_BATCH]->() } AS batches
