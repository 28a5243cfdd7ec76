MATCH (e:TrustEdit {version: $version, token: $token})
WHERE e.result IS NULL
SET e.result = $result
RETURN count(e) AS count
