"""Which witnesses the source's trust cannot reach once some participants are taken out."""

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.model.network import Adjacency, Floats, Indices, Mask

_FAR = -1


def cut_off(arcs: Adjacency, source: int, hops: int, blocked: Mask, witnesses: Indices, shares: Floats) -> Floats:
    """The ``shares`` of the witnesses who are not within ``hops`` links; none, unless they add up to over a half.

    A breadth-first search, which mostly ends early, as the highest-weighted witnesses are near. O(m) at worst.
    """
    share = np.zeros(len(blocked))
    share[witnesses] = shares
    distance, queue = np.full((2, len(blocked)), _FAR, np.int32)
    if _search(arcs, source, hops, blocked, share, shares.sum() - share[source], distance, queue):
        return shares[:0]
    unreached: Mask = distance[witnesses] == _FAR
    return shares[unreached]


@kernel
def _search(
    arcs: Adjacency,
    source: int,
    hops: int,
    blocked: Mask,
    share: Floats,
    left: float,
    distance: Indices,
    queue: Indices,
) -> bool:
    """Whether the share that is ``left`` to reach comes down to a half."""
    distance[source], queue[0], done, count = 0, source, 0, 1
    while left > 0.5 and done < count and distance[queue[done]] < hops:
        here = queue[done]
        done += 1
        for node in arcs.node[arcs.start[here] : arcs.start[here + 1]]:
            if distance[node] == _FAR and not blocked[node]:
                distance[node], queue[count] = distance[here] + 1, node
                count += 1
                left -= share[node]
    return left <= 0.5
