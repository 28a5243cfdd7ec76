// A network has one model in each slot. That of the learned metric without a topic has no slot.
MATCH (n:TrustNetwork {name: $network})
OPTIONAL MATCH (n)-[:LEARNED]->(m:TrustModel) WHERE coalesce(m.slot, '') = coalesce($slot, '')
WITH n, m, {slot: $slot, fingerprint: $fingerprint, model: $model, trained_at: datetime.realtime()} AS values
FOREACH (_ IN CASE WHEN m IS NULL THEN [1] END | CREATE (n)-[:LEARNED]->(new:TrustModel) SET new = values)
SET m += values
