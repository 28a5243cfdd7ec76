MATCH (p:Participant {network: $network})
WHERE p.name IS NOT NULL AND CASE WHEN p.version IS NULL THEN p:Participant END
RETURN count(p) AS count
