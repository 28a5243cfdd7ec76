"""One step of a random walk towards the target, as the Monte Carlo algorithms take it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.solvers.heuristic.corridor import Corridor
from trustgraph.solvers.heuristic.trails import Trail, fits, follow, qualities, scan_arcs
from trustgraph.solvers.podium import visits
from trustgraph.solvers.qot import delta, utility

SIMULATIONS = 500

Ways = NDArray[Any]

_WAY = np.dtype([("arc", "i8"), ("delta", "f8"), ("utility", "f8")])


def room_for_ways(corridor: Corridor) -> Ways:
    return np.empty(np.diff(corridor.outgoing.start).max(), _WAY)


@helper
def list_ways(corridor: Corridor, trail: Trail, ways: Ways) -> int:
    """List the links by which a trail that is spelt out can go on, each with its result. Returns their number."""
    arcs, count = corridor.outgoing, 0
    for arc in scan_arcs(corridor, arcs, trail):
        longer = follow(corridor, trail, 0, arcs, arc)
        if fits(corridor, longer) and not visits(corridor.path, trail.hops, longer.node):
            value, way = qualities(corridor, longer), ways[count]
            way.arc, way.delta, way.utility = arc, delta(corridor.terms, value), utility(corridor.terms, value)
            count += 1
    return count


@helper
def spin(ways: Ways, count: int, draw: float) -> int:
    """The arc of one of the first ``count`` ways, with chances in proportion to utility. ``draw`` is in [0, 1)."""
    total = 0.0
    for position in range(count):
        total += ways[position].utility
    if total == 0:
        return int(ways[int(draw * count)].arc)
    position, left = 0, draw * total
    while position < count - 1 and left >= ways[position].utility:
        left -= ways[position].utility
        position += 1
    return int(ways[position].arc)
