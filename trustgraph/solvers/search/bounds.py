"""Bounds on how well a path can end.

Layer k holds, for each node, the best trust, the best intimacy and the best sum of roles over the walks of exactly k
links from it to the target, each perhaps along a different walk. A layer costs at most one sweep over the links, and
usually far less: a walk is left out once no beginning could lift it above the paths already found.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices, Mask
from trustgraph.model.query import QoT
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.qot import INFEASIBLE, Graph, Terms, attainment, feasible, utility
from trustgraph.solvers.search.timer import Timer, scan, stopped
from trustgraph.solvers.search.top_k import TopK, ceiling, score_to_beat

_BEST = np.dtype([("trust", "f8"), ("intimacy", "f8"), ("role_sum", "f8"), ("blend", "f8")])
_NEAR = 0
"""No walk has 0 links, so that layer's room holds the nodes near the source."""


class Request(NamedTuple):
    source: int
    target: int
    terms: Terms
    nearest: bool
    """Whether to look for the path that comes nearest to the constraints, instead of the best that meets them."""
    blocked: Mask
    raters: Indices
    """With the next two: the functional links that may end a path."""
    last_trust: Floats
    last_intimacy: Floats

    @classmethod
    def of(cls, problem: Problem, *, nearest: bool) -> "Request":
        links, (raters, rows) = problem.network.functional, problem.last_links()
        last = raters, links.trust.take(rows), links.intimacy.take(rows)
        return cls(problem.source, problem.target, Terms.of(problem.query), nearest, problem.blocked, *last)


class Bounds(NamedTuple):
    reached: Mask
    best: NDArray[Any]
    """By layer and node; set only where ``reached``. For ``blend``, see the module of that name."""
    members: Indices
    size: Indices
    first_link: Floats
    """The best trust and the best intimacy of the source's links."""

    @classmethod
    def of(cls, nodes: int, max_hops: int) -> "Bounds":
        shape = max_hops + 1, nodes
        members, size = np.empty(shape, np.int32), np.zeros(max_hops + 1, np.int32)
        return cls(np.zeros(shape, np.bool_), np.empty(shape, _BEST), members, size, np.zeros(2))


@helper
def score(request: Request, value: QoT) -> float:
    """What the search maximises. It never falls as a quality rises, so bounds on the qualities bound it."""
    if request.nearest:
        return attainment(request.terms, value)
    return utility(request.terms, value) if feasible(request.terms, value) else INFEASIBLE


@helper
def start_layers(graph: Graph, request: Request, bounds: Bounds, top_k: TopK, timer: Timer) -> None:
    """Forget the last search, and make layer 1 from the functional links to the target."""
    for layer in range(len(bounds.size)):
        _empty(bounds, layer)

    arcs = graph.outgoing
    bounds.first_link[0] = bounds.first_link[1] = 0.0
    for arc in range(arcs.start[request.source], arcs.start[request.source + 1]):
        bounds.first_link[0] = max(bounds.first_link[0], arcs.trust[arc])
        bounds.first_link[1] = max(bounds.first_link[1], arcs.intimacy[arc])
    if request.terms.max_hops == 1 or arcs.start[request.source] == arcs.start[request.source + 1]:
        return

    scan(timer, len(request.raters))
    for position, node in enumerate(request.raters):
        trust, intimacy = request.last_trust[position], request.last_intimacy[position]
        _admit(request, bounds, 1, node, trust, intimacy, graph.role[node], top_k)


@helper
def add_layer(graph: Graph, request: Request, bounds: Bounds, layer: int, top_k: TopK, timer: Timer) -> None:
    """Make a layer from the one before it. The top K must hold only paths of at most ``layer`` links."""
    links = 0
    for node in bounds.members[layer - 1, : bounds.size[layer - 1]]:
        if promise_of(request, bounds, layer - 1, node) > score_to_beat(top_k):
            links += graph.incoming.start[node + 1] - graph.incoming.start[node]
    # In the last layers only those near the source matter, and they usually have far fewer links.
    forwards = _gather_near(graph, request, bounds, request.terms.max_hops - layer, links)
    arcs, scanned = (graph.outgoing, _NEAR) if forwards else (graph.incoming, layer - 1)
    for node in bounds.members[scanned, : bounds.size[scanned]]:
        if not forwards and promise_of(request, bounds, scanned, node) <= score_to_beat(top_k):
            continue
        scan(timer, arcs.start[node + 1] - arcs.start[node])
        if stopped(timer):
            return
        for arc in range(arcs.start[node], arcs.start[node + 1]):
            tail, head = (node, arcs.node[arc]) if forwards else (arcs.node[arc], node)
            if bounds.reached[layer - 1, head]:
                rest = bounds.best[layer - 1, head]
                trust, intimacy = arcs.trust[arc] * rest.trust, arcs.intimacy[arc] * rest.intimacy
                _admit(request, bounds, layer, tail, trust, intimacy, graph.role[tail] + rest.role_sum, top_k)


@helper
def _gather_near(graph: Graph, request: Request, bounds: Bounds, radius: int, most_links: int) -> bool:
    """List the nodes within ``radius`` links of the source, unless they have more than ``most_links``."""
    _empty(bounds, _NEAR)
    _enter(bounds, _NEAR, request.source)
    arcs, first, links = graph.outgoing, 0, 0
    for _ in range(radius):
        level, first = bounds.members[_NEAR, first : bounds.size[_NEAR]], bounds.size[_NEAR]
        for node in level:
            for other in arcs.node[arcs.start[node] : arcs.start[node + 1]]:
                if not bounds.reached[_NEAR, other]:
                    _enter(bounds, _NEAR, other)
                    links += arcs.start[other + 1] - arcs.start[other] + 1
                    if links >= most_links:
                        return False
    return True


@helper
def _empty(bounds: Bounds, layer: int) -> None:
    for node in bounds.members[layer, : bounds.size[layer]]:
        bounds.reached[layer, node] = False
    bounds.size[layer] = 0


@helper
def _enter(bounds: Bounds, layer: int, node: int) -> None:
    bounds.reached[layer, node] = True
    bounds.members[layer, bounds.size[layer]] = node
    bounds.size[layer] += 1


@helper
def promise_of(request: Request, bounds: Bounds, layer: int, node: int) -> float:
    rest = bounds.best[layer, node]
    return _promise(request, bounds, layer, rest.trust, rest.intimacy, rest.role_sum)


@helper
def best_possible(request: Request, bounds: Bounds, layer: int) -> float:
    """A bound on the utility of every path of more than ``layer`` links that could still get among the top K."""
    best = INFEASIBLE
    for node in bounds.members[layer, : bounds.size[layer]]:
        best = max(best, promise_of(request, bounds, layer, node))
    return best


@helper
def _admit(
    request: Request, bounds: Bounds, layer: int, node: int, trust: float, intimacy: float, role_sum: float, top_k: TopK
) -> None:
    # A tie is not enough: whatever ends like this is longer than the paths among the top K.
    if _promise(request, bounds, layer, trust, intimacy, role_sum) <= score_to_beat(top_k):
        return
    if node == request.source or node == request.target or request.blocked[node]:
        return
    best = bounds.best[layer, node]
    if bounds.reached[layer, node]:
        trust, intimacy, role_sum = max(trust, best.trust), max(intimacy, best.intimacy), max(role_sum, best.role_sum)
    else:
        _enter(bounds, layer, node)
    best.trust, best.intimacy, best.role_sum = trust, intimacy, role_sum


@helper
def _promise(request: Request, bounds: Bounds, layer: int, trust: float, intimacy: float, role_sum: float) -> float:
    """The highest score of a path with this ending: the source's best link, then perfect links and experts."""
    intermediaries = request.terms.max_hops - 1
    role = (role_sum + (intermediaries - layer)) / intermediaries
    best = QoT(bounds.first_link[0] * trust, bounds.first_link[1] * intimacy / request.terms.decay[layer + 1], role)
    return ceiling(score(request, best))
