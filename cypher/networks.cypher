MATCH (n:TrustNetwork)
RETURN properties(n) AS network
ORDER BY n.loaded_at DESC
