MATCH (w:TrustWrite {id: $id})
RETURN w.content AS content
