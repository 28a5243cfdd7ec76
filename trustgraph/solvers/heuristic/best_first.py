"""A best-first search that keeps one partial path at each node: Dijkstra's algorithm, with any cost."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices, Mask
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.partial_paths import PartialPath, PartialPaths
from trustgraph.solvers.heuristic.subnetwork import Subnetwork
from trustgraph.solvers.search.timer import stopped
from trustgraph.solvers.search.top_k import rounded

_ENTRY = np.dtype([("cost", "f8"), ("node", "i8")])


class Tree(NamedTuple):
    partials: PartialPaths
    """By node. One of no hops means that the node is the root, or was not reached."""
    cost: Floats
    settled: Mask
    queue: NDArray[Any]
    """A binary heap, from place 1. An entry whose node has got another cost since is passed over."""
    size: Indices
    latest: Indices
    """The node that was settled last."""

    @classmethod
    def over(cls, subnetwork: Subnetwork) -> "Tree":
        nodes, links = len(subnetwork.role), len(subnetwork.outgoing.node)
        queue = np.empty(links + 2, _ENTRY)
        return cls(
            paths.allocate(nodes), np.zeros(nodes), np.zeros(nodes, np.bool_), queue, *np.zeros((2, 1), np.int32)
        )


@helper
def start_search(subnetwork: Subnetwork, tree: Tree, root: int) -> None:
    keep(subnetwork, tree, paths.start_at(root), 0.0)


@helper
def improves(tree: Tree, partial: PartialPath, cost: float) -> bool:
    """Whether a partial path would be its node's first, or cheaper than the one there, or as cheap and shorter."""
    if tree.settled[partial.node]:
        return False
    hops = tree.partials[partial.node].hops
    return bool(hops == 0 or (rounded(cost), partial.hops) < (rounded(tree.cost[partial.node]), hops))


@helper
def keep(subnetwork: Subnetwork, tree: Tree, partial: PartialPath, cost: float) -> None:
    """Make a partial path its node's own."""
    paths.store(tree.partials, partial.node, partial)
    tree.cost[partial.node] = cost
    # The far end is never settled. Role is a mean, so a partial path that comes later can still be better.
    if paths.is_complete(subnetwork, partial):
        return
    tree.size[0] += 1
    place = tree.size[0] + 0
    while place > 1 and _before(cost, partial.node, tree.queue[place // 2]):
        tree.queue[place] = tree.queue[place // 2]
        place //= 2
    tree.queue[place].cost, tree.queue[place].node = cost, partial.node


@helper
def settle(subnetwork: Subnetwork, tree: Tree) -> bool:
    """Fix the partial path of the cheapest node that is not yet settled, if any. It becomes the `latest`."""
    while tree.size[0] > 0 and not stopped(subnetwork.timer):
        cost, node = tree.queue[1].cost, tree.queue[1].node
        _pop(tree)
        if cost == tree.cost[node] and not tree.settled[node]:
            tree.settled[node], tree.latest[0] = True, node
            return True
    return False


@helper
def latest(tree: Tree) -> PartialPath:
    return paths.load(tree.partials, tree.latest[0])


@helper
def _pop(tree: Tree) -> None:
    last = tree.queue[tree.size[0]]
    tree.size[0] -= 1
    place, size = 1, tree.size[0]
    while 2 * place <= size:
        child = 2 * place
        if child < size and _before(tree.queue[child + 1].cost, tree.queue[child + 1].node, tree.queue[child]):
            child += 1
        if _before(last.cost, last.node, tree.queue[child]):
            break
        tree.queue[place] = tree.queue[child]
        place = child
    tree.queue[place] = last


@helper
def _before(cost: float, node: int, entry: Any) -> bool:
    return bool(cost < entry.cost or (cost == entry.cost and node < entry.node))
