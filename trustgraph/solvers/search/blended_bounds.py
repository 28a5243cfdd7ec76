"""Tighter bounds for the hard cases.

`bounds` credits a node with the best trust, intimacy and roles of any of its walks. Where those are different walks,
and a dense core offers countless beginnings that are nearly as good as each other, that prunes too little. So this also
bounds a *blend*, a weighted sum of the three along one walk. It is exact for beginnings that give the three the same
worth as the blend does (the *aim*), and of some use for those that are close.
"""

from typing import Any

from trustgraph.compiled import helper
from trustgraph.model.query import QoT
from trustgraph.solvers.search.bounds import Bounds, Request, promise_of
from trustgraph.solvers.search.qot import Graph, share_of
from trustgraph.solvers.search.timer import Timer, scan
from trustgraph.solvers.search.top_k import TopK, score_to_beat

_ROUNDING_ERROR = 1e-14


@helper
def worth_of(request: Request, trust: float, intimacy: float, hops: int) -> QoT:
    """After a beginning with these products: the utility of each unit of an ending's trust, intimacy and role sum."""
    weights = request.terms.weights
    return QoT(
        weights.trust * trust, weights.intimacy * intimacy / request.terms.decay[hops], weights.role / (hops - 1)
    )


@helper
def overstatement(best: Any, aim: QoT, worth: QoT) -> float:
    """How much utility, at least, every ending lacks of what an entry of the bounds credits it with."""
    # The part of ``worth`` that is a multiple of ``aim`` is bounded by the blend, and the rest as before.
    overlap = min(share_of(worth.trust, aim.trust), share_of(worth.intimacy, aim.intimacy))
    return overlap * max(_credit(best, aim) * (1 - _ROUNDING_ERROR) - float(best.blend), 0.0)


@helper
def tighten(graph: Graph, request: Request, bounds: Bounds, aim: QoT, hops: int, top_k: TopK, timer: Timer) -> int:
    """Set the blend of every entry for ``aim``. Returns how many links that took."""
    arcs, links = graph.incoming, 0
    for layer in range(1, hops):
        for node in bounds.members[layer, : bounds.size[layer]]:
            best = bounds.best[layer, node]
            best.blend = _credit(best, aim) if layer == 1 else 0.0
    for layer in range(1, hops - 1):
        for node in bounds.members[layer, : bounds.size[layer]]:
            if promise_of(request, bounds, layer, node) < score_to_beat(top_k):
                continue
            rest = bounds.best[layer, node]
            links += arcs.start[node + 1] - arcs.start[node]
            scan(timer, arcs.start[node + 1] - arcs.start[node])
            for arc in range(arcs.start[node], arcs.start[node + 1]):
                before = arcs.node[arc]
                if bounds.reached[layer + 1, before]:
                    worth = QoT(aim.trust * arcs.trust[arc], aim.intimacy * arcs.intimacy[arc], aim.role)
                    blend = _credit(rest, worth) - overstatement(rest, aim, worth) + aim.role * graph.role[before]
                    best = bounds.best[layer + 1, before]
                    best.blend = max(best.blend, blend)
    return links


@helper
def _credit(best: Any, worth: QoT) -> float:
    return float(worth.trust * best.trust + worth.intimacy * best.intimacy + worth.role * best.role_sum)
