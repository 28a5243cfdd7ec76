"""The paths with the largest product of factors in [0, 1], exact under the hop limit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices, Links, Mask, Network
from trustgraph.solvers.search.bidirectional import Goal, Root, Side, prepare, search_both_ways
from trustgraph.solvers.search.hop_distances import HopDistances
from trustgraph.solvers.search.labels import Labels
from trustgraph.solvers.search.problem import Problem, Search, referrals
from trustgraph.solvers.search.timer import stopped, timed_out
from trustgraph.solvers.search.top_k import TopK, offer_from, put


class Factors(NamedTuple):
    """What each link contributes to the product. The functions must be module-level, as they key a cache."""

    of_referral: Callable[[Links], Floats]
    of_functional: Callable[[Links], Floats]
    follow_distrust: bool


class Layout(NamedTuple):
    """A network's factors, as the search reads them."""

    forward: Side
    backward: Side
    last: Floats
    """Of the functional links, by row."""


def largest_product(problem: Problem, factors: Factors) -> Search:
    """Search from both ends, with a label for each node and hop count; for more paths, by the method of Yen (1971).

    A search is O(m · max_hops · log n) at worst, but on social networks the two sides meet after a few dozen vertices.
    K paths take at most K · max_hops searches, each of which stops once it cannot beat the K-th best so far.
    """
    paths, places = _run(problem, factors), problem.query.places
    if len(paths) < places and not timed_out(problem.timer):
        # The search skips factors of 0. The paths that have one all tie, and ties go to fewer hops.
        shortest = fewest_hops(problem, follow_distrust=factors.follow_distrust)
        paths = [*paths, *(path for path in shortest if path not in paths)][:places]
    return Search("found" if paths else "no_path", paths)


def fewest_hops(problem: Problem, *, follow_distrust: bool) -> list[list[int]]:
    """The shortest paths, as many as the query asks for."""
    return _run(problem, Factors(_one, _one, follow_distrust))


def _one(links: Links) -> Floats:
    return np.ones_like(links.trust)


def _run(problem: Problem, factors: Factors) -> list[list[int]]:
    return ranked(problem, layout_of(problem, factors), problem.query.places)


def layout_of(problem: Problem, factors: Factors) -> Layout:
    network, max_hops = problem.network, problem.query.max_hops
    return network.scratch((factors, max_hops), lambda: _sides(network, factors, max_hops))


def ranked(problem: Problem, layout: Layout, places: int) -> list[list[int]]:
    """The best paths among those with no factor of 0."""
    network, max_hops = problem.network, problem.query.max_hops
    forward, backward, last_factor = layout
    banned, path, best = network.scratch(("product", max_hops), lambda: _room(len(network.names), max_hops))
    raters, rows = problem.last_links()
    top_k = TopK.of(places, max_hops)
    goal = Goal(
        problem.target, max_hops, raters, last_factor.take(rows), problem.blocked, banned, path, best, problem.timer
    )
    _rank(forward, backward, problem.source, goal, top_k)
    return top_k.paths()


def _sides(network: Network, factors: Factors, max_hops: int) -> Layout:
    """The factors are shared between threads, and the working memory between kinds of factor."""
    size, adjacencies = len(network.names), referrals(network, follow_distrust=factors.follow_distrust)

    def weigh() -> list[Floats]:
        factor = factors.of_referral(network.referral)
        return [*(factor[each.row] for each in adjacencies), factors.of_functional(network.functional)]

    weights = network.cached(factors, weigh)
    rooms = network.scratch(
        ("labels", max_hops), lambda: [(Labels.of(size, max_hops), HopDistances.of(size)) for _ in range(2)]
    )
    forward, backward = (Side(each.start, each.node, weights[way], *rooms[way]) for way, each in enumerate(adjacencies))
    return Layout(forward, backward, weights[2])


def _room(size: int, max_hops: int) -> tuple[Mask, Indices, TopK]:
    return np.zeros(size, np.bool_), np.empty(max_hops + 1, np.int32), TopK.of(1, max_hops)


@kernel
def _rank(forward: Side, backward: Side, source: int, goal: Goal, top_k: TopK) -> None:
    """Decide one place after another. Each path that is decided is left at each of its nodes in turn.

    As in Lawler's form of the method, a path is left only from where it forked off, so no path is found twice.
    """
    prepare(forward, backward, source, goal)
    last = len(top_k.score) - 1
    for place in range(last + 1):
        if place == 0:
            top_k.nodes[0, 0], fork, hops = source, 0, 1
        else:
            fork, hops = _fork(top_k, place - 1), top_k.hops[place - 1]
        left, value = top_k.nodes[max(place - 1, 0)], 1.0
        for depth in range(hops):
            goal.path[depth] = left[depth]
            if depth > 0:
                value *= _factor(forward, left[depth - 1], left[depth])
                goal.blocked[left[depth - 1]] = True
            if depth >= fork and not stopped(goal.timer):
                _ban(top_k, place, goal, depth, True)
                put(goal.best, 0, top_k.score[last], top_k.hops[last], top_k.nodes[last])
                search_both_ways(forward, backward, goal, Root(left[depth], depth, value))
                _ban(top_k, place, goal, depth, False)
                if goal.best.hops[0]:
                    offer_from(top_k, place, goal.best.score[0], goal.best.hops[0], goal.best.nodes[0])
        for depth in range(hops - 1):
            goal.blocked[left[depth]] = False
        if top_k.hops[place] == 0 or stopped(goal.timer):
            break


@helper
def _shared(one: Indices, other: Indices, limit: int) -> int:
    """How many of their first ``limit`` nodes two paths have in common."""
    count = 0
    while count < limit and one[count] == other[count]:
        count += 1
    return count


@helper
def _fork(top_k: TopK, place: int) -> int:
    """The number of links that a path shares with the most similar one above it."""
    shared = 1
    for above in range(place):
        shared = max(shared, _shared(top_k.nodes[above], top_k.nodes[place], top_k.hops[place]))
    return shared - 1


@helper
def _ban(top_k: TopK, decided: int, goal: Goal, depth: int, banned: bool) -> None:
    """Mark where the decided paths go next that begin like the first ``depth`` links of ``goal.path``."""
    for place in range(decided):
        if _shared(top_k.nodes[place], goal.path, depth + 1) > depth:
            goal.banned[top_k.nodes[place, depth + 1]] = banned


@helper
def _factor(side: Side, tail: int, head: int) -> float:
    arc = side.start[tail]
    while side.node[arc] != head:
        arc += 1
    return float(side.factor[arc])
