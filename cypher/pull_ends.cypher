// What every question begins with. The first two of $names are its source and its target.
CALL () {
    CALL () {
        /* participants_find */
    }
    RETURN collect({name: name, id: id, role: role}) AS found
}
// The negative links, of either kind, from the source to others of its network.
WITH found, COLLECT {
    UNWIND [each IN found WHERE each.name = $names[0]][..1] AS source
    MATCH (near) WHERE id(near) = source.id
    MATCH (near)-[r:REFERRAL|FUNCTIONAL]->(other)
    WHERE CASE WHEN r.sign = -1
               THEN other:Participant AND other <> near AND other.network = $network AND other.name IS NOT NULL END
    /* link in view */
    RETURN {target: other.name, kind: toLower(type(r)), values: properties(r)}
} AS distrust
// The functional links to the target, with the raters' names and roles, as parallel lists.
CALL (found) {
    UNWIND [each IN found WHERE each.name = $names[1]][..1] AS target
    MATCH (near) WHERE id(near) = target.id
    MATCH (near)<-[r:FUNCTIONAL]-(far)
    /* link in view */
    WITH id(far) AS far, far:Participant AS is_participant, properties(far) AS p, properties(r) AS r
    WHERE is_participant AND p.network = $network AND p.name IS NOT NULL AND coalesce(p.version, $version) = $version
    RETURN collect(far) AS far, /* values of r */,
           collect(p.name) AS name, collect(coalesce(/* role in view */ p.role, NaN)) AS role
}
RETURN *
