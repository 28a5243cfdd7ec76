"""A best-first search that keeps one trail at each node: Dijkstra's algorithm, with any cost."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices, Mask
from trustgraph.solvers.heuristic.corridor import Corridor
from trustgraph.solvers.heuristic.trails import Trail, Trails, is_whole, load, room_for, start_at, store
from trustgraph.solvers.meter import stopped
from trustgraph.solvers.podium import rounded

_ENTRY = np.dtype([("cost", "f8"), ("node", "i8")])


class Tree(NamedTuple):
    trails: Trails
    """By node. One of no hops means that the node is the root, or was not reached."""
    cost: Floats
    settled: Mask
    queue: NDArray[Any]
    """A binary heap, from place 1. An entry whose node has got another cost since is passed over."""
    size: Indices
    latest: Indices
    """The node that was settled last."""

    @classmethod
    def over(cls, corridor: Corridor) -> "Tree":
        nodes, links = len(corridor.role), len(corridor.outgoing.node)
        queue = np.empty(links + 2, _ENTRY)
        return cls(room_for(nodes), np.zeros(nodes), np.zeros(nodes, np.bool_), queue, *np.zeros((2, 1), np.int32))


@helper
def plant(corridor: Corridor, tree: Tree, root: int) -> None:
    keep(corridor, tree, start_at(root), 0.0)


@helper
def improves(tree: Tree, trail: Trail, cost: float) -> bool:
    """Whether a trail would be its node's first, or cheaper than the one there, or as cheap and shorter."""
    if tree.settled[trail.node]:
        return False
    hops = tree.trails[trail.node].hops
    return bool(hops == 0 or (rounded(cost), trail.hops) < (rounded(tree.cost[trail.node]), hops))


@helper
def keep(corridor: Corridor, tree: Tree, trail: Trail, cost: float) -> None:
    """Make a trail its node's own."""
    store(tree.trails, trail.node, trail)
    tree.cost[trail.node] = cost
    # The far end is never settled. Role is a mean, so a trail that comes later can still be better.
    if is_whole(corridor, trail):
        return
    tree.size[0] += 1
    place = tree.size[0] + 0
    while place > 1 and _before(cost, trail.node, tree.queue[place // 2]):
        tree.queue[place] = tree.queue[place // 2]
        place //= 2
    tree.queue[place].cost, tree.queue[place].node = cost, trail.node


@helper
def settle(corridor: Corridor, tree: Tree) -> bool:
    """Fix the trail of the cheapest node that is not yet settled, if any. It becomes the `latest`."""
    while tree.size[0] > 0 and not stopped(corridor.meter):
        cost, node = tree.queue[1].cost, tree.queue[1].node
        _pop(tree)
        if cost == tree.cost[node] and not tree.settled[node]:
            tree.settled[node], tree.latest[0] = True, node
            return True
    return False


@helper
def latest(tree: Tree) -> Trail:
    return load(tree.trails, tree.latest[0])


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
