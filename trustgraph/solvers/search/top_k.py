"""The best paths so far, in the one order that every algorithm uses.

Paths are ordered by score, then by fewer hops, then by their participants' names. Scores are rounded to about ten
digits first, so that products which differ only in the order of their factors tie.
"""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper
from trustgraph.model.network import Floats, Indices

_SPLITTER = 2.0**19 + 1
_ROUNDING_ERROR = 1 + 1e-14
_EMPTY = -1.0


class TopK(NamedTuple):
    score: Floats
    hops: Indices
    nodes: Indices
    """A row for each place."""

    @classmethod
    def of(cls, places: int, max_hops: int) -> "TopK":
        return cls(np.full(places, _EMPTY), np.zeros(places, np.int32), np.empty((places, max_hops + 1), np.int32))

    def paths(self) -> list[list[int]]:
        return [row[: hops + 1] for row, hops in zip(self.nodes.tolist(), self.hops.tolist(), strict=True) if hops]


@helper
def rounded(score: float) -> float:
    """The nearest number with 34 significant bits (Veltkamp's splitting)."""
    spread = score * _SPLITTER
    return spread - (spread - score)


@helper
def ceiling(bound: float) -> float:
    """The highest rounded score of a path under ``bound``, in whatever order its values are combined."""
    return rounded(bound * _ROUNDING_ERROR)


@helper
def visits(path: Indices, hops: int, node: int) -> bool:
    """Whether one of the first ``hops`` links of a path leads to ``node``."""
    found = False
    for position in range(1, hops + 1):
        found |= path[position] == node
    return found


@helper
def score_to_beat(top_k: TopK) -> float:
    """The last place's score; negative while that place is empty."""
    return float(top_k.score[-1])


@helper
def may_enter(top_k: TopK, score: float, hops: int, start: Indices, known: int) -> bool:
    """Whether a path of that rounded score and length, whose first ``known`` nodes are in ``start``, could get on."""
    return _compare(top_k, len(top_k.score) - 1, score, hops, start, known) >= 0


@helper
def offer(top_k: TopK, score: float, hops: int, path: Indices) -> None:
    """Give a whole path, with its rounded score, the place that it earns, unless it has it already."""
    offer_from(top_k, 0, score, hops, path)


@helper
def offer_from(top_k: TopK, highest: int, score: float, hops: int, path: Indices) -> None:
    """Like `offer`, where the places above ``highest`` are decided."""
    place = len(top_k.score)
    while place > highest:
        order = _compare(top_k, place - 1, score, hops, path, hops + 1)
        if order == 0:
            return
        if order < 0:
            break
        place -= 1
    if place < len(top_k.score):
        for lower in range(len(top_k.score) - 1, place, -1):
            put(top_k, lower, top_k.score[lower - 1], top_k.hops[lower - 1], top_k.nodes[lower - 1])
        put(top_k, place, score, hops, path)


@helper
def _compare(top_k: TopK, place: int, score: float, hops: int, path: Indices, known: int) -> int:
    """Positive if the path comes before the one at ``place``, negative if after, 0 if alike as far as known."""
    if score != top_k.score[place]:
        return 1 if score > top_k.score[place] else -1
    if hops != top_k.hops[place]:
        return 1 if hops < top_k.hops[place] else -1
    for position in range(known):
        if path[position] != top_k.nodes[place, position]:
            return 1 if path[position] < top_k.nodes[place, position] else -1
    return 0


@helper
def put(top_k: TopK, place: int, score: float, hops: int, path: Indices) -> None:
    top_k.score[place] = score
    top_k.hops[place] = hops
    for position in range(hops + 1):
        top_k.nodes[place, position] = path[position]
