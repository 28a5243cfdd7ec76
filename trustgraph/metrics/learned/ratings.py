"""A network's ratings, arranged for the features: by rater and by target, with everyone's fairness and goodness."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.network import Floats, Indices, Links, Mask, group, packed

BINS = 6

_ROUNDS = 8


class Side(NamedTuple):
    """Ratings, grouped by one end as in `Adjacency`."""

    start: Indices
    node: Indices
    value: Floats
    back: Floats
    """The rating in the other direction; NaN if there is none."""
    usual: Floats
    """The mean of the other ratings that ``node`` gets, or gives; NaN if there are none."""
    bin: NDArray[np.int8]
    negative: Mask


class Referrals(NamedTuple):
    start: Indices
    node: Indices
    value: Floats


class RatingGraph(NamedTuple):
    given: Side
    received: Side
    referrals: Referrals
    """The positive ones."""
    fairness: Floats
    goodness: Floats

    @classmethod
    def of(cls, size: int, ratings: Links, referrals: Links, *, signs: bool, cuts: Floats) -> "RatingGraph":
        """``cuts`` part the bins. With ``signs``, only a link's sign is used: its trust came from other links."""
        value, pairs = values_of(ratings, signs=signs), ratings.pairs()
        given, received = group(ratings.source, ratings.target, size), group(ratings.target, ratings.source, size)
        # In the order of `received`, the reversed pairs are sorted too, which makes the search quick.
        reverse = packed(ratings.target, ratings.source)[received.row]
        place, back = pairs.searchsorted(reverse).clip(max=len(pairs) - 1), np.empty(len(pairs))
        back[received.row] = np.where(pairs[place] == reverse, value[place], np.nan)
        bins = cuts.searchsorted(value).astype(np.int8)

        def side(start: Indices, node: Indices, row: Indices, other: Indices) -> Side:
            others = np.bincount(other, minlength=size)[other] - 1.0
            usual = (np.bincount(other, value, size)[other] - value) / np.where(others > 0, others, np.nan)
            return Side(start, node, value[row], back[row], usual[row], bins[row], ratings.sign[row] < 0)

        positive = referrals.sign > 0
        start = np.concatenate([[0], np.bincount(referrals.source[positive], minlength=size).cumsum()]).astype(np.int32)
        onward = Referrals(start, referrals.target[positive], values_of(referrals, signs=signs)[positive])
        sides = side(*given, ratings.target), side(*received, ratings.source)
        return cls(*sides, onward, *fairness_and_goodness(size, ratings.source, ratings.target, value))


def values_of(links: Links, *, signs: bool) -> Floats:
    return (links.sign > 0).astype(np.float64) if signs else links.trust


def fairness_and_goodness(size: int, source: Indices, target: Indices, value: Floats) -> tuple[Floats, Floats]:
    """After Kumar, Spezzano, Subrahmanian and Faloutsos (2016), with ratings scaled to -1..1.

    Goodness is the mean of one's ratings, each times its rater's fairness. Fairness is 1 less half the mean distance of
    one's ratings from their targets' goodness. The error at least halves in each round.
    """
    tail, head, weight = source.astype(np.intp), target.astype(np.intp), 2 * value - 1
    gives, gets = (np.maximum(np.bincount(end, minlength=size), 1) for end in (tail, head))
    fairness, goodness = np.ones(size), np.zeros(size)
    for _ in range(_ROUNDS):
        goodness = np.bincount(head, fairness[tail] * weight, size) / gets
        fairness = 1 - np.bincount(tail, abs(weight - goodness[head]), size) / gives / 2
    return fairness, goodness
