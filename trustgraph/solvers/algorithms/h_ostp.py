"""H_OSTP (Liu, Wang, Orgun and Lim, section 5.1.3)."""

from trustgraph.compiled import kernel
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.foresight import LEAST_DELTA, backward_search, deliver_backward_path, foresee
from trustgraph.solvers.heuristic.trails import Trails, deliver, follow, scan_arcs, spell, worth
from trustgraph.solvers.heuristic.trees import Tree, improves, keep, latest, plant, settle
from trustgraph.solvers.search import Problem, Search


def search(problem: Problem) -> Search:
    """Search backwards for a feasible path, and then forwards for a better one. O(m · (log n + max_hops²)).

    The backward search keeps, at each node, the trail that is furthest from breaking a constraint. The forward search
    goes by utility, and takes a link only if that trail would complete it to a feasible path.
    """
    return within_corridor(problem, _run)


def _run(corridor: Corridor) -> None:
    balanced = backward_search(corridor, LEAST_DELTA)
    # The paper takes an infeasible backward path for proof that none is feasible. It is not, but it ends the search.
    if deliver_backward_path(corridor, balanced):
        forward_search(corridor, Tree.over(corridor), balanced)


@kernel
def forward_search(corridor: Corridor, tree: Tree, balanced: Trails) -> None:
    arcs = corridor.outgoing
    plant(corridor, tree, corridor.source)
    while settle(corridor, tree):
        here = latest(tree)
        spell(corridor, tree.trails, here)
        for arc in scan_arcs(corridor, arcs, here):
            trail = follow(corridor, here, here.node, arcs, arc)
            cost = -worth(corridor, trail)
            if trail.node == corridor.target:
                deliver(corridor, trail)
            elif improves(tree, trail, cost) and foresee(corridor, trail, balanced, 0, balanced)[1]:
                keep(corridor, tree, trail, cost)
