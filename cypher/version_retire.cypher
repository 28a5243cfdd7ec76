// Only where we have written times is a link's time ours, and likewise labels and topics.
MATCH (n:TrustNetwork {name: $network})
CREATE (:TrustVersion {network: $network, version: $version, state: 'discarded', retired: true,
    labelled: coalesce(n.labelled, false),
    topical: n.format IN [2, 1002],
    dated: n.latest_time IS NOT NULL OR coalesce(n.adding_times, false)
        OR EXISTS { (:TrustEdit {version: $version, dated: true}) }})
