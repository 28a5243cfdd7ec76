"""The forward search of H_OSTP and MFPB-HOSTP, which differ only in the paths that they foresee."""

from trustgraph.compiled import helper, kernel
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.backward_search import foresee
from trustgraph.solvers.heuristic.best_first import Tree, improves, keep, latest, settle, start_search
from trustgraph.solvers.heuristic.partial_paths import PartialPath, PartialPaths
from trustgraph.solvers.heuristic.subnetwork import Subnetwork

_Detours = tuple[PartialPaths, ...]


def forward_search(subnetwork: Subnetwork, balanced: PartialPaths, *greedy: PartialPaths) -> None:
    """Search by utility, and take a link only if the backward searches' paths can complete it to a feasible path."""
    # A kernel is compiled for one length of tuple, so H_OSTP passes three that are not used.
    _search(subnetwork, Tree.over(subnetwork), balanced, greedy or (balanced,) * 3, len(greedy))


@kernel
def _search(subnetwork: Subnetwork, tree: Tree, balanced: PartialPaths, detours: _Detours, count: int) -> None:
    arcs = subnetwork.outgoing
    start_search(subnetwork, tree, subnetwork.source)
    while settle(subnetwork, tree):
        here = latest(tree)
        paths.write_nodes(subnetwork, tree.partials, here)
        for arc in paths.scan_arcs(subnetwork, arcs, here):
            partial = paths.follow(subnetwork, here, here.node, arcs, arc)
            cost = -paths.utility_of(subnetwork, partial)
            if partial.node == subnetwork.target:
                paths.offer_path(subnetwork, partial)
            elif (
                paths.within_hop_limit(subnetwork, partial)
                and improves(tree, partial, cost)
                and _can_complete(subnetwork, partial, balanced, detours, count)
            ):
                keep(subnetwork, tree, partial, cost)


@helper
def _can_complete(
    subnetwork: Subnetwork, partial: PartialPath, balanced: PartialPaths, detours: _Detours, count: int
) -> bool:
    """Whether any foreseen path is feasible.

    H_OSTP foresees only the balanced path. MFPB-HOSTP also follows each detour for some links first: with all of them
    that is a greedy path, and with fewer the paper's composite backward local path.
    """
    if foresee(subnetwork, partial, balanced, 0, balanced)[1]:
        return True
    for detour in range(count):
        for links in range(1, detours[detour][partial.node].hops + 1):
            if foresee(subnetwork, partial, detours[detour], links, balanced)[1]:
                return True
    return False
