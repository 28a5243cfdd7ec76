"""What every metric is given, and what it gives back. A metric scores many targets at once, so as to share work."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Adjacency, Floats, Indices, Mask, Network
from trustgraph.model.query import MAX_HOPS
from trustgraph.solvers.search.timer import Timer


class Task(NamedTuple):
    network: Network
    inquiry: Inquiry
    """Settled. Its names play no part."""
    source: int
    targets: Indices
    ratings: Adjacency
    """The functional links that may end a path, grouped by their target's position in ``targets``."""
    about: Indices
    """For each rating: that position."""
    blocked: Mask
    """The participants whom no path may pass through."""
    timer: Timer

    @classmethod
    def of(
        cls, network: Network, inquiry: Inquiry, source: int, targets: Indices, blocked: Mask, timer: Timer
    ) -> "Task":
        incoming = network.incoming("functional")
        first = incoming.start[targets]
        counts = incoming.start[targets + 1] - first
        about = np.arange(len(targets), dtype=np.int32).repeat(counts)
        arcs = np.arange(len(about)) + (first - (counts.cumsum() - counts))[about]
        raters = incoming.node[arcs]
        kept = ~blocked[raters] & ((raters != source) | (not inquiry.indirect))
        start = about[kept].searchsorted(np.arange(len(targets) + 1)).astype(np.int32)
        ratings = Adjacency(start, raters[kept], incoming.row[arcs[kept]])
        return cls(network, inquiry, source, targets, ratings, about[kept], blocked, timer)

    @property
    def referral_hops(self) -> int:
        """The most referral links on a path."""
        return (self.inquiry.max_hops or MAX_HOPS) - 1

    def rated(self, value: str) -> Floats:
        """One of the ratings' values, by its name in `Links`."""
        column: Floats = getattr(self.network.functional, value)
        return column[self.ratings.row]

    def total(self, amounts: Floats | Mask) -> Floats:
        """For each target, the sum of an amount over its ratings."""
        return np.bincount(self.about, amounts, len(self.targets)).astype(np.float64, copy=False)

    def mean(self, amounts: Floats, weight: Floats) -> Floats:
        """For each target, the weighted mean of an amount over its ratings; NaN where they have no weight."""
        whole = self.total(weight)
        return np.minimum(self.total(weight * amounts) / np.where(whole > 0, whole, np.nan), 1.0)

    @contextmanager
    def closing(self, position: int) -> Iterator[None]:
        """Block one of the targets for a while: no path to it may pass through it."""
        try:
            self.blocked[self.targets[position]] = True
            yield
        finally:
            self.blocked[self.targets[position]] = False


class Scores(NamedTuple):
    score: Floats
    """For each target; NaN where there is no evidence."""
    weight: Floats
    """For each rating: how much it counts, on any scale."""
    finished: Mask
    """For each target: whether there was time for it."""
    heard: Mask | None = None
    """For each rating: whether it reached the source. By default, whether it has weight."""
    hops: Indices | None = None
    """For each target: the most referral links on a path that counted. By default the limit."""
    over_budget: Mask | None = None
    margin: Floats | None = None
    """NaN where no sample was drawn."""
    evidence: tuple[Floats, Floats] | None = None
    """For and against each target."""
    everyone: Floats | None = None
    """The score of every participant, where that comes at no cost."""
    paths: dict[int, list[int]] | None = None
    """For each rating that counted, its path, where the metric chose one."""
    likeliest: Floats | None = None
    """For each target: the most probable rating; NaN where ratings take many values."""

    def reached(self) -> Mask:
        return self.weight > 0 if self.heard is None else self.heard
