MERGE (w:TrustWrite {id: $id})
SET w.content = $content
