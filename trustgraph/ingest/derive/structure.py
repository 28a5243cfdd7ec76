"""What the shape of a network says about its links and participants."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.compiled import kernel
from trustgraph.model.network import Floats, Indices, Mask, packed

Pairs = NDArray[np.int64]

_BLOCK_BITS = 16
_DAMPING = 0.85
_PAGERANK_ROUNDS = 200
_PAGERANK_TOLERANCE = 1e-12
_HALF_INTIMACY_AT = 5


class Structure:
    """The neighbourhood of each of a network's statements."""

    def __init__(self, size: int, pairs: Pairs, contact: Floats) -> None:
        """``pairs`` are as `Links.pairs` makes them, each with the amount of good contact that it stands for."""
        self._size, self._pairs, self._contact = size, pairs, contact

    @cached_property
    def shared_neighbours(self) -> Indices:
        """How many participants are linked, in any direction and with any sign, to both ends."""
        edges, place, _ = self._edges
        lower, higher = ends(edges)
        start = np.zeros(self._size + 1, np.int32)
        np.cumsum(np.bincount(lower, minlength=self._size), out=start[1:])
        counts = np.zeros(len(edges), np.int32)
        _count_triangles(start, higher, np.full(self._size, -1, np.int32), counts)
        shared: Indices = counts[place]
        return shared

    def intimacy(self) -> Floats:
        edges, place, upwards = self._edges
        # Of a pair that has a statement of each kind, the larger contact counts.
        contact = np.zeros((len(edges), 2))
        np.maximum.at(contact.reshape(-1), 2 * place + upwards, self._contact)
        return intimacy_from(np.minimum(contact[:, 0], contact[:, 1])[place], self.shared_neighbours)

    @cached_property
    def _edges(self) -> tuple[Pairs, Indices, Mask]:
        """The linked pairs, whatever their direction, with participants numbered from the least linked to the most.

        Also each statement's place among them, and whether it points to the more linked end.
        """
        source, target = ends(self._pairs)
        degree = np.bincount(source, minlength=self._size) + np.bincount(target, minlength=self._size)
        rank = np.empty(self._size, np.int32)
        rank[degree.argsort()] = np.arange(self._size)
        source, target = rank[source], rank[target]
        pairs = packed(np.minimum(source, target), np.maximum(source, target))
        order = pairs.argsort()
        pairs, place, first = pairs[order], np.empty(len(order), np.int32), np.ones(len(order), np.bool_)
        first[1:] = pairs[1:] != pairs[:-1]
        place[order] = first.cumsum(dtype=np.int32) - 1
        return pairs[first], place, source < target


def intimacy_from(mutual_contact: Floats, shared_neighbours: Indices) -> Floats:
    evidence: Floats = 1 + 2 * mutual_contact + shared_neighbours
    return evidence / (evidence + _HALF_INTIMACY_AT)


def ends(pairs: Pairs) -> tuple[Indices, Indices]:
    return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)


def reversed_pairs(pairs: Pairs) -> Pairs:
    return (pairs & 0xFFFFFFFF) << 32 | pairs >> 32


@kernel
def _count_triangles(start: Indices, higher: Indices, edge_to: Indices, counts: Indices) -> None:
    """Find each triangle once, from its least linked corner. A hub has few neighbours above it to go through."""
    for node in range(len(edge_to)):
        first, end = start[node], start[node + 1]
        for edge in range(first, end):
            edge_to[higher[edge]] = edge
        for edge in range(first, end - 1):
            other = higher[edge]
            for onward in range(start[other], start[other + 1]):
                closing = edge_to[np.uint32(higher[onward])]
                # Marks that earlier nodes left are all below this node's first edge.
                if closing >= first:
                    counts[edge] += 1
                    counts[onward] += 1
                    counts[closing] += 1


@kernel
def _pass_on(source: Indices, target: Indices, share: Floats, passed: Floats) -> None:
    for link in range(len(source)):
        passed[np.uint32(target[link])] += share[np.uint32(source[link])]


def _in_blocks(pairs: Pairs) -> tuple[Indices, Indices]:
    """The ends of the distinct pairs: by blocks of targets, and by source within each.

    A pass over them then writes to one block at a time, which stays in the processor's cache however large the network.
    """
    source, target, within = pairs >> 32, pairs & 0xFFFFFFFF, (1 << _BLOCK_BITS) - 1
    # Sorting is many times faster here than the hash table of np.unique.
    keys = np.sort((target & ~within) << 32 | source << _BLOCK_BITS | target & within)
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return (keys >> _BLOCK_BITS & 0xFFFFFFFF).astype(np.int32), (keys >> 32 & ~within | keys & within).astype(np.int32)


def ranked_pagerank(size: int, pairs: Pairs) -> Floats:
    """Each participant's rank by PageRank, divided by their number: 1 for the highest. Ties share their mean rank."""
    source, target = _in_blocks(pairs)
    degree = np.bincount(source, minlength=size)
    rank = np.full(size, 1 / size)
    for _ in range(_PAGERANK_ROUNDS):
        passed = np.zeros(size)
        _pass_on(source, target, rank / np.maximum(degree, 1), passed)
        passed *= _DAMPING
        rank, last = passed + (1 - passed.sum()) / size, rank
        if np.abs(rank - last).sum() < _PAGERANK_TOLERANCE:
            break
    # Rounded, so that the order of a sum cannot part equals.
    return np.asarray(pd.Series(np.round(rank * size, 9)).rank(pct=True), np.float64)
