"""H-SCAN, from the outline that Ma, Lu and Gan (2014) give of it: a K-best-first search."""

import math

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.model.network import Indices
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.best_first import Tree, improves, keep, latest, settle, start_search
from trustgraph.solvers.heuristic.subnetwork import Subnetwork, run_heuristic
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.timer import stopped

_CANDIDATES = math.ceil(20_000 / 7)
"""As in that paper, which shares 20,000 vertices among 7 hops."""


def search(problem: Problem) -> Search:
    """In each of ``max_hops`` rounds, expand the K open nodes whose partial paths have the highest utility.

    No node is expanded twice, so at most K · max_hops are scanned.
    """
    chosen = np.empty(problem.query.candidates or _CANDIDATES, np.int32)
    return run_heuristic(problem, lambda subnetwork: _scan(subnetwork, Tree.over(subnetwork), chosen))


@kernel
def _scan(subnetwork: Subnetwork, tree: Tree, chosen: Indices) -> None:
    arcs = subnetwork.outgoing
    start_search(subnetwork, tree, subnetwork.source)
    for _ in range(subnetwork.terms.max_hops):
        count = 0
        while count < len(chosen) and settle(subnetwork, tree):
            chosen[count] = latest(tree).node
            count += 1
        for place in chosen[:count]:
            if stopped(subnetwork.timer):
                return
            here = paths.load(tree.partials, place)
            paths.write_nodes(subnetwork, tree.partials, here)
            for arc in paths.scan_arcs(subnetwork, arcs, here):
                partial = paths.follow(subnetwork, here, place, arcs, arc)
                cost = -paths.utility_of(subnetwork, partial)
                if partial.node == subnetwork.target:
                    paths.offer_path(subnetwork, partial)
                elif (
                    paths.within_hop_limit(subnetwork, partial)
                    and not paths.breaks_constraint(subnetwork, partial)
                    and improves(tree, partial, cost)
                ):
                    keep(subnetwork, tree, partial, cost)
