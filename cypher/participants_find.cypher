// A participant added by hand has no version, and belongs to whichever is current. One of an old version seems to have
// none either if it is deleted at this moment, so the label is checked again after that. Other statements do the same.
// Without the hint, a plan made while the database was small would scan all participants for each name.
UNWIND $names AS name
MATCH (p:Participant {network: $network, name: name}) USING INDEX SEEK p:Participant(network, name)
WHERE coalesce(p.version = $version, p:Participant)
RETURN name, elementId(p) AS element_id, id(p) AS id, coalesce(/* role in view */ p.role, NaN) AS role
