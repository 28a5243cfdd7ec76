"""Upper bounds on the paths through a node or a link, from the best walks over the links that are known.

Walks are kept in a table, by their last node and their number of referral links. An entry has the best value of each
quality among those walks. The sum of roles includes the node's own, but not those of the source and the target.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from trustgraph.compiled import compiling, helper, kernel
from trustgraph.model.network import Floats, Indices, Mask
from trustgraph.model.query import QoT, Query
from trustgraph.solvers.search.link_source import ROUNDING, Arcs
from trustgraph.solvers.search.qot import Terms, feasible, quality, utility

_FACTOR, _INTIMACY, _ROLE_SUM = range(3)
_ABSENT = -1.0


class Goal(NamedTuple):
    terms: Terms
    least: Floats
    """For each number of hops: the score to reach."""


class Needs(NamedTuple):
    """For each node: which of its links must be fetched."""

    slack: Floats
    """By how much a path through it may pass the goal. Negative if no link is needed."""
    cutoff: Floats
    """The least factor and the least intimacy."""
    closing: Mask
    """Whether the hop limit leaves room only for a link that reaches the other frontier."""


class Frontier:
    """The walks from one end that have not been extended yet. Its methods take links that point away from that end."""

    def __init__(self, nodes: Indices, values: Floats, max_hops: int, size: int) -> None:
        """``values`` are those of the walks that end at ``nodes``, and have no referral link."""
        self._first = nodes, values
        self._lengths = max(max_hops - 1, 1)
        self._walks = self.first_walks(size)
        self._used = np.full((size, 2), np.inf)
        """The cutoff above which all links of each node are known."""

    def first_walks(self, size: int) -> Floats:
        walks = np.full((size, self._lengths, 3), _ABSENT)
        walks[self._first[0], 0] = self._first[1]
        return walks

    def stop_at(self, node: int) -> None:
        """Fetch no links of this node."""
        self._used[node] = 0

    def needs(self, goal: Goal, other: "Frontier", arcs: Arcs, roles: Floats) -> Needs:
        """Drop the walks that cannot reach the goal, and extend those whose links are known. The rest have needs."""
        size = len(roles)
        needs = Needs(np.full(size, -np.inf), np.full((size, 2), np.inf), np.ones(size, np.bool_))
        best = np.full((self._lengths, 3), _ABSENT)
        _settle(goal, self._walks, other._walks, self._used, arcs, roles, best, np.empty(size, np.bool_), needs)
        return needs

    def extend(self, nodes: Indices, needs: Needs, arcs: Arcs, roles: Floats) -> None:
        """Extend all walks that end at ``nodes``, whose needed links have been fetched."""
        if (new := len(roles) - len(self._walks)) > 0:
            self._walks = np.concatenate([self._walks, np.full((new, self._lengths, 3), _ABSENT)])
            self._used = np.concatenate([self._used, np.full((new, 2), np.inf)])
        unrestricted = nodes[~needs.closing[nodes]]
        self._used[unrestricted] = needs.cutoff[unrestricted]
        chosen = np.zeros(len(roles), np.bool_)
        chosen[nodes] = True
        _advance_all(self._walks, chosen, arcs, roles)


def can_win(goal: Goal, ahead: Frontier, behind: Frontier, arcs: Arcs, roles: Floats) -> Mask:
    """Which links lie on a walk from the source to the target that could reach the goal."""
    wanted = np.zeros(len(arcs.source), np.bool_)
    _mark(goal, ahead.first_walks(len(roles)), behind.first_walks(len(roles)), arcs, arcs.reversed(), roles, wanted)
    return wanted


@cache
def compile_bounds() -> None:
    """Run each kernel once, on no links."""
    query, roles, arcs = Query("a", "b"), np.zeros(1), Arcs.join([])
    goal = Goal(Terms.of(query), np.zeros(query.max_hops + 1))
    frontier = Frontier(arcs.source, np.ones(3), query.max_hops, len(roles))
    with compiling("the pull from Neo4j"):
        frontier.extend(arcs.source, frontier.needs(goal, frontier, arcs, roles), arcs, roles)
        can_win(goal, frontier, frontier, arcs, roles)


@kernel
def _settle(
    goal: Goal,
    walks: Floats,
    others: Floats,
    used: Floats,
    arcs: Arcs,
    roles: Floats,
    best: Floats,
    known: Mask,
    needs: Needs,
) -> None:
    """``best`` and ``known`` are working memory."""
    for node in range(len(others)):
        for length in range(len(best)):
            if others[node, length, _FACTOR] >= 0:
                for value in range(3):
                    best[length, value] = max(best[length, value], others[node, length, value])
    for length in range(len(best)):
        for node in range(len(walks)):
            known[node] = False
            if walks[node, length, _FACTOR] < 0:
                continue
            slack, factor, intimacy, closing = _need(goal, walks[node, length], length, best)
            if slack < 0:
                _clear(walks[node, length])
            elif factor >= used[node, _FACTOR] and intimacy >= used[node, _INTIMACY]:
                known[node] = True
            else:
                needs.slack[node] = max(needs.slack[node], slack)
                needs.cutoff[node, _FACTOR] = min(needs.cutoff[node, _FACTOR], factor)
                needs.cutoff[node, _INTIMACY] = min(needs.cutoff[node, _INTIMACY], intimacy)
                needs.closing[node] &= closing
        _advance(walks, length, known, arcs, roles)


@helper
def _need(goal: Goal, walk: Floats, length: int, others: Floats) -> tuple[float, float, float, bool]:
    """As in `Needs`, for one walk, given the best of each length on the other frontier. All between is taken as 1."""
    terms, most_slack, factor, intimacy, closing = goal.terms, -np.inf, np.inf, np.inf, True
    for hops in range(length + 2, terms.max_hops + 1):
        other = others[hops - length - 2]
        best = QoT(
            walk[_FACTOR] * other[_FACTOR],
            walk[_INTIMACY] * other[_INTIMACY] / terms.decay[hops],
            (walk[_ROLE_SUM] + other[_ROLE_SUM] + (terms.max_hops - hops)) / (terms.max_hops - 1),
        )
        if other[_FACTOR] >= 0 and _reaches(goal, best, hops):
            slack = utility(terms, best) - goal.least[hops]
            most_slack, closing = max(most_slack, slack), closing and hops == terms.max_hops
            factor = min(factor, _cutoff(best.trust, slack, terms.weights.trust, terms.floors.trust))
            intimacy = min(intimacy, _cutoff(best.intimacy, slack, terms.weights.intimacy, terms.floors.intimacy))
    return most_slack, factor, intimacy, closing


@helper
def _reaches(goal: Goal, value: QoT, hops: int) -> bool:
    return feasible(goal.terms, value) and utility(goal.terms, value) >= goal.least[hops]


@helper
def _cutoff(best: float, slack: float, weight: float, floor: float) -> float:
    """Each value of the next link may use up all the slack, as the other may be perfect."""
    for_score = 1 - slack / (weight * best) - ROUNDING if weight * best > 0 else 0.0
    return max(for_score, floor / best if best > 0 else 0.0, 0.0)


@kernel
def _advance_all(walks: Floats, chosen: Mask, arcs: Arcs, roles: Floats) -> None:
    # The longest go first, so that no walk is extended twice.
    for length in range(walks.shape[1] - 1, -1, -1):
        _advance(walks, length, chosen, arcs, roles)


@helper
def _advance(walks: Floats, length: int, chosen: Mask, arcs: Arcs, roles: Floats) -> None:
    """Replace the walks of one length that end at the chosen nodes by their extensions."""
    for arc in range(len(arcs.source) if length + 1 < walks.shape[1] else 0):
        if chosen[arcs.source[arc]]:
            _follow(walks, length, arcs, arc, roles)
    for node in range(len(walks)):
        if chosen[node]:
            _clear(walks[node, length])


@helper
def _follow(walks: Floats, length: int, arcs: Arcs, arc: int, roles: Floats) -> None:
    walk, longer = walks[arcs.source[arc], length], walks[arcs.target[arc], length + 1]
    if walk[_FACTOR] >= 0:
        longer[_FACTOR] = max(longer[_FACTOR], walk[_FACTOR] * arcs.factor[arc])
        longer[_INTIMACY] = max(longer[_INTIMACY], walk[_INTIMACY] * arcs.intimacy[arc])
        longer[_ROLE_SUM] = max(longer[_ROLE_SUM], walk[_ROLE_SUM] + roles[arcs.target[arc]])


@helper
def _clear(walk: Floats) -> None:
    walk[_FACTOR] = walk[_INTIMACY] = walk[_ROLE_SUM] = _ABSENT


@kernel
def _mark(goal: Goal, ahead: Floats, behind: Floats, arcs: Arcs, back: Arcs, roles: Floats, wanted: Mask) -> None:
    lengths = goal.terms.max_hops - 1
    for length in range(lengths - 1):
        for arc in range(len(wanted)):
            _follow(ahead, length, arcs, arc, roles)
            _follow(behind, length, back, arc, roles)
    for arc in range(len(wanted)):
        for before in range(lengths):
            start = ahead[arcs.source[arc], before]
            for after in range(lengths - before if start[_FACTOR] >= 0 else 0):
                rest, hops = behind[arcs.target[arc], after], before + after + 2
                if rest[_FACTOR] >= 0:
                    factor = start[_FACTOR] * arcs.factor[arc] * rest[_FACTOR]
                    intimacy = start[_INTIMACY] * arcs.intimacy[arc] * rest[_INTIMACY]
                    value = quality(goal.terms, factor, intimacy, start[_ROLE_SUM] + rest[_ROLE_SUM], hops)
                    wanted[arc] |= _reaches(goal, value, hops)
