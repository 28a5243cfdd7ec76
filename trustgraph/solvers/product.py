"""The path with the largest product of factors in [0, 1], searched from both ends and exact under the hop limit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices, Links, Network
from trustgraph.solvers.labels import NONE, Labels, clear, dominated, peek, pop, queued, reach
from trustgraph.solvers.meter import Meter, scan, stopped, timed_out
from trustgraph.solvers.podium import Podium, ceiling, may_place, offer, rounded, score_to_beat
from trustgraph.solvers.search import Problem, Search, referrals


class Factors(NamedTuple):
    """What each link contributes to the product. The functions must be module-level, as they key a cache."""

    of_referral: Callable[[Links], Floats]
    of_functional: Callable[[Links], Floats]
    follow_distrust: bool


class _Side(NamedTuple):
    """The referral links as one direction of the search meets them, and its labels."""

    start: Indices
    node: Indices
    factor: Floats
    labels: Labels


class _Goal(NamedTuple):
    source: int
    target: int
    max_hops: int
    podium: Podium
    path: Indices
    """Room to spell out a candidate."""
    meter: Meter


def largest_product(problem: Problem, factors: Factors) -> Search:
    """Run Dijkstra's algorithm from both ends, with a label for each node and hop count.

    O(m · max_hops · log n) at worst; on social networks the two sides meet after a few dozen vertices.
    """
    paths = _run(problem, factors)
    if not paths and not timed_out(problem.meter):
        # The search skips factors of 0. If every path has one they all tie, and ties go to fewer hops.
        paths = fewest_hops(problem, follow_distrust=factors.follow_distrust)
    return Search("found" if paths else "no_path", paths)


def fewest_hops(problem: Problem, *, follow_distrust: bool) -> list[list[int]]:
    """A list that holds the shortest path, if there is a path."""
    return _run(problem, Factors(_one, _one, follow_distrust))


def _one(links: Links) -> Floats:
    return np.ones_like(links.trust)


def _run(problem: Problem, factors: Factors) -> list[list[int]]:
    network, max_hops = problem.network, problem.query.max_hops
    outgoing, incoming, last_factor = network.cached(factors, lambda: _weigh(network, factors))
    forward, backward = network.scratch(
        ("labels", max_hops), lambda: [Labels.of(len(network.names), max_hops) for _ in range(2)]
    )
    raters, rows = problem.last_links()
    podium = Podium.of(1, max_hops)
    goal = _Goal(problem.source, problem.target, max_hops, podium, np.empty(max_hops + 1, np.int32), problem.meter)
    _meet(_Side(*outgoing, forward), _Side(*incoming, backward), raters, last_factor.take(rows), goal)
    return podium.paths()


_Arcs = tuple[Indices, Indices, Floats]


def _weigh(network: Network, factors: Factors) -> tuple[_Arcs, _Arcs, Floats]:
    factor = factors.of_referral(network.referral)
    outgoing, incoming = (
        (start, node, factor[row]) for start, node, row in referrals(network, follow_distrust=factors.follow_distrust)
    )
    return outgoing, incoming, factors.of_functional(network.functional)


@kernel
def _meet(forward: _Side, backward: _Side, raters: Indices, last_factor: Floats, goal: _Goal) -> None:
    clear(forward.labels)
    clear(backward.labels)
    reach(forward.labels, goal.source, 1.0, 0, NONE, True)
    scan(goal.meter, len(raters))
    for position in range(len(raters)):
        _arrive(backward, forward, False, raters[position], last_factor[position], 1, NONE, 1.0, goal)

    lead = 0
    while queued(forward.labels) and queued(backward.labels) and not stopped(goal.meter):
        ahead, behind = peek(forward.labels), peek(backward.labels)
        # A path not yet seen is no better than these two with one more link between them.
        if not may_place(goal.podium, ceiling(ahead.value * behind.value), ahead.hops + behind.hops + 1, goal.path, 0):
            break
        # The side that will have looked at fewer links goes next, which puts off hubs for as long as possible.
        ahead_links, behind_links = _degree(forward, ahead.node), _degree(backward, behind.node)
        is_forward = lead + ahead_links <= behind_links
        lead += ahead_links if is_forward else -behind_links
        side, other = (forward, backward) if is_forward else (backward, forward)
        _expand(side, other, is_forward, goal)


@helper
def _degree(side: _Side, node: int) -> int:
    return int(side.start[node + 1] - side.start[node])


@helper
def _expand(side: _Side, other: _Side, is_forward: bool, goal: _Goal) -> None:
    """Follow the links of the side's best label."""
    label = pop(side.labels)
    here = side.labels.label[label]
    if dominated(side.labels, here.node, here.value, here.hops):
        return
    scan(goal.meter, _degree(side, here.node))
    best_rest = peek(other.labels).value
    for arc in range(side.start[here.node], side.start[here.node + 1]):
        value = here.value * side.factor[arc]
        if side.node[arc] != goal.target and ceiling(value) >= score_to_beat(goal.podium):
            _arrive(side, other, is_forward, side.node[arc], value, here.hops + 1, label, best_rest, goal)


@helper
def _arrive(
    side: _Side,
    other: _Side,
    is_forward: bool,
    node: int,
    value: float,
    hops: int,
    parent: int,
    best_rest: float,
    goal: _Goal,
) -> None:
    """Join a way to ``node`` with the other side's ways to it, and keep it if a later one could still win."""
    if value == 0 or dominated(side.labels, node, value, hops):
        return
    label = other.labels.first[node]
    while label != NONE:
        rest = other.labels.label[label]
        score = rounded(value * rest.value)
        if hops + rest.hops <= goal.max_hops and may_place(goal.podium, score, hops + rest.hops, goal.path, 0):
            if is_forward:
                _spell(side.labels, parent, node, other.labels, rest.parent, goal)
            else:
                _spell(other.labels, rest.parent, node, side.labels, parent, goal)
            offer(goal.podium, score, hops + rest.hops, goal.path)
        label = rest.sibling
    if node != goal.source and hops < goal.max_hops and ceiling(value * best_rest) >= score_to_beat(goal.podium):
        reach(side.labels, node, value, hops, parent, is_forward)


@helper
def _spell(forward: Labels, before: int, node: int, backward: Labels, after: int, goal: _Goal) -> None:
    """Write out the path that reaches ``node`` by label ``before`` and leaves it by label ``after``."""
    position = 0 if before == NONE else forward.label[before].hops + 1
    goal.path[position] = node
    while before != NONE:
        goal.path[forward.label[before].hops] = forward.label[before].node
        before = forward.label[before].parent
    while after != NONE:
        position += 1
        goal.path[position] = backward.label[after].node
        after = backward.label[after].parent
    goal.path[position + 1] = goal.target
