"""H-SCAN, from the outline that Ma, Lu and Gan (2014) give of it: a K-best-first search."""

import math

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.model.network import Indices
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.trails import deliver, fits, follow, hopeless, load, scan_arcs, spell, worth
from trustgraph.solvers.heuristic.trees import Tree, improves, keep, latest, plant, settle
from trustgraph.solvers.meter import stopped
from trustgraph.solvers.search import Problem, Search

_CANDIDATES = math.ceil(20_000 / 7)
"""As in that paper, which shares 20,000 vertices among 7 hops."""


def search(problem: Problem) -> Search:
    """In each of ``max_hops`` rounds, expand the K open nodes whose trails have the highest utility.

    No node is expanded twice, so at most K · max_hops are scanned.
    """
    chosen = np.empty(problem.query.candidates or _CANDIDATES, np.int32)
    return within_corridor(problem, lambda corridor: _scan(corridor, Tree.over(corridor), chosen))


@kernel
def _scan(corridor: Corridor, tree: Tree, chosen: Indices) -> None:
    arcs = corridor.outgoing
    plant(corridor, tree, corridor.source)
    for _ in range(corridor.terms.max_hops):
        count = 0
        while count < len(chosen) and settle(corridor, tree):
            chosen[count] = latest(tree).node
            count += 1
        for place in chosen[:count]:
            if stopped(corridor.meter):
                return
            here = load(tree.trails, place)
            spell(corridor, tree.trails, here)
            for arc in scan_arcs(corridor, arcs, here):
                trail = follow(corridor, here, place, arcs, arc)
                cost = -worth(corridor, trail)
                if trail.node == corridor.target:
                    deliver(corridor, trail)
                elif fits(corridor, trail) and not hopeless(corridor, trail) and improves(tree, trail, cost):
                    keep(corridor, tree, trail, cost)
