MATCH (e:TrustEdit {version: $version, token: $token})
WHERE e.result IS NULL
SET e.result = $result, e.dated = $dated
RETURN count(e) AS count
