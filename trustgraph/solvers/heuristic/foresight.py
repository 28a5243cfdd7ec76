"""Searches backwards from the target, and the paths that a forward search foresees with their trails."""

from trustgraph.compiled import helper, kernel
from trustgraph.solvers.heuristic.corridor import Corridor
from trustgraph.solvers.heuristic.trails import (
    Trail,
    Trails,
    deliver,
    extend,
    follow,
    qualities,
    scan_arcs,
    start_at,
)
from trustgraph.solvers.heuristic.trees import Tree, improves, keep, latest, plant, settle
from trustgraph.solvers.podium import visits
from trustgraph.solvers.qot import delta, feasible, strain

LEAST_DELTA, LEAST_STRAIN, MOST_TRUST, MOST_INTIMACY, MOST_ROLE = range(5)


def backward_search(corridor: Corridor, aim: int) -> Trails:
    """For each node, a trail to the target that is good for ``aim`` and leaves enough hops to come from the source."""
    tree = Tree.over(corridor)
    _grow(corridor, tree, aim)
    return tree.trails


@kernel
def _grow(corridor: Corridor, tree: Tree, aim: int) -> None:
    arcs = corridor.incoming
    plant(corridor, tree, corridor.target)
    while settle(corridor, tree):
        here = latest(tree)
        for arc in scan_arcs(corridor, arcs, here):
            trail = follow(corridor, here, here.node, arcs, arc)
            if trail.hops + corridor.from_source[trail.node] <= corridor.terms.max_hops:
                cost = _cost(corridor, trail, aim)
                if improves(tree, trail, cost):
                    keep(corridor, tree, trail, cost)


@helper
def _cost(corridor: Corridor, trail: Trail, aim: int) -> float:
    value = qualities(corridor, trail)
    if aim == LEAST_DELTA:
        return delta(corridor.terms, value)
    if aim == LEAST_STRAIN:
        used = strain(corridor.terms, value)
        return used.trust + used.intimacy + used.role
    return -value[aim - MOST_TRUST]


@kernel
def deliver_backward_path(corridor: Corridor, guide: Trails) -> bool:
    """Offer the source's own trail of a backward search, and say whether it is feasible."""
    whole, possible = foresee(corridor, start_at(corridor.source), guide, 0, guide)
    if possible:
        deliver(corridor, whole)
    return possible


@helper
def foresee(corridor: Corridor, trail: Trail, detour: Trails, links: int, guide: Trails) -> tuple[Trail, bool]:
    """Continue a trail for ``links`` links as ``detour`` would, and from there to the target as ``guide`` would.

    All but the trail's last node must be spelt out. Returns the foreseen path, and whether it is feasible: simple,
    within the hop limit and the constraints. Where a node has no trail to the target, the path ends there.
    """
    corridor.path[trail.hops] = trail.node
    turn, simple = trail.hops + links, True
    while trail.node != corridor.target:
        onward = detour[trail.node] if trail.hops < turn else guide[trail.node]
        if onward.hops == 0:
            return trail, False
        simple &= not visits(corridor.path, trail.hops, onward.parent)
        trail = extend(corridor, trail, 0, onward.parent, onward.link_trust, onward.link_intimacy)
        corridor.path[trail.hops] = trail.node
    fitting = simple and trail.hops <= corridor.terms.max_hops
    return trail, fitting and feasible(corridor.terms, qualities(corridor, trail))
