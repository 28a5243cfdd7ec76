// $source and $target are positions in $ids, so each end is looked up once a batch, and without an index.
// $time may be empty. A null sets no property.
MATCH (:TrustVersion {version: $version, state: 'writing'})
UNWIND $ids AS id
MATCH (p) WHERE elementId(p) = id
WITH collect(p) AS ends
WHERE size(ends) = size($ids)
UNWIND range(0, size($source) - 1) AS i
WITH i, ends[$source[i]] AS source, ends[$target[i]] AS target
CREATE (source)-[:REFERRAL {trust: $trust[i], intimacy: $intimacy[i], sign: $sign[i],
    belief: $belief[i], disbelief: $disbelief[i], uncertainty: $uncertainty[i], time: $time[i]}]->(target)
RETURN count(*) AS count
