"""The most trusted path from the source to everyone, under each hop limit at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.model.network import Adjacency, Floats, Indices, Mask

_NOBODY = -1
_GAIN = 1 + 1e-12
"""Products that differ only in the order of their factors tie, and ties go to fewer hops."""


class Hops(NamedTuple):
    """The links of several paths, a column an attribute."""

    path: Indices
    """The position of the link's path among them."""
    depth: Indices
    """Grows along a path."""
    tail: Indices
    head: Indices

    @classmethod
    def of(cls, paths: Sequence[Sequence[int]]) -> "Hops":
        rows = [
            (position, depth, path[depth], path[depth + 1])
            for position, path in enumerate(paths)
            for depth in range(len(path) - 1)
        ]
        return cls(*np.array(rows, np.int32).reshape(-1, 4).T)


class Tree(NamedTuple):
    source: int
    parent: Indices
    """By number of links less one, and participant. Set only where no shorter path is as good."""

    @classmethod
    def grow(cls, arcs: Adjacency, trust: Floats, source: int, hops: int, blocked: Mask) -> "Tree":
        """By the method of Bellman and Ford, in O(m · hops)."""
        parent = np.full((hops, len(blocked)), _NOBODY, np.int32)
        best, before = np.full((2, len(blocked)), -1.0)
        return cls(source, parent[: _grow(arcs, trust, source, blocked, best, before, parent)])

    def path(self, node: int, hops: int) -> list[int] | None:
        """The best path to ``node`` of at most ``hops`` links."""
        if node == self.source:
            return [node]
        hops = min(hops, len(self.parent))
        while hops and self.parent.item(hops - 1, node) == _NOBODY:
            hops -= 1
        path = [node]
        for layer in reversed(range(hops)):
            path.append(self.parent.item(layer, path[-1]))
        return path[::-1] if hops else None

    def paths(self, nodes: Indices, hops: int) -> Hops:
        """Like `path`, for many nodes at once. One that is out of reach has no links."""
        layers = min(hops, len(self.parent))
        tail, head = np.empty((2, layers, len(nodes)), np.int32)
        for layer in reversed(range(layers)):
            head[layer], tail[layer] = nodes, self.parent[layer, nodes]
            nodes = np.where(tail[layer] == _NOBODY, nodes, tail[layer])
        taken = tail != _NOBODY
        depth, path = np.array(taken.nonzero(), np.int32)
        return Hops(path, depth, tail[taken], head[taken])


@kernel
def _grow(
    arcs: Adjacency, trust: Floats, source: int, blocked: Mask, best: Floats, before: Floats, parent: Indices
) -> int:
    """Returns the number of layers in use."""
    best[source] = 1.0
    for layer in range(len(parent)):
        for node in range(len(best)):
            improved = parent[layer - 1, node] != _NOBODY if layer else node == source
            before[node] = best[node] if improved else -1.0
        grown = False
        for here in range(len(best)):
            if before[here] >= 0:
                for arc in range(arcs.start[here], arcs.start[here + 1]):
                    head, value = np.uint32(arcs.node[arc]), before[here] * trust[np.uint32(arcs.row[arc])]
                    if value > best[head] * _GAIN and not blocked[head]:
                        best[head], parent[layer, head], grown = value, here, True
        if not grown:
            return layer
    return len(parent)
