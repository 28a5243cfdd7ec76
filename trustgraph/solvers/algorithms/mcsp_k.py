"""MCSP_K (Yu, Zhang and Lin 2007), from the outline that Liu, Wang and Orgun (2010) give of it."""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.trails import (
    Trail,
    Trails,
    deliver,
    fits,
    follow,
    hopeless,
    load,
    qualities,
    room_for,
    scan_arcs,
    spell,
    store,
)
from trustgraph.solvers.meter import stopped
from trustgraph.solvers.podium import visits
from trustgraph.solvers.qot import delta
from trustgraph.solvers.search import Problem, Search

_CANDIDATES = 15


class _Kept(NamedTuple):
    """A row for each node: its trails, in the order of their δ."""

    trails: Trails
    delta: Floats
    size: Indices


def search(problem: Problem) -> Search:
    """Extend trails a hop at a time, and keep at each node the K that are furthest from breaking a constraint.

    With K large enough it tries every path. O(m · K² · max_hops).
    """
    return within_corridor(problem, lambda corridor: _run(corridor, problem.query.candidates or _CANDIDATES))


def _run(corridor: Corridor, candidates: int) -> None:
    shape = len(corridor.role), candidates
    kept = _Kept(room_for(*shape), np.empty(shape), np.zeros(shape[0], np.int32))
    # A trail can lose its place at a node while longer ones still point to it, so those extended are copied out.
    extended, first = room_for(1), 0
    extended[0] = (corridor.source, 0, 0, 1.0, 1.0, 1.0, 1.0, 0.0)
    for hops in range(1, corridor.terms.max_hops + 1):
        _extend_all(corridor, extended, first, kept)
        first, extended = (
            len(extended),
            np.concatenate([extended, kept.trails[kept.trails["hops"] == hops]], dtype=extended.dtype),
        )


@kernel
def _extend_all(corridor: Corridor, extended: Trails, first: int, kept: _Kept) -> None:
    arcs = corridor.outgoing
    for place in range(first, len(extended)):
        here = load(extended, place)
        spell(corridor, extended, here)
        if stopped(corridor.meter):
            return
        for arc in scan_arcs(corridor, arcs, here):
            trail = follow(corridor, here, place, arcs, arc)
            if trail.node == corridor.target:
                deliver(corridor, trail)
            elif (
                fits(corridor, trail)
                and not hopeless(corridor, trail)
                and not visits(corridor.path, here.hops, trail.node)
            ):
                _insert(kept, trail, delta(corridor.terms, qualities(corridor, trail)))


@helper
def _insert(kept: _Kept, trail: Trail, cost: float) -> None:
    trails, costs, place = kept.trails[trail.node], kept.delta[trail.node], kept.size[trail.node] + 0
    if place < len(costs):
        kept.size[trail.node] += 1
    elif cost < costs[-1]:
        place -= 1
    else:
        return
    while place > 0 and cost < costs[place - 1]:
        trails[place], costs[place] = trails[place - 1], costs[place - 1]
        place -= 1
    store(trails, place, trail)
    costs[place] = cost
