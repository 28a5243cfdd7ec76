"""Which ratings are bad, and how much each weighs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.caveats import scale_of
from trustgraph.model.network import Floats, Links, Mask, Network

LASTING = 0.3
"""The share of a rating's weight that it keeps, however old it is."""

_WEIGHT_OF_A_SIGN = 0.75


def is_bad(links: Links) -> Mask:
    """Negative, or below the middle of the scale. No other rating has a say in that, so no fake can change it."""
    return (links.sign < 0) | (links.trust < 0.5)


def bad_ratings(network: Network) -> Mask:
    return network.cached("bad ratings", lambda: is_bad(network.functional))


def strength(network: Network, rows: NDArray[Any]) -> Floats:
    """From 0.5 for a rating in the middle of the scale, to 1 at either end."""
    if scale_of(network).form == "signs":
        # Their trust was derived from shared neighbours, so one rating would change the weight of others.
        return np.full(len(rows), _WEIGHT_OF_A_SIGN)
    trust = network.functional.trust[rows]
    return np.where(bad_ratings(network)[rows], np.maximum(1 - trust, 0.5), trust)


def age(network: Network, rows: NDArray[Any], now: float | None) -> Floats:
    """In seconds. A rating with no time counts as new, as it was most likely entered by an edit."""
    return np.nan_to_num((now or 0.0) - network.functional.time[rows])


def recency(ages: Floats, half_life: float) -> Floats:
    """1 for a new rating. What can fade is halved after ``half_life``, and a third after twice that."""
    return LASTING + (1 - LASTING) / (1 + ages / half_life)
