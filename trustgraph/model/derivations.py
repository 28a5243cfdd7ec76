"""The ways in which a value can come about that later work depends on.

They are stored with each network, as its provenance, and read back from it. So they must never be reworded.
"""

import re

from trustgraph.model.network import Provenance

GIVEN = "given"
FROM_COUNTS = "derived from the counts"
FROM_TRUST = "derived from trust"
FROM_SIGN = "derived from the sign and shared neighbours"
FROM_OPINION = "derived: the opinion's expectation"
FROM_NOTHING = "derived: a link counts as one good experience"
FROM_CONTACT = "derived from two-way contact and shared neighbours"
FROM_PAGERANK = "derived from PageRank over positive links, scaled by rank"
FROM_TOPIC = "derived from the ratings given and received in the topic"
FROM_EVIDENCE = "derived: negative where the evidence against is greater"
FROM_CERTIFICATION = "derived from the certification's level"
POSITIVE = "derived: positive"
RANDOM = "random: uniform"
SIGNATURES = "signatures"
"""An entry beside those for the attributes, for a network that was read from signed statements."""
UNCHECKED = "NOT CHECKED, so any link may be forged"


def is_signed(provenance: Provenance) -> bool:
    return SIGNATURES in provenance.attributes


def is_keyring(provenance: Provenance) -> bool:
    return FROM_CERTIFICATION in of(provenance, "trust")


def is_unchecked(provenance: Provenance) -> bool:
    return provenance.attributes.get(SIGNATURES) == UNCHECKED


def described(used: dict[str, int]) -> str:
    """Several ways are listed with how many values came about by each."""
    return "; ".join(f"{way} ({count:,})" if len(used) > 1 else way for way, count in used.items())


def of(provenance: Provenance, attribute: str) -> set[str]:
    described = provenance.attributes.get(attribute, GIVEN)
    return {re.sub(r" \([\d,]+\)$|, seed \d+$", "", way) for way in described.split("; ")}
