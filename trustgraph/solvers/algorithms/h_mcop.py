"""H_MCOP (Korkmaz and Krunz 2001), for Quality of Trust, as Liu, Wang and Orgun (2010) use it for comparison."""

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Mask
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.foresight import LEAST_STRAIN, backward_search, deliver_backward_path, foresee
from trustgraph.solvers.heuristic.trails import (
    Trail,
    Trails,
    deliver,
    fits,
    follow,
    load,
    qualities,
    scan_arcs,
    spell,
    worth,
)
from trustgraph.solvers.heuristic.trees import Tree, improves, keep, latest, plant, settle
from trustgraph.solvers.qot import strain
from trustgraph.solvers.search import Problem, Search

# The higher it is, the more the tightest constraint decides. With this one, a constraint of 1 does not yet overflow.
_LAMBDA = 25
_UNKNOWN = 1e302
"""The g of a trail whose end has no way to the target: more than any other."""


def search(problem: Problem) -> Search:
    """Search backwards by the sum of the three strains, then forwards by g, the sum of their λth powers.

    The forward search measures g on the whole foreseen path. Of two trails to a node it prefers the one of higher
    utility if that one's foreseen path is feasible, and otherwise the one of lower g. O(m · (log n + max_hops²)).
    """
    return within_corridor(problem, _run)


def _run(corridor: Corridor) -> None:
    guide = backward_search(corridor, LEAST_STRAIN)
    deliver_backward_path(corridor, guide)
    _look_ahead(corridor, Tree.over(corridor), guide, np.zeros(len(guide), np.bool_))


@kernel
def _look_ahead(corridor: Corridor, tree: Tree, guide: Trails, promising: Mask) -> None:
    """``promising`` records, for each node's trail, whether its foreseen path is feasible."""
    arcs = corridor.outgoing
    plant(corridor, tree, corridor.source)
    while settle(corridor, tree):
        here = latest(tree)
        spell(corridor, tree.trails, here)
        for arc in scan_arcs(corridor, arcs, here):
            trail = follow(corridor, here, here.node, arcs, arc)
            if trail.node == corridor.target:
                deliver(corridor, trail)
            elif fits(corridor, trail) and not tree.settled[trail.node]:
                foreseen, possible = foresee(corridor, trail, guide, 0, guide)
                cost = _g(corridor, foreseen)
                if _preferred(corridor, tree, trail, cost, possible, promising[trail.node]):
                    keep(corridor, tree, trail, cost)
                    promising[trail.node] = possible


@helper
def _g(corridor: Corridor, foreseen: Trail) -> float:
    if foreseen.node != corridor.target:
        return _UNKNOWN
    used = strain(corridor.terms, qualities(corridor, foreseen))
    return used.trust**_LAMBDA + used.intimacy**_LAMBDA + used.role**_LAMBDA


@helper
def _preferred(corridor: Corridor, tree: Tree, new: Trail, cost: float, new_possible: bool, old_possible: bool) -> bool:
    old = load(tree.trails, new.node)
    if old.hops > 0:
        gain = worth(corridor, new) - worth(corridor, old)
        if gain > 0 and new_possible:
            return True
        if gain < 0 and old_possible:
            return False
    return improves(tree, new, cost)
