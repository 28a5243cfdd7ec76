"""MCSP_K (Yu, Zhang and Lin 2007), from the outline that Liu, Wang and Orgun (2010) give of it."""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.partial_paths import PartialPath, PartialPaths
from trustgraph.solvers.heuristic.subnetwork import Subnetwork, run_heuristic
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.qot import delta
from trustgraph.solvers.search.timer import stopped
from trustgraph.solvers.search.top_k import visits

_CANDIDATES = 15


class _Kept(NamedTuple):
    """A row for each node: its partial paths, in the order of their δ."""

    partials: PartialPaths
    delta: Floats
    size: Indices


def search(problem: Problem) -> Search:
    """Extend partial paths a hop at a time, and keep at each node the K that are furthest from breaking a constraint.

    With K large enough it tries every path. O(m · K² · max_hops).
    """
    return run_heuristic(problem, lambda subnetwork: _run(subnetwork, problem.query.candidates or _CANDIDATES))


def _run(subnetwork: Subnetwork, candidates: int) -> None:
    shape = len(subnetwork.role), candidates
    kept = _Kept(paths.allocate(*shape), np.empty(shape), np.zeros(shape[0], np.int32))
    # A partial path can lose its place at a node while longer ones still point to it, so those extended are copied out.
    extended, first = paths.allocate(1), 0
    extended[0] = (subnetwork.source, 0, 0, 1.0, 1.0, 1.0, 1.0, 0.0)
    for hops in range(1, subnetwork.terms.max_hops + 1):
        _extend_all(subnetwork, extended, first, kept)
        first, latest = len(extended), kept.partials[kept.partials["hops"] == hops]
        extended = np.concatenate([extended, latest], dtype=extended.dtype)


@kernel
def _extend_all(subnetwork: Subnetwork, extended: PartialPaths, first: int, kept: _Kept) -> None:
    arcs = subnetwork.outgoing
    for place in range(first, len(extended)):
        here = paths.load(extended, place)
        paths.write_nodes(subnetwork, extended, here)
        if stopped(subnetwork.timer):
            return
        for arc in paths.scan_arcs(subnetwork, arcs, here):
            partial = paths.follow(subnetwork, here, place, arcs, arc)
            if partial.node == subnetwork.target:
                paths.offer_path(subnetwork, partial)
            elif (
                paths.within_hop_limit(subnetwork, partial)
                and not paths.breaks_constraint(subnetwork, partial)
                and not visits(subnetwork.path, here.hops, partial.node)
            ):
                _insert(kept, partial, delta(subnetwork.terms, paths.qualities(subnetwork, partial)))


@helper
def _insert(kept: _Kept, partial: PartialPath, cost: float) -> None:
    partials, costs, place = kept.partials[partial.node], kept.delta[partial.node], kept.size[partial.node] + 0
    if place < len(costs):
        kept.size[partial.node] += 1
    elif cost < costs[-1]:
        place -= 1
    else:
        return
    while place > 0 and cost < costs[place - 1]:
        partials[place], costs[place] = partials[place - 1], costs[place - 1]
        place -= 1
    paths.store(partials, place, partial)
    costs[place] = cost
