"""Hop distances from one end of a search, found only as far as they have proved to be worth finding.

Under a tight hop limit, most of a search's labels have wandered too far to reach the other end in time. A ball around
that end tells which.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.network import Indices

_SIZE, _RIM, _RADIUS, _RIM_LINKS, _CREDIT = range(5)
_LINKS_FOR_ONE = 2
"""A breadth-first step is cheap, so it may look at this many links for each that the search has looked at."""


class Ball(NamedTuple):
    mark: NDArray[np.int8]
    """For each node: 1 more than its distance, or 0 outside the ball."""
    members: Indices
    state: NDArray[np.int64]

    @classmethod
    def of(cls, nodes: int) -> "Ball":
        return cls(np.zeros(nodes, np.int8), np.empty(nodes, np.int32), np.zeros(5, np.int64))


@helper
def restart(ball: Ball, radius: int) -> None:
    """Empty the ball. Its nodes at that distance are to be given to `admit`."""
    for node in ball.members[: ball.state[_SIZE]]:
        ball.mark[node] = 0
    for field in range(len(ball.state)):
        ball.state[field] = 0
    ball.state[_RADIUS] = radius


@helper
def admit(ball: Ball, start: Indices, node: int) -> None:
    ball.mark[node] = ball.state[_RADIUS] + 1
    ball.members[ball.state[_SIZE]] = node
    ball.state[_SIZE] += 1
    ball.state[_RIM_LINKS] += start[node + 1] - start[node]


@helper
def at_least(ball: Ball, node: int) -> int:
    """A distance that the node's is not below."""
    return int(ball.mark[node] - 1 if ball.mark[node] else ball.state[_RADIUS] + 1)


@helper
def consider_growing(ball: Ball, start: Indices, neighbour: Indices, links: int, hops_left: int) -> None:
    """The search is to follow ``links`` links, and then has ``hops_left``. Add a level, if that helps and pays."""
    ball.state[_CREDIT] += _LINKS_FOR_ONE * links
    if ball.state[_RADIUS] + 1 != hops_left or ball.state[_RIM_LINKS] > ball.state[_CREDIT]:
        return
    rim = ball.members[ball.state[_RIM] : ball.state[_SIZE]]
    ball.state[_RIM], ball.state[_RIM_LINKS] = ball.state[_SIZE], 0
    ball.state[_RADIUS] += 1
    for node in rim:
        for other in neighbour[start[node] : start[node + 1]]:
            if not ball.mark[other]:
                admit(ball, start, other)
