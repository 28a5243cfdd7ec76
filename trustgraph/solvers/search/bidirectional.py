"""Dijkstra's algorithm from both ends, for the largest product of factors in [0, 1] under a hop limit."""

from typing import NamedTuple

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices, Mask
from trustgraph.solvers.search.hop_distances import HopDistances, add_node, at_least, consider_growing, restart
from trustgraph.solvers.search.labels import NONE, Labels, clear, dominated, peek, pop, queued, reach
from trustgraph.solvers.search.timer import Timer, scan, stopped
from trustgraph.solvers.search.top_k import TopK, ceiling, may_enter, offer, rounded, score_to_beat


class Side(NamedTuple):
    """The referral links as one direction of the search meets them, and its labels."""

    start: Indices
    node: Indices
    factor: Floats
    labels: Labels
    distances: HopDistances
    """Around this side's end of the whole path. It ignores who is blocked, so it serves for every root."""


class Goal(NamedTuple):
    target: int
    max_hops: int
    raters: Indices
    last_factor: Floats
    """Of the raters' links to the target."""
    blocked: Mask
    banned: Mask
    """The nodes that may not come straight after the root."""
    path: Indices
    """Room to spell out a candidate. It starts with the nodes up to the root."""
    best: TopK
    """One place, which holds the path to beat."""
    timer: Timer


class Root(NamedTuple):
    """The end of a fixed beginning, from which the search sets out."""

    node: int
    hops: int
    value: float


@helper
def prepare(forward: Side, backward: Side, source: int, goal: Goal) -> None:
    """Forget the last query."""
    restart(forward.distances, 0)
    add_node(forward.distances, forward.start, source)
    restart(backward.distances, 1)
    for rater in goal.raters:
        add_node(backward.distances, backward.start, rater)


@helper
def search_both_ways(forward: Side, backward: Side, goal: Goal, root: Root) -> None:
    """Offer ``goal.best`` the best way on from the root."""
    clear(forward.labels)
    clear(backward.labels)
    reach(forward.labels, root.node, root.value, root.hops, NONE, True)
    scan(goal.timer, len(goal.raters))
    for position, rater in enumerate(goal.raters):
        if not (rater == root.node and goal.banned[goal.target]):
            _arrive(backward, forward, False, rater, goal.last_factor[position], 1, NONE, root.value, goal, root)

    lead = 0
    while queued(forward.labels) and queued(backward.labels) and not stopped(goal.timer):
        ahead, behind = peek(forward.labels), peek(backward.labels)
        # A path not yet seen is no better than these two with one more link between them.
        bound, hops = ceiling(ahead.value * behind.value), ahead.hops + behind.hops + 1
        if not may_enter(goal.best, bound, hops, goal.path, root.hops + 1):
            break
        # The side that will have looked at fewer links goes next, which puts off hubs for as long as possible.
        ahead_links, behind_links = _degree(forward, ahead.node), _degree(backward, behind.node)
        is_forward = lead + ahead_links <= behind_links
        lead += ahead_links if is_forward else -behind_links
        side, other = (forward, backward) if is_forward else (backward, forward)
        _expand(side, other, is_forward, goal, root)


@helper
def _degree(side: Side, node: int) -> int:
    return int(side.start[node + 1] - side.start[node])


@helper
def _expand(side: Side, other: Side, is_forward: bool, goal: Goal, root: Root) -> None:
    """Follow the links of the side's best label."""
    label = pop(side.labels)
    here = side.labels.label[label]
    if here.hops + at_least(other.distances, here.node) > goal.max_hops:
        return
    if dominated(side.labels, here.node, here.value, here.hops):
        return
    scan(goal.timer, _degree(side, here.node))
    consider_growing(other.distances, other.start, other.node, _degree(side, here.node), goal.max_hops - here.hops - 1)
    best_rest = peek(other.labels).value
    for arc in range(side.start[here.node], side.start[here.node + 1]):
        node, value = side.node[arc], here.value * side.factor[arc]
        tail, head = (here.node, node) if is_forward else (node, here.node)
        if node == goal.target or (tail == root.node and goal.banned[head]):
            continue
        if ceiling(value) >= score_to_beat(goal.best):
            _arrive(side, other, is_forward, node, value, here.hops + 1, label, best_rest, goal, root)


@helper
def _arrive(
    side: Side,
    other: Side,
    is_forward: bool,
    node: int,
    value: float,
    hops: int,
    parent: int,
    best_rest: float,
    goal: Goal,
    root: Root,
) -> None:
    """Join a way to ``node`` with the other side's ways to it, and keep it if a later one could still win."""
    if hops + at_least(other.distances, node) > goal.max_hops:
        return
    if value == 0 or goal.blocked[node] or dominated(side.labels, node, value, hops):
        return
    label = other.labels.first[node]
    while label != NONE:
        rest = other.labels.label[label]
        score, length = rounded(value * rest.value), hops + rest.hops
        if length <= goal.max_hops and may_enter(goal.best, score, length, goal.path, root.hops + 1):
            if is_forward:
                _spell(side.labels, parent, node, hops, other.labels, rest.parent, goal)
            else:
                _spell(other.labels, rest.parent, node, rest.hops, side.labels, parent, goal)
            offer(goal.best, score, length, goal.path)
        label = rest.sibling
    room = goal.max_hops if is_forward else goal.max_hops - root.hops
    if node != root.node and hops < room and ceiling(value * best_rest) >= score_to_beat(goal.best):
        reach(side.labels, node, value, hops, parent, is_forward)


@helper
def _spell(forward: Labels, before: int, node: int, position: int, backward: Labels, after: int, goal: Goal) -> None:
    """Write out the path that reaches ``node`` by label ``before`` and leaves it by label ``after``."""
    goal.path[position] = node
    while before != NONE:
        goal.path[forward.label[before].hops] = forward.label[before].node
        before = forward.label[before].parent
    while after != NONE:
        position += 1
        goal.path[position] = backward.label[after].node
        after = backward.label[after].parent
    goal.path[position + 1] = goal.target
