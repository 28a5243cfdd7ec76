"""Which ratings are good or bad, and how much each weighs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.caveats import scale_of
from trustgraph.model.network import Floats, Links, Mask, Network

MIDDLE = 0.5
"""Of the scale of trust."""
MILDEST = 0.8
"""The strength of a rating next to the middle of the scale. At either end it is 1."""

_LASTING_GOOD, _LASTING_BAD = 0.05, 0.1
"""The share of its weight that a rating keeps, however old it is."""


def is_bad(links: Links) -> Mask:
    """Negative, or below the middle of the scale. No other rating has a say in that, so no fake can change it."""
    return (links.sign < 0) | (links.trust < MIDDLE)


def bad_ratings(network: Network) -> Mask:
    return network.cached("bad ratings", lambda: is_bad(network.functional))


class Rated(NamedTuple):
    """Some ratings, a column for each thing that their weight depends on."""

    bad: Mask
    extremity: Floats
    """From 0 in the middle of the scale, to 1 at either end."""
    age: Floats
    """In seconds. A rating with no time counts as new, as it was most likely entered by an edit."""

    @classmethod
    def of(cls, network: Network, rows: NDArray[Any] | slice, now: float | None) -> "Rated":
        """``rows`` are among the functional links."""
        bad, trust = bad_ratings(network)[rows], network.functional.trust[rows]
        extremity = np.where(bad, np.maximum(1 - 2 * trust, 0), 2 * trust - 1)
        if scale_of(network).form == "signs":
            # Their trust was derived from shared neighbours, so one rating would change the weight of others.
            extremity[:] = 1
        age = (now or 0.0) - network.functional.time[rows]
        return cls(bad, extremity, np.where(np.isnan(age), 0.0, age))

    def take(self, rows: NDArray[Any]) -> "Rated":
        return Rated._make(column[rows] for column in self)

    @property
    def neutral(self) -> Mask:
        """In the very middle of the scale, such as 3 of 5 stars."""
        return ~self.bad & (self.extremity < 1e-9)

    def weights(self, half_life: float) -> Floats:
        """Strength times recency, and so at most 1."""
        return (MILDEST + (1 - MILDEST) * self.extremity) * self.recency(half_life)

    def recency(self, half_life: float, lasting: float | None = None) -> Floats:
        """1 for a new rating. Of the part that is not ``lasting``, half is left after ``half_life``."""
        floor = np.where(self.bad, _LASTING_BAD, _LASTING_GOOD) if lasting is None else lasting
        return floor + (1 - floor) / (1 + self.age / half_life)
