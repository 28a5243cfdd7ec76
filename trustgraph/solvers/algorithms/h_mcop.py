"""H_MCOP (Korkmaz and Krunz 2001), for Quality of Trust, as Liu, Wang and Orgun (2010) use it for comparison."""

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Mask
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.backward_search import LEAST_SLACK_USED, backward_search, foresee, offer_backward_path
from trustgraph.solvers.heuristic.best_first import Tree, improves, keep, latest, settle, start_search
from trustgraph.solvers.heuristic.partial_paths import PartialPath, PartialPaths
from trustgraph.solvers.heuristic.subnetwork import Subnetwork, run_heuristic
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.qot import slack_used

# The higher it is, the more the tightest constraint decides. With this one, a constraint of 1 does not yet overflow.
_LAMBDA = 25
_UNKNOWN = 1e302
"""The g of a partial path whose end has no way to the target: more than any other."""


def search(problem: Problem) -> Search:
    """Search backwards by the sum of the shares of slack used, then forwards by g, the sum of their λth powers.

    The forward search measures g on the whole foreseen path. Of two partial paths to a node it prefers the one of
    higher utility if that one's foreseen path is feasible, and otherwise the one of lower g.
    O(m · (log n + max_hops²)).
    """
    return run_heuristic(problem, _run)


def _run(subnetwork: Subnetwork) -> None:
    guide = backward_search(subnetwork, LEAST_SLACK_USED)
    offer_backward_path(subnetwork, guide)
    _look_ahead(subnetwork, Tree.over(subnetwork), guide, np.zeros(len(guide), np.bool_))


@kernel
def _look_ahead(subnetwork: Subnetwork, tree: Tree, guide: PartialPaths, promising: Mask) -> None:
    """``promising`` records, for each node's partial path, whether its foreseen path is feasible."""
    arcs = subnetwork.outgoing
    start_search(subnetwork, tree, subnetwork.source)
    while settle(subnetwork, tree):
        here = latest(tree)
        paths.write_nodes(subnetwork, tree.partials, here)
        for arc in paths.scan_arcs(subnetwork, arcs, here):
            partial = paths.follow(subnetwork, here, here.node, arcs, arc)
            if partial.node == subnetwork.target:
                paths.offer_path(subnetwork, partial)
            elif paths.within_hop_limit(subnetwork, partial) and not tree.settled[partial.node]:
                foreseen, possible = foresee(subnetwork, partial, guide, 0, guide)
                cost = _g(subnetwork, foreseen)
                if _preferred(subnetwork, tree, partial, cost, possible, promising[partial.node]):
                    keep(subnetwork, tree, partial, cost)
                    promising[partial.node] = possible


@helper
def _g(subnetwork: Subnetwork, foreseen: PartialPath) -> float:
    if foreseen.node != subnetwork.target:
        return _UNKNOWN
    used = slack_used(subnetwork.terms, paths.qualities(subnetwork, foreseen))
    return used.trust**_LAMBDA + used.intimacy**_LAMBDA + used.role**_LAMBDA


@helper
def _preferred(
    subnetwork: Subnetwork, tree: Tree, new: PartialPath, cost: float, new_possible: bool, old_possible: bool
) -> bool:
    old = paths.load(tree.partials, new.node)
    if old.hops > 0:
        gain = paths.utility_of(subnetwork, new) - paths.utility_of(subnetwork, old)
        if gain > 0 and new_possible:
            return True
        if gain < 0 and old_possible:
            return False
    return improves(tree, new, cost)
