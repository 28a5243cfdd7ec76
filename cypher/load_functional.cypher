// $source and $target are positions in $ids, so each end is looked up once a batch, and without an index.
// A list comprehension keeps that order, which UNWIND and collect() need not.
// $time and $topics may be empty. A null sets no property.
MATCH (:TrustVersion {version: $version, state: 'writing'})
WITH [id IN $ids | head(COLLECT { MATCH (p) WHERE elementId(p) = id AND p.version = $version RETURN p })] AS ends
WHERE all(p IN ends WHERE p IS NOT NULL)
UNWIND range(0, size($source) - 1) AS i
WITH i, ends[$source[i]] AS source, ends[$target[i]] AS target
CREATE (source)-[:FUNCTIONAL {trust: $trust[i], intimacy: $intimacy[i], sign: $sign[i],
    belief: $belief[i], disbelief: $disbelief[i], uncertainty: $uncertainty[i], time: $time[i], topic: $topics[i]}]->(target)
RETURN count(*) AS count
