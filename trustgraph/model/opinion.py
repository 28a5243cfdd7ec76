"""Opinions of subjective logic, and the three ways to pass one along (Ma, Lu and Gan 2014, section 3.3)."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.shapes import json_keys, to_dict

Amount = TypeVar("Amount", float, NDArray[np.float64])

EVIDENCE_OF_A_RATING = 10
"""A trust value counts as this many observations."""
OPINION_ROUNDING = 0.02
"""How far from 1 the sum of an opinion that someone wrote may be."""

_TIE = 1e-12


@json_keys("belief disbelief uncertainty expectation")
class Opinion(NamedTuple):
    """Belief, disbelief and uncertainty, which sum to 1. The base rate is 0.5."""

    belief: float
    disbelief: float
    uncertainty: float

    @property
    def expectation(self) -> float:
        return self.belief + self.uncertainty / 2

    @property
    def sign(self) -> int:
        """1 for trust, -1 for distrust, 0 where the two balance."""
        # Compared as a share of the evidence: a long path leaves little of it, but it still leans one way.
        if abs(self.belief - self.disbelief) <= _TIE * (self.belief + self.disbelief):
            return 0
        return 1 if self.belief > self.disbelief else -1

    def to_dict(self) -> dict[str, Any]:
        return to_dict(self)


def from_evidence(positive: Amount, negative: Amount) -> tuple[Amount, Amount, Amount]:
    """Belief, disbelief and uncertainty from counts of good and bad experiences."""
    total = positive + negative + 2
    return positive / total, negative / total, 2 / total


def to_evidence(belief: Amount, disbelief: Amount, uncertainty: Amount) -> tuple[Amount, Amount]:
    """The counts of good and bad experiences behind an opinion, whose uncertainty must be above 0."""
    return 2 * belief / uncertainty, 2 * disbelief / uncertainty


def from_trust(trust: Amount) -> tuple[Amount, Amount, Amount]:
    """Belief, disbelief and uncertainty from a trust value."""
    return from_evidence(EVIDENCE_OF_A_RATING * trust, EVIDENCE_OF_A_RATING * (1 - trust))


def fuse(opinions: Sequence[Opinion]) -> Opinion:
    """Add up the evidence behind independent opinions. Those with no uncertainty outweigh all others."""
    least = min(each.uncertainty for each in opinions)
    # Evidence is inversely proportional to uncertainty. Scaled by the least, it stays finite.
    weights = [least / each.uncertainty if each.uncertainty else 1.0 for each in opinions]
    belief = sum(weight * each.belief for weight, each in zip(weights, opinions, strict=True))
    disbelief = sum(weight * each.disbelief for weight, each in zip(weights, opinions, strict=True))
    total = belief + disbelief + least
    return Opinion(belief / total, disbelief / total, least / total)


def favour_uncertainty(adviser: Opinion, advice: Opinion) -> Opinion:
    """Take advice as far as the adviser is believed; the rest is uncertainty."""
    return Opinion(
        adviser.belief * advice.belief,
        adviser.belief * advice.disbelief,
        adviser.disbelief + adviser.uncertainty + adviser.belief * advice.uncertainty,
    )


def favour_opposite(adviser: Opinion, advice: Opinion) -> Opinion:
    """Also take the opposite of the advice as far as the adviser is disbelieved: an enemy's enemy is a friend."""
    return Opinion(
        adviser.belief * advice.belief + adviser.disbelief * advice.disbelief,
        adviser.belief * advice.disbelief + adviser.disbelief * advice.belief,
        adviser.uncertainty + (adviser.belief + adviser.disbelief) * advice.uncertainty,
    )


def concatenate(adviser: Opinion, advice: Opinion) -> Opinion:
    """Scale the evidence behind the advice by the belief in the adviser."""
    # The paper's formula times u/2, which keeps it finite for advice with no uncertainty.
    belief, disbelief = adviser.belief * advice.belief, adviser.belief * advice.disbelief
    total = belief + disbelief + advice.uncertainty
    return Opinion(belief / total, disbelief / total, advice.uncertainty / total) if total else Opinion(0.0, 0.0, 1.0)


OPERATORS: dict[str, Callable[[Opinion, Opinion], Opinion]] = {
    "uncertainty": favour_uncertainty,
    "opposite": favour_opposite,
    "concatenation": concatenate,
}
