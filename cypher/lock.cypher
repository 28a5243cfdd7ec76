// Run in a transaction that is never committed. The uniqueness constraint makes a second one wait,
// and the server lets go when the holder's connection ends, however it ends.
CREATE (:TrustLock {network: $network})
