"""One direction of a Dijkstra search under a hop limit.

A weaker path with fewer hops may be the only one that fits the limit, so a node has a label for each length at which
it is reached better than at every shorter one. Labels leave the queue by value, and then by fewer hops.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.model.network import Indices
from trustgraph.solvers.search.top_k import rounded

NONE = 0
"""Label 0 is never used, so zeroed memory means that there is no label."""

_LABEL = np.dtype(
    [("value", "f8"), ("node", "i4"), ("hops", "i4"), ("parent", "i4"), ("sibling", "i4"), ("place", "i4")], align=True
)
_ENTRY = np.dtype([("score", "f8"), ("hops", "i4"), ("label", "i4")], align=True)
_LABELS, _QUEUED = range(2)


class Labels(NamedTuple):
    label: NDArray[Any]
    """``parent`` is the label one hop nearer the start, ``sibling`` the node's next, ``place`` where it is queued."""
    first: Indices
    """For each node, the head of its list of labels."""
    queue: NDArray[Any]
    """A binary heap, from place 1."""
    tally: NDArray[np.int64]

    @classmethod
    def of(cls, nodes: int, max_hops: int) -> "Labels":
        # Memory that no search touches is never really allocated.
        room = nodes * max_hops + 2
        return cls(np.empty(room, _LABEL), np.zeros(nodes, np.int32), np.empty(room, _ENTRY), np.zeros(2, np.int64))


@helper
def clear(labels: Labels) -> None:
    """Forget the last search, in time proportional to its size rather than the network's."""
    for label in range(1, labels.tally[_LABELS] + 1):
        labels.first[labels.label[label].node] = NONE
    labels.tally[_LABELS] = labels.tally[_QUEUED] = 0


@helper
def queued(labels: Labels) -> int:
    return int(labels.tally[_QUEUED])


@helper
def peek(labels: Labels) -> Any:
    """The best label in the queue, which must not be empty."""
    return labels.label[labels.queue[1].label]


@helper
def dominated(labels: Labels, node: int, value: float, hops: int) -> bool:
    """Whether ``node`` is reached as well in fewer hops, or better in as many."""
    score = rounded(value)
    label = labels.first[node]
    while label != NONE:
        other = labels.label[label]
        if other.hops <= hops and (
            rounded(other.value) > score or (rounded(other.value) == score and other.hops < hops)
        ):
            return True
        label = other.sibling
    return False


@helper
def reach(labels: Labels, node: int, value: float, hops: int, parent: int, forward: bool) -> None:
    """Record a way to ``node`` that is not `dominated`. Of two that tie, the one first by names is kept."""
    label = labels.first[node]
    while label != NONE and labels.label[label].hops != hops:
        label = labels.label[label].sibling
    if label == NONE:
        label = _new_label(labels, node, hops)
    elif rounded(value) == rounded(labels.label[label].value) and not _precedes(
        labels, parent, labels.label[label].parent, forward
    ):
        return
    labels.label[label].value = value
    labels.label[label].parent = parent
    _rise(labels, labels.label[label].place, rounded(value), hops, label)


@helper
def pop(labels: Labels) -> int:
    """Take the best label from the queue."""
    best, size = labels.queue[1].label, labels.tally[_QUEUED] - 1
    labels.tally[_QUEUED] = size
    # The hole sinks to a leaf, and the heap's last entry rises from there.
    place = 1
    while 2 * place <= size:
        child = 2 * place
        if child < size and _before(labels.queue[child + 1].score, labels.queue[child + 1].hops, labels.queue[child]):
            child += 1
        _move(labels, child, place)
        place = child
    if size > 0:
        last = labels.queue[size + 1]
        _rise(labels, place, last.score, last.hops, last.label)
    return int(best)


@helper
def _new_label(labels: Labels, node: int, hops: int) -> int:
    labels.tally[_LABELS] += 1
    labels.tally[_QUEUED] += 1
    label = labels.tally[_LABELS]
    record = labels.label[label]
    record.node, record.hops, record.sibling, record.place = node, hops, labels.first[node], labels.tally[_QUEUED]
    labels.first[node] = label
    return int(label)


@helper
def _precedes(labels: Labels, one: int, other: int, forward: bool) -> bool:
    """Whether the path of label ``one`` comes before the equally long one of ``other``, read from the source."""
    earlier = False
    while one != other:
        earlier = labels.label[one].node < labels.label[other].node
        if not forward:
            break
        one, other = labels.label[one].parent, labels.label[other].parent
    return earlier


@helper
def _before(score: float, hops: int, entry: Any) -> bool:
    return bool(score > entry.score or (score == entry.score and hops < entry.hops))


@helper
def _rise(labels: Labels, place: int, score: float, hops: int, label: int) -> None:
    while place > 1 and _before(score, hops, labels.queue[place // 2]):
        _move(labels, place // 2, place)
        place //= 2
    entry = labels.queue[place]
    entry.score, entry.hops, entry.label = score, hops, label
    labels.label[label].place = place


@helper
def _move(labels: Labels, origin: int, place: int) -> None:
    labels.queue[place] = labels.queue[origin]
    labels.label[labels.queue[place].label].place = place
