// Makes each relationship again between new ends, and deletes it. With no new ends it is only deleted.
UNWIND $rows AS row
MATCH ()-[old]->() WHERE elementId(old) = row.id
CALL (row, old) {
    MATCH (source) WHERE elementId(source) = row.source
    MATCH (target) WHERE elementId(target) = row.target
    FOREACH (_ IN CASE type(old) WHEN 'TRUST_PATH' THEN [1] END |
        CREATE (source)-[new:TRUST_PATH]->(target) SET new = properties(old))
    FOREACH (_ IN CASE type(old) WHEN 'INFERRED_TRUST' THEN [1] END |
        CREATE (source)-[new:INFERRED_TRUST]->(target) SET new = properties(old))
}
DELETE old
