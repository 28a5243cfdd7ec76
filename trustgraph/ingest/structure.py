"""What the shape of a network says about its links and participants."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.compiled import kernel
from trustgraph.model.network import Floats, Indices, group

Pairs = NDArray[np.int64]

_DAMPING = 0.85
_PAGERANK_ROUNDS = 200
_PAGERANK_TOLERANCE = 1e-12
_HALF_INTIMACY_AT = 5


class Structure:
    """The distinct linked pairs of a network, each with the amount of good contact that it stands for."""

    def __init__(self, size: int, pairs: Pairs, contact: Floats) -> None:
        """``pairs`` are as `Links.pairs` makes them. Of a repeated one, the largest ``contact`` counts."""
        self._size = size
        self._pairs, position = np.unique(pairs, return_inverse=True)
        self._contact = np.zeros(len(self._pairs))
        np.maximum.at(self._contact, position, contact)

    def shared_neighbours(self, pairs: Pairs) -> Indices:
        """How many participants are linked, in any direction and with any sign, to both ends."""
        return self._shared[np.searchsorted(self._pairs, pairs)]

    def intimacy(self, pairs: Pairs) -> Floats:
        """e / (e + 5), where e = 1 + twice the contact that went both ways + shared neighbours."""
        back = np.minimum(np.searchsorted(self._pairs, _reversed(pairs)), len(self._pairs) - 1)
        returned = np.where(self._pairs[back] == _reversed(pairs), self._contact[back], 0)
        mutual = np.minimum(self._contact[np.searchsorted(self._pairs, pairs)], returned)
        evidence: Floats = 1 + 2 * mutual + self.shared_neighbours(pairs)
        return evidence / (evidence + _HALF_INTIMACY_AT)

    @cached_property
    def _shared(self) -> Indices:
        undirected = np.unique(np.concatenate([self._pairs, _reversed(self._pairs)]))
        start, neighbour, _ = group(*ends(undirected), self._size)
        counts = np.zeros(len(undirected), np.int32)
        _count_shared(start, neighbour, np.full(self._size, -1, np.int32), counts)
        one_way, other_way = (
            counts[np.searchsorted(undirected, each)] for each in (self._pairs, _reversed(self._pairs))
        )
        shared: Indices = np.maximum(one_way, other_way)
        return shared


def ends(pairs: Pairs) -> tuple[Indices, Indices]:
    return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)


def _reversed(pairs: Pairs) -> Pairs:
    return (pairs & 0xFFFFFFFF) << 32 | pairs >> 32


@kernel
def _count_shared(start: Indices, neighbour: Indices, marked_by: Indices, counts: Indices) -> None:
    """Count for each link from its busier end only, so that a hub's list is walked once and not once a neighbour."""
    for node in range(len(marked_by)):
        for other in neighbour[start[node] : start[node + 1]]:
            marked_by[other] = node
        for arc in range(start[node], start[node + 1]):
            other = neighbour[arc]
            if start[other + 1] - start[other] <= start[node + 1] - start[node]:
                for third in neighbour[start[other] : start[other + 1]]:
                    counts[arc] += marked_by[third] == node


def ranked_pagerank(size: int, pairs: Pairs) -> Floats:
    """Each participant's rank by PageRank, divided by their number: 1 for the highest. Ties share their mean rank."""
    source, target = ends(np.unique(pairs))
    degree = np.bincount(source, minlength=size)
    rank = np.full(size, 1 / size)
    for _ in range(_PAGERANK_ROUNDS):
        passed = _DAMPING * np.bincount(target, (rank / np.maximum(degree, 1))[source], minlength=size)
        rank, last = passed + (1 - passed.sum()) / size, rank
        if np.abs(rank - last).sum() < _PAGERANK_TOLERANCE:
            break
    # Rounded, so that the order of a sum cannot part equals.
    return np.asarray(pd.Series(np.round(rank * size, 9)).rank(pct=True), np.float64)
