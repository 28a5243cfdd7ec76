"""The best feasible path from one source to each of many targets.

This is `exact` the other way round. Its bounds are about how well a path can *begin*, so one set serves every target,
and a short depth-first search back from each finds and proves its path. The few hard targets go to `exact` itself.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices, Mask
from trustgraph.model.path import TrustPath
from trustgraph.solvers.algorithms import exact
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.qot import INFEASIBLE, Arcs, Graph, Terms, feasible, quality, utility
from trustgraph.solvers.search.timer import Timer, scan, stopped, timed_out
from trustgraph.solvers.search.top_k import TopK, ceiling, may_enter, put, rounded

_OPEN, _SETTLED, _HARD = range(3)
_UNSEEN = -1
_UNREACHED = -1.0
_BEST = np.dtype([("trust", "f8"), ("intimacy", "f8"), ("role_sum", "f8")])
# The values are those of the path from ``node`` on, with the role of ``node`` but not the target's.
_FRAME = np.dtype([*_BEST.descr, ("promise", "f8"), ("node", "i8"), ("first", "i8"), ("next", "i8")])


class Best(NamedTuple):
    """For each target."""

    score: Floats
    """The utility; NaN where no path reaches the floor."""
    hops: Indices
    nodes: Indices
    state: NDArray[np.int8]

    @property
    def finished(self) -> Mask:
        settled: Mask = self.state == _SETTLED
        return settled

    def path(self, position: int) -> list[int]:
        nodes: list[int] = self.nodes[position].tolist()
        return nodes[: self.hops.item(position) + 1]


class _Search(NamedTuple):
    graph: Graph
    ratings: Arcs
    terms: Terms
    source: int
    closed: Mask
    best: NDArray[Any]
    """By number of links and participant: the best of each value over the walks from the source."""
    stack: NDArray[Any]
    path: Indices
    top_k: TopK
    utility: Floats
    """Of the path among the top K, whose own score is rounded."""
    patience: int
    timer: Timer


def best_to_each(problem: Problem, targets: Indices, places: int | None = None) -> Best:
    """The problem's target plays no part. With ``places``, a target that cannot be among so many may be left out."""
    query, count = problem.query, len(targets)
    search = _prepare(problem)
    found = Best(
        np.full(count, np.nan),
        np.zeros(count, np.int32),
        np.empty((count, query.max_hops + 1), np.int32),
        np.full(count, _OPEN, np.int8),
    )
    done, floor = 0, -1.0
    while done < count and not timed_out(problem.timer):
        # The more targets are done, the higher the floor, and the sooner each of the rest is dismissed.
        part = slice(done, 2 * done + 2 * (places or count))
        _search_each(search, targets[part], floor, Best._make(column[part] for column in found))
        done = part.stop
        scores = found.score[found.finished & ~np.isnan(found.score)]
        if places and len(scores) >= places:
            floor = float(np.partition(scores, -places)[-places])
    for position in (found.state == _HARD).nonzero()[0].tolist():
        _solve_alone(problem._replace(target=targets.item(position)), found, position)
    return found


def _prepare(problem: Problem) -> _Search:
    network, query = problem.network, problem.query

    def rated() -> Arcs:
        links, (start, node, row) = network.functional, network.incoming("functional")
        return Arcs(start, node, links.trust[row], links.intimacy[row])

    graph, hops = Graph.of(network), query.max_hops
    room = np.empty((hops, len(network.names)), _BEST), np.empty(hops, _FRAME), np.empty(hops + 1, np.int32)
    # About what a search by `exact` costs.
    patience = 50_000 + len(graph.outgoing.node)
    given = graph, network.cached("rated", rated), Terms.of(query), problem.source, problem.blocked.copy()
    search = _Search(*given, *room, TopK.of(1, hops), np.empty(1), patience, problem.timer)
    _sweep(search)
    return search


def _solve_alone(problem: Problem, found: Best, position: int) -> None:
    if timed_out(problem.timer):
        return
    paths, _ = exact.best_paths(problem, 1, nearest=False)
    if timed_out(problem.timer):
        return
    found.state[position], found.score[position] = _SETTLED, np.nan
    for path in paths:
        found.score[position] = TrustPath.through(problem.network, path, problem.query, "uncertainty").utility
        found.hops[position], found.nodes[position, : len(path)] = len(path) - 1, path


@kernel
def _sweep(search: _Search) -> None:
    arcs, role = search.graph.outgoing, search.graph.role
    for layer in range(len(search.best)):
        now = search.best[layer]
        for node in range(len(now)):
            now[node].trust, now[node].intimacy, now[node].role_sum = _UNREACHED, 0.0, 0.0
        for here in range(len(now) if layer else 0):
            before = search.best[layer - 1, here]
            if before.trust != _UNREACHED:
                scan(search.timer, arcs.start[here + 1] - arcs.start[here])
                for arc in range(arcs.start[here], arcs.start[here + 1]):
                    best = now[np.uint32(arcs.node[arc])]
                    best.trust = max(best.trust, before.trust * arcs.trust[arc])
                    best.intimacy = max(best.intimacy, before.intimacy * arcs.intimacy[arc])
                    best.role_sum = max(best.role_sum, before.role_sum)
        for node in range(len(now)):
            now[node].role_sum += role[node]
            if search.closed[node] or node == search.source:
                now[node].trust = _UNREACHED
        if layer == 0:
            start = now[search.source]
            start.trust, start.intimacy, start.role_sum = 1.0, 1.0, 0.0


@kernel
def _search_each(search: _Search, targets: Indices, floor: float, found: Best) -> None:
    top_k, longest = search.top_k, search.terms.max_hops
    for position, target in enumerate(targets):
        # Any path that ties with the floor beats this one, which is too long to be real.
        top_k.score[0], top_k.hops[0] = rounded(floor), longest + 1
        patience = search.patience
        for hops in range(1, longest + 1):
            patience = _search_back(search, target, hops, patience)
        if stopped(search.timer):
            return
        found.state[position] = _SETTLED if patience > 0 else _HARD
        if top_k.hops[0] <= longest:
            results = TopK(found.score, found.hops, found.nodes)
            put(results, position, search.utility[0], top_k.hops[0], top_k.nodes[0])


@helper
def _search_back(search: _Search, target: int, hops: int, patience: int) -> int:
    """Try the promising paths of exactly ``hops`` links. Returns how many more links may be looked at."""
    depth = 0
    _enter(search, 0, target, 1.0, 1.0, 0.0)
    while depth >= 0:
        frame, arcs = search.stack[depth], search.graph.incoming if depth else search.ratings
        search.path[hops - depth] = frame.node
        if frame.first == _UNSEEN:
            patience -= arcs.start[frame.node + 1] - arcs.start[frame.node]
        arc = _way_back(search, arcs, depth, hops) if patience > 0 and not stopped(search.timer) else -1
        if arc < 0:
            search.closed[frame.node] = False
            depth -= 1
        elif depth + 1 == hops:
            search.path[0], value = search.source, _bound(search, arcs, depth, hops, arc)
            if may_enter(search.top_k, rounded(value), hops, search.path, hops + 1):
                put(search.top_k, 0, rounded(value), hops, search.path)
                search.utility[0] = value
        else:
            node = arcs.node[arc]
            depth += 1
            trust, intimacy = frame.trust * arcs.trust[arc], frame.intimacy * arcs.intimacy[arc]
            _enter(search, depth, node, trust, intimacy, frame.role_sum + search.graph.role[node])
    return patience


@helper
def _enter(search: _Search, depth: int, node: int, trust: float, intimacy: float, role_sum: float) -> None:
    frame = search.stack[depth]
    frame.node, frame.trust, frame.intimacy, frame.role_sum, frame.first = node, trust, intimacy, role_sum, _UNSEEN
    search.closed[node] = True


@helper
def _way_back(search: _Search, arcs: Arcs, depth: int, hops: int) -> int:
    """The next arc worth trying into the node at ``depth``: first the most promising, then the rest. Or else -1."""
    frame = search.stack[depth]
    start, end = arcs.start[frame.node], arcs.start[frame.node + 1]
    if frame.first == _UNSEEN:
        scan(search.timer, end - start)
        first, promise = end, INFEASIBLE
        for arc in range(start, end):
            bound = _bound(search, arcs, depth, hops, arc)
            if bound > promise:
                first, promise = arc, bound
        frame.first, frame.next, frame.promise = first, start, promise
        return int(first) if _promising(search, promise, hops) else -1
    if _promising(search, frame.promise, hops):
        for arc in range(frame.next, end):
            if arc != frame.first and _promising(search, _bound(search, arcs, depth, hops, arc), hops):
                frame.next = arc + 1
                return arc
    return -1


@helper
def _promising(search: _Search, bound: float, hops: int) -> bool:
    return may_enter(search.top_k, ceiling(bound), hops, search.path, 0)


@helper
def _bound(search: _Search, arcs: Arcs, depth: int, hops: int, arc: int) -> float:
    frame, node = search.stack[depth], np.uint32(arcs.node[arc])
    best = search.best[hops - depth - 1, node]
    if best.trust == _UNREACHED or search.closed[node]:
        return INFEASIBLE
    trust, intimacy = best.trust * arcs.trust[arc] * frame.trust, best.intimacy * arcs.intimacy[arc] * frame.intimacy
    value = quality(search.terms, trust, intimacy, best.role_sum + frame.role_sum, hops)
    return utility(search.terms, value) if feasible(search.terms, value) else INFEASIBLE
