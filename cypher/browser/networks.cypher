// The networks in this database.
MATCH (n:TrustNetwork)
RETURN n.name AS network, n.participants AS participants, n.links AS links, n.loaded_at AS loaded
ORDER BY loaded DESC
