"""Paths from one end of the subnetwork that may not have reached the other. The papers call them local paths.

Stored partial paths lie in an array, and each points to the one that it extends.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.query import QoT
from trustgraph.solvers.heuristic.subnetwork import Subnetwork
from trustgraph.solvers.search.qot import Arcs, feasible, utility
from trustgraph.solvers.search.timer import scan
from trustgraph.solvers.search.top_k import offer, rounded

PartialPaths = NDArray[Any]


class PartialPath(NamedTuple):
    node: int
    """Where it ends."""
    hops: int
    parent: int
    """Where the partial path that is one link shorter is stored."""
    link_trust: float
    link_intimacy: float
    """With the one before: of its last link."""
    trust: float
    intimacy: float
    role_sum: float


_RECORD = np.dtype(
    [(name, "i4" if kind is int else "f8") for name, kind in PartialPath.__annotations__.items()], align=True
)


def allocate(*shape: int) -> PartialPaths:
    return np.zeros(shape, _RECORD)


@helper
def start_at(node: int) -> PartialPath:
    return PartialPath(node + 0, 0, 0, 1.0, 1.0, 1.0, 1.0, 0.0)


@helper
def load(partials: PartialPaths, place: int) -> PartialPath:
    at = partials[place]
    # Adding 0 widens an integer, so that all partial paths have one type.
    return PartialPath(
        at.node + 0, at.hops + 0, at.parent + 0, at.link_trust, at.link_intimacy, at.trust, at.intimacy, at.role_sum
    )


@helper
def store(partials: PartialPaths, place: int, partial: PartialPath) -> None:
    at = partials[place]
    at.node, at.hops, at.parent, at.link_trust, at.link_intimacy, at.trust, at.intimacy, at.role_sum = partial


@helper
def extend(
    subnetwork: Subnetwork, partial: PartialPath, place: int, node: int, trust: float, intimacy: float
) -> PartialPath:
    """The partial path that is stored at ``place``, with one more link."""
    totals = partial.trust * trust, partial.intimacy * intimacy, partial.role_sum + subnetwork.role[node]
    return PartialPath(node + 0, partial.hops + 1, place + 0, trust, intimacy, totals[0], totals[1], totals[2])


@helper
def scan_arcs(subnetwork: Subnetwork, arcs: Arcs, partial: PartialPath) -> range:
    """The arcs at a partial path's end, which counts as scanned."""
    first, end = arcs.start[partial.node], arcs.start[partial.node + 1]
    scan(subnetwork.timer, end - first)
    return range(first, end)


@helper
def follow(subnetwork: Subnetwork, partial: PartialPath, place: int, arcs: Arcs, arc: int) -> PartialPath:
    return extend(subnetwork, partial, place, arcs.node[arc], arcs.trust[arc], arcs.intimacy[arc])


@helper
def is_complete(subnetwork: Subnetwork, partial: PartialPath) -> bool:
    return partial.hops > 0 and (partial.node == subnetwork.source or partial.node == subnetwork.target)


@helper
def qualities(subnetwork: Subnetwork, partial: PartialPath) -> QoT:
    """Of a partial path with at least one link. Its last node counts as an intermediary, unless it is an end."""
    intermediaries = partial.hops - 1 if is_complete(subnetwork, partial) else partial.hops
    role = partial.role_sum / intermediaries if intermediaries else 1.0
    return QoT(partial.trust, partial.intimacy / subnetwork.terms.decay[partial.hops], role)


@helper
def utility_of(subnetwork: Subnetwork, partial: PartialPath) -> float:
    return utility(subnetwork.terms, qualities(subnetwork, partial))


@helper
def within_hop_limit(subnetwork: Subnetwork, partial: PartialPath) -> bool:
    """Whether a partial path from the source can still reach the target within the hop limit."""
    return bool(partial.hops + subnetwork.to_target[partial.node] <= subnetwork.terms.max_hops)


@helper
def breaks_constraint(subnetwork: Subnetwork, partial: PartialPath) -> bool:
    """Whether a partial path has broken a constraint that no further link can repair."""
    value, floors = qualities(subnetwork, partial), subnetwork.terms.floors
    return value.trust < floors.trust or value.intimacy < floors.intimacy


@helper
def write_nodes(subnetwork: Subnetwork, partials: PartialPaths, partial: PartialPath) -> None:
    """Write a partial path from the source into ``subnetwork.path``."""
    subnetwork.path[partial.hops], place = partial.node, partial.parent
    for position in range(partial.hops - 1, -1, -1):
        subnetwork.path[position], place = partials[place].node, partials[place].parent


@helper
def offer_path(subnetwork: Subnetwork, partial: PartialPath) -> None:
    """Offer a partial path that has reached the target, if it is feasible. Call `write_nodes` first."""
    if feasible(subnetwork.terms, qualities(subnetwork, partial)):
        subnetwork.path[partial.hops] = partial.node
        offer(subnetwork.top_k, rounded(utility_of(subnetwork, partial)), partial.hops, subnetwork.path)
