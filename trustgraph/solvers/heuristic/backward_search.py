"""Searches backwards from the target, and the paths that a forward search foresees with their partial paths."""

from trustgraph.compiled import helper, kernel
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.best_first import Tree, improves, keep, latest, settle, start_search
from trustgraph.solvers.heuristic.partial_paths import PartialPath, PartialPaths
from trustgraph.solvers.heuristic.subnetwork import Subnetwork
from trustgraph.solvers.search.qot import delta, feasible, slack_used
from trustgraph.solvers.search.top_k import visits

LEAST_DELTA, LEAST_SLACK_USED, MOST_TRUST, MOST_INTIMACY, MOST_ROLE = range(5)


def backward_search(subnetwork: Subnetwork, aim: int) -> PartialPaths:
    """For each node, a path to the target that is good for ``aim`` and leaves enough hops to come from the source."""
    tree = Tree.over(subnetwork)
    _grow(subnetwork, tree, aim)
    return tree.partials


@kernel
def _grow(subnetwork: Subnetwork, tree: Tree, aim: int) -> None:
    arcs = subnetwork.incoming
    start_search(subnetwork, tree, subnetwork.target)
    while settle(subnetwork, tree):
        here = latest(tree)
        for arc in paths.scan_arcs(subnetwork, arcs, here):
            partial = paths.follow(subnetwork, here, here.node, arcs, arc)
            if partial.hops + subnetwork.from_source[partial.node] <= subnetwork.terms.max_hops:
                cost = _cost(subnetwork, partial, aim)
                if improves(tree, partial, cost):
                    keep(subnetwork, tree, partial, cost)


@helper
def _cost(subnetwork: Subnetwork, partial: PartialPath, aim: int) -> float:
    value = paths.qualities(subnetwork, partial)
    if aim == LEAST_DELTA:
        return delta(subnetwork.terms, value)
    if aim == LEAST_SLACK_USED:
        used = slack_used(subnetwork.terms, value)
        return used.trust + used.intimacy + used.role
    return -value[aim - MOST_TRUST]


@kernel
def offer_backward_path(subnetwork: Subnetwork, guide: PartialPaths) -> bool:
    """Offer the source's own partial path of a backward search, and say whether it is feasible."""
    whole, possible = foresee(subnetwork, paths.start_at(subnetwork.source), guide, 0, guide)
    if possible:
        paths.offer_path(subnetwork, whole)
    return possible


@helper
def foresee(
    subnetwork: Subnetwork, partial: PartialPath, detour: PartialPaths, links: int, guide: PartialPaths
) -> tuple[PartialPath, bool]:
    """Continue a partial path for ``links`` links as ``detour`` would, and from there to the target as ``guide`` would.

    All its nodes but the last must be in ``subnetwork.path``. Returns the foreseen path, and whether it is feasible:
    simple, and within the hop limit and the constraints. It ends early at a node with no path to the target.
    """
    subnetwork.path[partial.hops] = partial.node
    turn, simple = partial.hops + links, True
    while partial.node != subnetwork.target:
        onward = detour[partial.node] if partial.hops < turn else guide[partial.node]
        if onward.hops == 0:
            return partial, False
        simple &= not visits(subnetwork.path, partial.hops, onward.parent)
        partial = paths.extend(subnetwork, partial, 0, onward.parent, onward.link_trust, onward.link_intimacy)
        subnetwork.path[partial.hops] = partial.node
    fitting = simple and partial.hops <= subnetwork.terms.max_hops
    return partial, fitting and feasible(subnetwork.terms, paths.qualities(subnetwork, partial))
