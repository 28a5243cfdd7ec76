MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND p.version IS NULL
RETURN count(p) AS count
