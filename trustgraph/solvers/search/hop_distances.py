"""Hop distances from one end of a search, found only as far as they have proved to be worth finding.

Under a tight hop limit, most of a search's labels have wandered too far to reach the other end in time. The distances
from that end tell which.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.network import Indices

_SIZE, _FRONTIER, _RADIUS, _FRONTIER_LINKS, _CREDIT = range(5)
_LINKS_FOR_ONE = 2
"""A breadth-first step is cheap, so it may look at this many links for each that the search has looked at."""


class HopDistances(NamedTuple):
    mark: NDArray[np.int8]
    """For each node: 1 more than its distance, or 0 if that is not known yet."""
    members: Indices
    state: NDArray[np.int64]

    @classmethod
    def of(cls, nodes: int) -> "HopDistances":
        return cls(np.zeros(nodes, np.int8), np.empty(nodes, np.int32), np.zeros(5, np.int64))


@helper
def restart(distances: HopDistances, radius: int) -> None:
    """Forget all distances. The nodes at distance ``radius`` are then given to `add_node`."""
    for node in distances.members[: distances.state[_SIZE]]:
        distances.mark[node] = 0
    for field in range(len(distances.state)):
        distances.state[field] = 0
    distances.state[_RADIUS] = radius


@helper
def add_node(distances: HopDistances, start: Indices, node: int) -> None:
    distances.mark[node] = distances.state[_RADIUS] + 1
    distances.members[distances.state[_SIZE]] = node
    distances.state[_SIZE] += 1
    distances.state[_FRONTIER_LINKS] += start[node + 1] - start[node]


@helper
def at_least(distances: HopDistances, node: int) -> int:
    """A distance that the node's is not below."""
    return int(distances.mark[node] - 1 if distances.mark[node] else distances.state[_RADIUS] + 1)


@helper
def consider_growing(distances: HopDistances, start: Indices, neighbour: Indices, links: int, hops_left: int) -> None:
    """The search is to follow ``links`` links, and then has ``hops_left``. Add a level, if that helps and pays."""
    distances.state[_CREDIT] += _LINKS_FOR_ONE * links
    if distances.state[_RADIUS] + 1 != hops_left or distances.state[_FRONTIER_LINKS] > distances.state[_CREDIT]:
        return
    frontier = distances.members[distances.state[_FRONTIER] : distances.state[_SIZE]]
    distances.state[_FRONTIER], distances.state[_FRONTIER_LINKS] = distances.state[_SIZE], 0
    distances.state[_RADIUS] += 1
    for node in frontier:
        for other in neighbour[start[node] : start[node + 1]]:
            if not distances.mark[other]:
                add_node(distances, start, other)
