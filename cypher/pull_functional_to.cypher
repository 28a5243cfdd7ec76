// The functional links to the nodes in $ids, as parallel lists.
UNWIND range(0, size($ids) - 1) AS i
MATCH (near) WHERE id(near) = $ids[i]
MATCH (near)<-[r:FUNCTIONAL]-(other)
/* link in view */
WITH i, id(other) AS far, properties(r) AS r
WITH * LIMIT $limit
RETURN collect(i) AS near, collect(far) AS far, /* values of r */
