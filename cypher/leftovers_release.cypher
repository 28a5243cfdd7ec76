// After the label has gone, in a transaction of its own: a Participant with no version would be taken for a current one.
UNWIND $ids AS id
MATCH (p:DetachedParticipant) WHERE elementId(p) = id
REMOVE p.version
