"""What every algorithm is given, and what it gives back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from trustgraph.model.answer import Status
from trustgraph.model.network import Adjacency, Indices, Mask, Network, group
from trustgraph.model.query import Query
from trustgraph.solvers.search.timer import Timer


class Problem(NamedTuple):
    network: Network
    query: Query
    source: int
    target: int
    blocked: Mask
    """The participants whom no path may pass through."""
    timer: Timer
    diagnosed: bool = True
    """Whether a search that finds no path must tell why."""

    @classmethod
    def of(cls, network: Network, query: Query, source: int, target: int, timer: Timer) -> "Problem":
        blocked = network.scratch("blocked", lambda: np.zeros(len(network.names), np.bool_))
        return cls(network, query, source, target, blocked, timer)

    @contextmanager
    def avoiding(self, nodes: Sequence[int]) -> Iterator[None]:
        """Block ``nodes``, which must be open, for a while."""
        try:
            self.blocked[list(nodes)] = True
            yield
        finally:
            self.blocked[list(nodes)] = False

    def last_links(self) -> tuple[Indices, Indices]:
        """The participants whose functional link to the target may end a path unless blocked, and those links' rows."""
        incoming = self.network.incoming("functional")
        span = incoming.span(self.target)
        raters, rows = incoming.node[span], incoming.row[span]
        if self.query.indirect:
            others = raters != self.source
            return raters[others], rows[others]
        return raters, rows


class Search(NamedTuple):
    status: Status
    """As it stands if the search was not stopped."""
    paths: list[list[int]]
    upper_bound: float | None = None
    nearest_miss: list[int] | None = None


def referrals(network: Network, *, follow_distrust: bool) -> tuple[Adjacency, Adjacency]:
    """The referral links that a path may use, by source and by target."""
    if follow_distrust:
        return network.outgoing("referral"), network.incoming("referral")
    return network.cached("positive referrals", lambda: referrals_among(network, network.referral.sign > 0))


def referrals_among(network: Network, wanted: Mask) -> tuple[Adjacency, Adjacency]:
    """Some of the referral links, by source and by target."""
    if wanted.all():
        return referrals(network, follow_distrust=True)
    links, size, rows = network.referral, len(network.names), wanted.nonzero()[0].astype("int32")
    source, target = links.source[rows], links.target[rows]
    outgoing, incoming = group(source, target, size), group(target, source, size)
    return outgoing._replace(row=rows[outgoing.row]), incoming._replace(row=rows[incoming.row])
