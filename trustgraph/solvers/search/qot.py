"""Quality of Trust inside kernels: the links with their values, and what a path, or a bound on one, is worth."""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices, Network
from trustgraph.model.query import QoT, Query
from trustgraph.solvers.search.problem import referrals

INFEASIBLE = -2.0
"""Lower than any utility, and than the score of an empty top K."""


class Arcs(NamedTuple):
    """Links, grouped by one end as in `Adjacency`."""

    start: Indices
    node: Indices
    trust: Floats
    intimacy: Floats


class Graph(NamedTuple):
    """The positive referral links, and the roles."""

    outgoing: Arcs
    incoming: Arcs
    role: Floats

    @classmethod
    def of(cls, network: Network) -> "Graph":
        def build() -> Graph:
            links = network.referral
            outgoing, incoming = (
                Arcs(start, node, links.trust[row], links.intimacy[row])
                for start, node, row in referrals(network, follow_distrust=False)
            )
            return cls(outgoing, incoming, network.role)

        return network.cached("qot graph", build)


class Terms(NamedTuple):
    """What a query asks of a path."""

    max_hops: int
    weights: QoT
    floors: QoT
    decay: Floats
    """What the product of intimacy is divided by, for each number of hops."""

    @classmethod
    def of(cls, query: Query) -> "Terms":
        # A path that a heuristic foresees is made of up to three that each fit the limit.
        decay = np.arange(3 * query.max_hops + 1.0) ** query.attenuation
        return cls(query.max_hops, QoT(*query.weights), query.floors, decay)


@helper
def quality(terms: Terms, trust: float, intimacy: float, role_sum: float, hops: int) -> QoT:
    """The qualities of a path of ``hops`` links, from its two products and the sum of its intermediaries' roles."""
    return QoT(trust, intimacy / terms.decay[hops], role_sum / (hops - 1) if hops > 1 else 1.0)


@helper
def feasible(terms: Terms, value: QoT) -> bool:
    floors = terms.floors
    return value.trust >= floors.trust and value.intimacy >= floors.intimacy and value.role >= floors.role


@helper
def utility(terms: Terms, value: QoT) -> float:
    weights = terms.weights
    return weights.trust * value.trust + weights.intimacy * value.intimacy + weights.role * value.role


@helper
def attainment(terms: Terms, value: QoT) -> float:
    """The least share of a constraint that is reached; 1 if all are met."""
    floors = terms.floors
    return min(
        share_of(value.trust, floors.trust),
        share_of(value.intimacy, floors.intimacy),
        share_of(value.role, floors.role),
    )


@helper
def share_of(value: float, floor: float) -> float:
    return value / floor if value < floor else 1.0


@helper
def slack_used(terms: Terms, value: QoT) -> QoT:
    """How much of the room between 1 and each constraint is used up; over 1 where the constraint is broken."""
    # The floors lie just under the constraints, so even a constraint of 1 leaves some room.
    floors = terms.floors
    return QoT(
        (1 - value.trust) / (1 - floors.trust),
        (1 - value.intimacy) / (1 - floors.intimacy),
        (1 - value.role) / (1 - floors.role),
    )


@helper
def delta(terms: Terms, value: QoT) -> float:
    """The greatest `slack_used`: equation 6 of Liu, Wang, Orgun and Lim."""
    used = slack_used(terms, value)
    return max(used.trust, used.intimacy, used.role)
