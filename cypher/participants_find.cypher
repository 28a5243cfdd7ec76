// A participant added by hand has no version, and belongs to whichever is current.
UNWIND $names AS name
MATCH (p:Participant {network: $network, name: name})
WHERE coalesce(p.version, $version) = $version
RETURN name, elementId(p) AS id
