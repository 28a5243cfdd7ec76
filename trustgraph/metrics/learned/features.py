"""What the trees are told about a pair. The pair's own rating, if there is one, is passed over.

Each kernel fills the columns from ``at``, and returns where the next group of `GROUPS` begins.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper, kernel
from trustgraph.metrics.learned.ratings import BINS, RatingGraph, Side
from trustgraph.model.network import Indices

Row = NDArray[np.float32]

_PROFILE, _LIKENESS, _TRIAD = 8 + BINS, 5, 7
GROUPS = {
    "source_gives": _PROFILE + _LIKENESS,
    "target_gets": _PROFILE + _LIKENESS,
    "source_gets": _PROFILE,
    "target_gives": _PROFILE,
    "reverse": 1,
    "fairness_goodness": 5,
    "triads": 4 * _TRIAD + 1,
    "paths": 6,
    "like_minded": 3,
}
"""The columns, in order, and how many each group has."""
WIDTH = sum(GROUPS.values())

_LIKENESS_FLOOR = 0.05
"""Keeps the weight of someone who is just as good as the other end finite."""
_DOUBT = 3
"""A mean surprise is shrunk as by so many ratings with none."""
_SHARPNESS = 8
"""The power of a rater's agreement with the source that is their weight, so that only the most alike count."""

# What the source has to do with each participant. It holds only while ``turn`` is the current one.
_NOTE = np.dtype(
    [
        ("turn", "i4"),
        *[(name, "f4") for name in ("gives", "gets", "near", "far", "agreement", "shared")],
        *[(name, "i1") for name in ("gives_negative", "gets_negative")],
    ],
    align=True,
)


def notes_for(size: int) -> NDArray[Any]:
    """Working memory for `features_of`, which may be used again."""
    return np.zeros(size + 1, _NOTE)


def features_of(graph: RatingGraph, source: Indices, target: Indices, notes: NDArray[Any]) -> Row:
    """A row for each pair. Pairs with one source should be next to each other, as they share most of the work."""
    rows = np.zeros((len(source), WIDTH), np.float32)
    _fill(graph, source.astype(np.int32), target.astype(np.int32), notes, rows)
    return rows


@kernel
def _fill(graph: RatingGraph, sources: Indices, targets: Indices, notes: NDArray[Any], rows: Row) -> None:
    noted, passed_over = -1, -1
    for place in range(len(sources)):
        source, target, row = sources[place], targets[place], rows[place]
        own = target if _rating(graph.given, source, target) >= 0 else -1
        if source != noted or own != passed_over:
            _take_notes(graph, source, own, notes)
            noted, passed_over = source, own
        reverse = _rating(graph.given, target, source)
        fairness, goodness = _fairness(graph, source, target), _goodness(graph, target, source)
        at = _profile(graph.given, source, target, row, 0)
        at = _likeness(graph, graph.given, source, target, goodness, reverse, row, at)
        at = _profile(graph.received, target, source, row, at)
        at = _likeness(graph, graph.received, target, source, graph.goodness[source], reverse, row, at)
        at = _profile(graph.received, source, target, row, at)
        at = _profile(graph.given, target, source, row, at)
        row[at], row[at + 1], row[at + 2], row[at + 3] = reverse, fairness, goodness, fairness * goodness
        row[at + 4], row[at + 5] = graph.goodness[source], graph.fairness[target]
        at = _triads(graph, source, target, notes, row, at + 6)
        _witnesses(graph.received, source, target, notes, row, at)


@helper
def _ratio(amount: float, whole: float) -> float:
    return amount / whole if whole else np.nan


@helper
def _rating(side: Side, node: int, other: int) -> float:
    for arc in range(side.start[node], side.start[node + 1]):
        if side.node[arc] == other:
            return float(side.value[arc])
    return np.nan


@helper
def _fairness(graph: RatingGraph, node: int, other: int) -> float:
    side, count, error = graph.given, 0.0, 0.0
    for arc in range(side.start[node], side.start[node + 1]):
        if side.node[arc] != other:
            count, error = count + 1, error + abs(2 * side.value[arc] - 1 - graph.goodness[side.node[arc]])
    return 1 - _ratio(error, count) / 2


@helper
def _goodness(graph: RatingGraph, node: int, other: int) -> float:
    side, count, total = graph.received, 0.0, 0.0
    for arc in range(side.start[node], side.start[node + 1]):
        if side.node[arc] != other:
            count, total = count + 1, total + graph.fairness[side.node[arc]] * (2 * side.value[arc] - 1)
    return _ratio(total, count)


@kernel
def _profile(side: Side, node: int, other: int, row: Row, at: int) -> int:
    """Degree, mean, spread and range of one's ratings, how they compare with those that come back, and their bins."""
    count = total = squares = mutual = surplus = negative = 0.0
    least, most = np.inf, -np.inf
    for arc in range(side.start[node], side.start[node + 1]):
        if side.node[arc] != other:
            value = side.value[arc]
            count, total, squares = count + 1, total + value, squares + value * value
            least, most, negative = min(least, value), max(most, value), negative + side.negative[arc]
            row[at + 8 + side.bin[arc]] += 1
            if side.back[arc] >= 0:
                mutual, surplus = mutual + 1, surplus + value - side.back[arc]
    mean = _ratio(total, count)
    row[at], row[at + 1], row[at + 2] = count, mean, round(_ratio(squares, count) - mean * mean, 9)
    row[at + 3], row[at + 4] = (least, most) if count else (np.nan, np.nan)
    row[at + 5], row[at + 6], row[at + 7] = _ratio(mutual, count), _ratio(surplus, mutual), negative
    for each in range(at + 8, at + _PROFILE):
        row[each] = _ratio(row[each], count)
    return at + _PROFILE


@kernel
def _likeness(
    graph: RatingGraph, side: Side, node: int, other: int, goodness: float, reverse: float, row: Row, at: int
) -> int:
    """How one's ratings differ from the usual; and their mean with those who are like the other end of the pair."""
    compared = surprise = like = like_total = same = same_total = 0.0
    for arc in range(side.start[node], side.start[node + 1]):
        if side.node[arc] != other:
            value, back = side.value[arc], side.back[arc]
            if side.usual[arc] >= 0:
                compared, surprise = compared + 1, surprise + value - side.usual[arc]
            weight = 1 / (_LIKENESS_FLOOR + abs(graph.goodness[side.node[arc]] - goodness)) ** 2
            like, like_total = like + weight, like_total + weight * value
            if back == reverse or not (back >= 0 or reverse >= 0):
                same, same_total = same + 1, same_total + value
    row[at], row[at + 1] = _ratio(surprise, compared), _ratio(like_total, like)
    row[at + 2], row[at + 3], row[at + 4] = same, _ratio(same_total, same), surprise / (compared + _DOUBT)
    return at + _LIKENESS


@helper
def _note(notes: NDArray[Any], node: int) -> Any:
    note = notes[np.uint32(node)]
    if note.turn != notes[-1].turn:
        note.turn, note.gives, note.gets = notes[-1].turn, -1.0, -1.0
        note.near = note.far = note.agreement = note.shared = 0.0
    return note


@kernel
def _take_notes(graph: RatingGraph, source: int, passed_over: int, notes: NDArray[Any]) -> None:
    """Whom the source rates and is rated by, how far it trusts those within two referrals, and who rates as it does."""
    notes[-1].turn += 1
    given, received, onward = graph.given, graph.received, graph.referrals
    for arc in range(received.start[source], received.start[source + 1]):
        note = _note(notes, received.node[arc])
        note.gets, note.gets_negative = received.value[arc], received.negative[arc]
    for arc in range(given.start[source], given.start[source + 1]):
        rated, value = given.node[arc], given.value[arc]
        if rated != passed_over:
            note = _note(notes, rated)
            note.gives, note.gives_negative = value, given.negative[arc]
            for other in range(received.start[rated], received.start[rated + 1]):
                note = _note(notes, received.node[other])
                note.shared += 1
                note.agreement += 1 - abs(value - received.value[other])
    for arc in range(onward.start[source], onward.start[source + 1]):
        adviser, trust = onward.node[arc], onward.value[arc]
        if adviser != passed_over:
            _note(notes, adviser).near = trust
            for other in range(onward.start[adviser], onward.start[adviser + 1]):
                _note(notes, onward.node[other]).far += trust * onward.value[other]


@kernel
def _triads(graph: RatingGraph, source: int, target: int, notes: NDArray[Any], row: Row, at: int) -> int:
    """For each way in which a third is linked to both: the counts by the two signs, and the two mean ratings."""
    for way in range(4):
        side, first, count = graph.received if way < 2 else graph.given, at + way * _TRIAD, 0.0
        for arc in range(side.start[target], side.start[target + 1]):
            note = _note(notes, side.node[arc])
            value, negative = (note.gets, note.gets_negative) if way % 2 else (note.gives, note.gives_negative)
            if value >= 0 and side.node[arc] != source:
                count += 1
                row[first + 2 * negative + side.negative[arc]] += 1
                row[first + 4] += value
                row[first + 5] += side.value[arc]
                row[first + 6] += (2 * value - 1) * (2 * side.value[arc] - 1)
        for each in range(first + 4, first + _TRIAD):
            row[each] = _ratio(row[each], count)
        row[at + 4 * _TRIAD] += count
    return at + 4 * _TRIAD + 1


@kernel
def _witnesses(side: Side, source: int, target: int, notes: NDArray[Any], row: Row, at: int) -> None:
    """The target's ratings, weighted by the source's trust at one referral and at two, and by agreement with it."""
    near = near_total = far = far_total = best = alike = alike_total = alike_surprise = 0.0
    for arc in range(side.start[target], side.start[target + 1]):
        if side.node[arc] != source:
            note, value = _note(notes, side.node[arc]), side.value[arc]
            near, near_total = near + note.near, near_total + note.near * value
            far, far_total, best = far + note.far, far_total + note.far * value, max(best, note.near * value)
            weight = (note.agreement / (note.shared + 0.5)) ** _SHARPNESS
            alike, alike_total = alike + weight, alike_total + weight * value
            alike_surprise += weight * (value - side.usual[arc]) if weight and side.usual[arc] >= 0 else 0.0
    row[at], row[at + 1], row[at + 2], row[at + 3] = near, _ratio(near_total, near), far, _ratio(far_total, far)
    row[at + 4], row[at + 5] = best, _note(notes, target).far
    row[at + 6], row[at + 7], row[at + 8] = alike, _ratio(alike_total, alike), _ratio(alike_surprise, alike)
