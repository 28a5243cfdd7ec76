"""MFPB-HOSTP: H_OSTP with multiple foreseen paths (Liu, Wang, Orgun and Lim, section 6)."""

from trustgraph.compiled import helper, kernel
from trustgraph.solvers.algorithms import h_ostp
from trustgraph.solvers.heuristic import foresight
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.foresight import backward_search, deliver_backward_path, foresee
from trustgraph.solvers.heuristic.trails import Trail, Trails, deliver, fits, follow, scan_arcs, spell, worth
from trustgraph.solvers.heuristic.trees import Tree, improves, keep, latest, plant, settle
from trustgraph.solvers.search import Problem, Search

Greedy = tuple[Trails, Trails, Trails]


def search(problem: Problem) -> Search:
    """Search backwards four times, and forwards twice. O(m · (log n + max_hops³)).

    H_OSTP's one foreseen path may fail where a trail is short of just one quality. So each node also gets the trails
    with the most trust, intimacy and role, and their composites with the balanced trail. One forward search is
    H_OSTP's; the other takes a link if any of these would complete it. The better result wins.
    """
    return within_corridor(problem, _run)


def _run(corridor: Corridor) -> None:
    balanced = backward_search(corridor, foresight.LEAST_DELTA)
    if deliver_backward_path(corridor, balanced):
        greedy = (
            backward_search(corridor, foresight.MOST_TRUST),
            backward_search(corridor, foresight.MOST_INTIMACY),
            backward_search(corridor, foresight.MOST_ROLE),
        )
        h_ostp.forward_search(corridor, Tree.over(corridor), balanced)
        _forward_search(corridor, Tree.over(corridor), balanced, greedy)


@kernel
def _forward_search(corridor: Corridor, tree: Tree, balanced: Trails, greedy: Greedy) -> None:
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
            elif (
                fits(corridor, trail) and improves(tree, trail, cost) and _promising(corridor, trail, balanced, greedy)
            ):
                keep(corridor, tree, trail, cost)


@helper
def _promising(corridor: Corridor, trail: Trail, balanced: Trails, greedy: Greedy) -> bool:
    """Whether any foreseen path is feasible.

    Each follows a greedy trail for some links, and then the balanced one. With no links that is H_OSTP's foreseen
    path, with all of them the greedy one, and in between a composite backward local path.
    """
    for kind in range(len(greedy)):
        detour = greedy[kind]
        for links in range(0 if kind == 0 else 1, detour[trail.node].hops + 1):
            if foresee(corridor, trail, detour, links, balanced)[1]:
                return True
    return False
