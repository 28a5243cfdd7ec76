// The negative links, of either kind, from the node $id to others of its network, or to those of them in $among.
MATCH (near) WHERE elementId(near) = $id
MATCH (near)-[r:REFERRAL|FUNCTIONAL]->(other:Participant)
WHERE ($among IS NULL OR elementId(other) IN $among) AND r.sign = -1
  AND other <> near AND other.network = $network AND other.name IS NOT NULL
/* link in view */
RETURN other.name AS target, toLower(type(r)) AS kind, properties(r) AS values
