"""A graph that is costly to read, and gives out its referral links a few at a time."""

from collections.abc import Collection, Iterable
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.network import Floats, Indices, Links, Mask, packed

ROUNDING = 1e-15
"""More than the error of subtracting a number from 1."""


class Arcs(NamedTuple):
    """Links, with only the two values that a score is made of."""

    source: Indices
    target: Indices
    factor: Floats
    """Trust, or whatever else the algorithm multiplies."""
    intimacy: Floats

    def take(self, rows: NDArray[Any]) -> "Arcs":
        return Arcs._make(column[rows] for column in self)

    @staticmethod
    def join(parts: Iterable["Arcs"]) -> "Arcs":
        nothing = Arcs(*np.empty((2, 0), np.int32), *np.empty((2, 0)))
        return Arcs._make(map(np.concatenate, zip(nothing, *parts, strict=True)))

    def reversed(self) -> "Arcs":
        return Arcs(self.target, self.source, self.factor, self.intimacy)

    def distinct(self) -> "Arcs":
        """Each pair once, sorted by source and then target."""
        return self.take(np.unique(packed(self.source, self.target), return_index=True)[1])

    def as_links(self) -> Links:
        """Positive, with the factor for trust."""
        zeros = np.zeros(len(self.source))
        return Links(*(column.copy() for column in self), np.ones(len(zeros), np.int8), zeros + 1, zeros, zeros)


class Expansion(NamedTuple):
    """Asks for links of some nodes."""

    nodes: Indices
    factor: Floats
    intimacy: Floats
    """For each node, these two are the least values that a wanted link has."""
    restricted: Mask
    """For each node: whether a wanted link has its other end ``among`` some nodes."""
    among: Indices

    @staticmethod
    def of(nodes: Collection[int], factor: float) -> "Expansion":
        """For all their links that have at least this ``factor``."""
        zeros = np.zeros(len(nodes))
        return Expansion(np.array(sorted(nodes), np.int32), zeros + factor, zeros, zeros > 0, np.empty(0, np.int32))


class Source(Protocol):
    """A graph whose nodes are numbered as they turn up."""

    def referrals(self, outgoing: Expansion, incoming: Expansion) -> Arcs:
        """The usable links that either asks for. One that both ask for comes twice."""

    def roles(self) -> Floats:
        """Of all nodes so far."""
