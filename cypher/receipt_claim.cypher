MERGE (w:TrustWrite {id: $id})
ON MATCH SET w.repeated = true
RETURN w.repeated IS NULL AS new
