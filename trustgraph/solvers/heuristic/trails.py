"""Trails: paths from one end of the corridor that may not have reached the other. The papers call them local paths.

Stored trails lie in an array, and each points to the one that it extends.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.query import QoT
from trustgraph.solvers.heuristic.corridor import Corridor
from trustgraph.solvers.meter import scan
from trustgraph.solvers.podium import offer, rounded
from trustgraph.solvers.qot import Arcs, feasible, utility

Trails = NDArray[Any]


class Trail(NamedTuple):
    node: int
    """Where it ends."""
    hops: int
    parent: int
    """Where the trail that is one link shorter is stored."""
    link_trust: float
    link_intimacy: float
    """With the one before: of its last link."""
    trust: float
    intimacy: float
    role_sum: float


_RECORD = np.dtype([(name, "i4" if kind is int else "f8") for name, kind in Trail.__annotations__.items()], align=True)


def room_for(*shape: int) -> Trails:
    return np.zeros(shape, _RECORD)


@helper
def start_at(node: int) -> Trail:
    return Trail(node + 0, 0, 0, 1.0, 1.0, 1.0, 1.0, 0.0)


@helper
def load(trails: Trails, place: int) -> Trail:
    at = trails[place]
    # Adding 0 widens an integer, so that all trails have one type.
    return Trail(
        at.node + 0, at.hops + 0, at.parent + 0, at.link_trust, at.link_intimacy, at.trust, at.intimacy, at.role_sum
    )


@helper
def store(trails: Trails, place: int, trail: Trail) -> None:
    at = trails[place]
    at.node, at.hops, at.parent, at.link_trust, at.link_intimacy, at.trust, at.intimacy, at.role_sum = trail


@helper
def extend(corridor: Corridor, trail: Trail, place: int, node: int, trust: float, intimacy: float) -> Trail:
    """The trail that is stored at ``place``, with one more link."""
    totals = trail.trust * trust, trail.intimacy * intimacy, trail.role_sum + corridor.role[node]
    return Trail(node + 0, trail.hops + 1, place + 0, trust, intimacy, totals[0], totals[1], totals[2])


@helper
def scan_arcs(corridor: Corridor, arcs: Arcs, trail: Trail) -> range:
    """The arcs at a trail's end, which counts as scanned."""
    first, end = arcs.start[trail.node], arcs.start[trail.node + 1]
    scan(corridor.meter, end - first)
    return range(first, end)


@helper
def follow(corridor: Corridor, trail: Trail, place: int, arcs: Arcs, arc: int) -> Trail:
    return extend(corridor, trail, place, arcs.node[arc], arcs.trust[arc], arcs.intimacy[arc])


@helper
def is_whole(corridor: Corridor, trail: Trail) -> bool:
    return trail.hops > 0 and (trail.node == corridor.source or trail.node == corridor.target)


@helper
def qualities(corridor: Corridor, trail: Trail) -> QoT:
    """Of a trail with at least one link. Its last node counts as an intermediary, unless it is an end."""
    intermediaries = trail.hops - 1 if is_whole(corridor, trail) else trail.hops
    role = trail.role_sum / intermediaries if intermediaries else 1.0
    return QoT(trail.trust, trail.intimacy / corridor.terms.decay[trail.hops], role)


@helper
def worth(corridor: Corridor, trail: Trail) -> float:
    return utility(corridor.terms, qualities(corridor, trail))


@helper
def fits(corridor: Corridor, trail: Trail) -> bool:
    """Whether a trail from the source can still reach the target within the hop limit."""
    return bool(trail.hops + corridor.to_target[trail.node] <= corridor.terms.max_hops)


@helper
def hopeless(corridor: Corridor, trail: Trail) -> bool:
    """Whether a trail has broken a constraint that no further link can mend."""
    value, floors = qualities(corridor, trail), corridor.terms.floors
    return value.trust < floors.trust or value.intimacy < floors.intimacy


@helper
def spell(corridor: Corridor, trails: Trails, trail: Trail) -> None:
    """Write a trail from the source into ``corridor.path``."""
    corridor.path[trail.hops], place = trail.node, trail.parent
    for position in range(trail.hops - 1, -1, -1):
        corridor.path[position], place = trails[place].node, trails[place].parent


@helper
def deliver(corridor: Corridor, trail: Trail) -> None:
    """Offer a trail that has reached the target, if it is feasible. All but its last node must be spelt out."""
    if feasible(corridor.terms, qualities(corridor, trail)):
        corridor.path[trail.hops] = trail.node
        offer(corridor.podium, rounded(worth(corridor, trail)), trail.hops, corridor.path)
