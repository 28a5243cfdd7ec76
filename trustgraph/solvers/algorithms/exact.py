"""The feasible path of highest utility, proved optimal by branch and bound."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices, Network
from trustgraph.model.query import QoT
from trustgraph.solvers.search.blended_bounds import overstatement, tighten, worth_of
from trustgraph.solvers.search.bounds import Bounds, Request, add_layer, best_possible, score, start_layers
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.qot import INFEASIBLE, Graph, quality
from trustgraph.solvers.search.timer import Timer, scan, stopped, time_limit, timed_out
from trustgraph.solvers.search.top_k import TopK, ceiling, may_enter, offer, rounded, visits

_SECONDS_FOR_NEAREST_MISS = 1.0
_PATIENCE = 4
"""How many links the search may look at, for each entry of the bounds, before it pays to tighten them."""


class _Stack(NamedTuple):
    """The path being built. Entry d is about its first d links, and the ways on from there not yet tried."""

    node: Indices
    trust: Floats
    intimacy: Floats
    role_sum: Floats
    waiting: Indices
    arc: Indices
    promise: Floats

    @classmethod
    def of(cls, network: Network, max_hops: int) -> "_Stack":
        depth = max_hops + 1
        shape = depth, int(np.diff(Graph.of(network).outgoing.start).max())
        nodes, waiting = np.empty((2, depth), np.int32)
        trust, intimacy, role_sum = np.empty((3, depth))
        return cls(nodes, trust, intimacy, role_sum, waiting, np.empty(shape, np.int32), np.empty(shape))


def search(problem: Problem) -> Search:
    """Search depth first, one path length at a time, shortest first.

    A prefix is dropped when even the best conceivable ending (see `bounds`) breaks a constraint or cannot beat the
    K-th best path so far. The problem is NP-complete, so the worst case is exponential in the hop limit; if time runs
    out, the result has the best path so far and a bound on what was left.
    """
    paths, upper_bound = best_paths(problem, problem.query.places, nearest=False)
    if paths or timed_out(problem.timer):
        return Search("found", paths, upper_bound)
    if not (problem.query.constrained and problem.diagnosed):
        return Search("no_path", [])
    # The answer is proved by now, and any path at all tells the two failures apart, so this need not finish.
    with time_limit(min(problem.query.timeout, _SECONDS_FOR_NEAREST_MISS)) as timer:
        misses, _ = best_paths(problem._replace(timer=timer), 1, nearest=True)
    if not misses and timed_out(timer):
        from trustgraph.solvers.search.max_product import fewest_hops

        misses = fewest_hops(problem._replace(query=replace(problem.query, top=None)), follow_distrust=False)
    return Search("infeasible", [], nearest_miss=misses[0]) if misses else Search("no_path", [])


def best_paths(problem: Problem, places: int, *, nearest: bool) -> tuple[list[list[int]], float]:
    """The best paths, or the ``nearest`` misses, and a bound on the utility of any that there was no time for."""
    network, max_hops = problem.network, problem.query.max_hops
    bounds, stack = network.scratch(
        ("exact", max_hops), lambda: (Bounds.of(len(network.names), max_hops), _Stack.of(network, max_hops))
    )
    top_k = TopK.of(places, max_hops)
    left = _search(Graph.of(network), Request.of(problem, nearest=nearest), bounds, stack, top_k, problem.timer)
    return top_k.paths(), max(left, top_k.score.item(0), 0.0)


@kernel
def _search(graph: Graph, request: Request, bounds: Bounds, stack: _Stack, top_k: TopK, timer: Timer) -> float:
    """Fill ``top_k``. Returns a bound on the utility of the paths that there was no time for."""
    stack.node[0], stack.trust[0], stack.intimacy[0], stack.role_sum[0] = request.source, 1.0, 1.0, 0.0
    _try_direct(request, stack, top_k)
    start_layers(graph, request, bounds, top_k, timer)
    for hops in range(2, request.terms.max_hops + 1):
        if hops > 2:
            add_layer(graph, request, bounds, hops - 1, top_k, timer)
        if stopped(timer):
            return best_possible(request, bounds, max(hops - 2, 1))
        left = _search_length(graph, request, bounds, stack, hops, top_k, timer)
        if stopped(timer):
            return left if hops == request.terms.max_hops else best_possible(request, bounds, hops - 1)
    return INFEASIBLE


@helper
def _try_direct(request: Request, stack: _Stack, top_k: TopK) -> None:
    for position in range(len(request.raters)):
        if request.raters[position] == request.source:
            value = quality(request.terms, request.last_trust[position], request.last_intimacy[position], 0.0, 1)
            stack.node[1] = request.target
            offer(top_k, rounded(score(request, value)), 1, stack.node)


@helper
def _search_length(
    graph: Graph, request: Request, bounds: Bounds, stack: _Stack, hops: int, top_k: TopK, timer: Timer
) -> float:
    """Try every promising path of exactly ``hops`` links. Returns the best promise left untried."""
    stack.node[hops] = request.target
    depth, arrived, aim, wasted = 0, True, QoT(0.0, 0.0, 0.0), 0
    patience = _PATIENCE * bounds.size[1:].sum()
    while depth >= 0:
        if arrived:
            here = stack.node[depth]
            wasted += graph.outgoing.start[here + 1] - graph.outgoing.start[here]
            if wasted > patience and not request.nearest:
                aim, wasted = worth_of(request, stack.trust[depth], stack.intimacy[depth], hops), 0
                patience = tighten(graph, request, bounds, aim, hops, top_k, timer)
            _branch(graph, request, bounds, stack, depth, hops, aim, top_k, timer)
        if stopped(timer):
            return _best_waiting(stack, depth)
        arc = _take_best(graph, stack, depth, hops, top_k)
        arrived = arc >= 0
        if arrived:
            node = graph.outgoing.node[arc]
            stack.node[depth + 1] = node
            stack.trust[depth + 1] = stack.trust[depth] * graph.outgoing.trust[arc]
            stack.intimacy[depth + 1] = stack.intimacy[depth] * graph.outgoing.intimacy[arc]
            stack.role_sum[depth + 1] = stack.role_sum[depth] + graph.role[node]
        depth += 1 if arrived else -1
    return INFEASIBLE


@helper
def _branch(
    graph: Graph,
    request: Request,
    bounds: Bounds,
    stack: _Stack,
    depth: int,
    hops: int,
    aim: QoT,
    top_k: TopK,
    timer: Timer,
) -> None:
    """List the promising ways on from the end of the path, or offer them where they complete it."""
    arcs, here, remaining = graph.outgoing, stack.node[depth], hops - depth - 1
    scan(timer, arcs.start[here + 1] - arcs.start[here])
    stack.waiting[depth] = 0
    for arc in range(arcs.start[here], arcs.start[here + 1]):
        node = arcs.node[arc]
        if not bounds.reached[remaining, node]:
            continue
        rest = bounds.best[remaining, node]
        trust, intimacy = stack.trust[depth] * arcs.trust[arc], stack.intimacy[depth] * arcs.intimacy[arc]
        role_sum = stack.role_sum[depth] + rest.role_sum
        bound = score(request, quality(request.terms, trust * rest.trust, intimacy * rest.intimacy, role_sum, hops))
        if remaining > 1 and sum(aim) > 0:
            bound -= overstatement(rest, aim, worth_of(request, trust, intimacy, hops))
        stack.node[depth + 1] = node
        if not may_enter(top_k, ceiling(bound), hops, stack.node, depth + 2) or visits(stack.node, depth, node):
            continue
        if remaining == 1:
            # One link from the target there is only one ending, so the bound is the utility.
            offer(top_k, rounded(bound), hops, stack.node)
        else:
            stack.arc[depth, stack.waiting[depth]] = arc
            stack.promise[depth, stack.waiting[depth]] = ceiling(bound)
            stack.waiting[depth] += 1


@helper
def _take_best(graph: Graph, stack: _Stack, depth: int, hops: int, top_k: TopK) -> int:
    """Remove and return the most promising arc waiting at ``depth``; -1 if none can get among the top K any more."""
    arcs, promise, waiting = stack.arc[depth], stack.promise[depth], stack.waiting[depth]
    if waiting == 0:
        return -1
    best = 0
    for position in range(1, waiting):
        if promise[position] > promise[best] or (promise[position] == promise[best] and arcs[position] < arcs[best]):
            best = position
    arc = arcs[best]
    stack.node[depth + 1] = graph.outgoing.node[arc]
    if not may_enter(top_k, promise[best], hops, stack.node, depth + 2):
        return -1
    arcs[best], promise[best], stack.waiting[depth] = arcs[waiting - 1], promise[waiting - 1], waiting - 1
    return int(arc)


@helper
def _best_waiting(stack: _Stack, depth: int) -> float:
    best = INFEASIBLE
    for level in range(depth + 1):
        for position in range(stack.waiting[level]):
            best = max(best, stack.promise[level, position])
    return best
