"""Quality of Trust inside kernels: the links with their values, and the utility of a path or of a bound on one."""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices, Network
from trustgraph.model.query import QoT
from trustgraph.solvers.search import Problem, referrals

INFEASIBLE = -2.0
"""Lower than any utility, and than the score of an empty podium."""


class Arcs(NamedTuple):
    """Positive referral links, grouped by one end as in `Adjacency`."""

    start: Indices
    node: Indices
    trust: Floats
    intimacy: Floats


class Graph(NamedTuple):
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


class Request(NamedTuple):
    source: int
    target: int
    max_hops: int
    weights: QoT
    floors: QoT
    decay: Floats
    """What the product of intimacy is divided by, for each number of hops."""
    raters: Indices
    """With the next two: the functional links that may end a path."""
    last_trust: Floats
    last_intimacy: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Request":
        query, links = problem.query, problem.network.functional
        raters, rows = problem.last_links()
        decay = np.arange(query.max_hops + 1.0) ** query.attenuation
        return cls(
            *(problem.source, problem.target, query.max_hops, QoT(*query.weights), query.floors, decay),
            *(raters, links.trust.take(rows), links.intimacy.take(rows)),
        )


@helper
def quality(request: Request, trust: float, intimacy: float, role_sum: float, hops: int) -> QoT:
    """The qualities of a path of ``hops`` links, from its two products and the sum of its intermediaries' roles."""
    return QoT(trust, intimacy / request.decay[hops], role_sum / (hops - 1) if hops > 1 else 1.0)


@helper
def utility(request: Request, value: QoT) -> float:
    """The weighted sum, or `INFEASIBLE` if a constraint is broken."""
    weights, floors = request.weights, request.floors
    if value.trust < floors.trust or value.intimacy < floors.intimacy or value.role < floors.role:
        return INFEASIBLE
    return weights.trust * value.trust + weights.intimacy * value.intimacy + weights.role * value.role
