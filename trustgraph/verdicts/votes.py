"""Whose ratings count, and with how much of a vote: a flow from the asker, as in SumUp (Tran et al. 2009).

Every link has a capacity, so all the accounts behind a link share what it can carry. docs/ask.md has the bound.
"""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.calibration import Calibration
from trustgraph.model.network import KINDS, Adjacency, Floats, Indices, Mask, Network
from trustgraph.solvers.search.problem import referrals_among
from trustgraph.solvers.search.timer import Timer
from trustgraph.verdicts.max_flow import Amounts, Ends, Graph, Router, Workspace, route
from trustgraph.verdicts.ratings import Rated, is_bad

VOTE = 100
"""The most that one rater can get, in the whole units of the flow."""
LINK = VOTE // 5
"""The most that a link carries. So a whole vote takes five routes that share no link."""
TOTAL = 32 * VOTE
"""The most that all raters together get. More would add little to the risk, and cost time."""

_TURNS = VOTE // LINK


class Votes(NamedTuple):
    """The ratings of the target that got some of a flow."""

    rows: Indices
    """Among the functional links."""
    votes: Floats
    """For each: above 0, and at most 1."""
    rated: Rated


class Asker(NamedTuple):
    """What is fixed while one participant asks about others."""

    network: Network
    calibration: Calibration
    now: float | None
    source: int
    avoided: Sequence[int]
    timer: Timer
    route: Router = route


class TargetVotes:
    """The ratings of one target, and the flow that leads to their raters. The asker's own and neutral ones get none."""

    def __init__(self, asker: Asker, target: int) -> None:
        network, incoming = asker.network, asker.network.incoming("functional")
        rows = incoming.row[incoming.span(target)]
        rated = Rated.of(network, rows, asker.now)
        # Ties go by a hash of the name, as names themselves may sort by age or by side.
        lots = [zlib.crc32(network.names[rater].encode()) for rater in network.functional.source[rows].tolist()]
        drawn = np.argsort(lots, kind="stable")
        drawn = drawn[~rated.neutral[drawn]]
        self._asker, self._rows, self._rated = asker, rows[drawn], rated.take(drawn)
        self._graph = referral_graph(network, [target, *excluded(asker)])
        self._contacts = _contacts(asker, self._graph)

    def shared(self) -> Votes:
        """Good and bad ratings compete for the votes, the latest first.

        Their values play no part, so where not all can be heard, those who are heard are a fair sample.
        """
        return self._serve(np.arange(len(self._rows)), self._rated.age)

    def alone(self, *, bad: bool) -> Votes:
        """What one side would get if the other were not there, the most emphatic first."""
        rated = self._rated
        emphasis = rated.extremity * rated.recency(self._asker.calibration.half_life)
        return self._serve(np.flatnonzero(rated.bad == bad), -emphasis.round(12))

    def _serve(self, ratings: NDArray[np.intp], order: Floats) -> Votes:
        """Those who tie in ``order`` take turns, a link's worth at a time."""
        network, turns = self._asker.network, np.arange(_TURNS).repeat(len(ratings))
        queue = np.tile(ratings, _TURNS)
        queue = queue[np.lexsort((turns, order[queue]))]
        raters = Ends.of(network.functional.source[self._rows[queue]], LINK)
        received = self._asker.route(self._graph, self._contacts, raters, TOTAL, workspace(network), self._asker.timer)
        votes = np.bincount(queue, received, len(self._rows)) / VOTE
        return Votes(self._rows[votes > 0], votes[votes > 0], self._rated.take(votes > 0))


def _contacts(asker: Asker, graph: Graph) -> Ends:
    """Those whom the asker trusts, and what the link to each carries.

    A newcomer has few links, and at an ordinary capacity would reach next to nobody. Where the network has founders, a
    link also carries what flows to the contact from them. Elsewhere it carries a whole vote.
    """
    network, nodes = asker.network, contacts(asker.network, asker.source)
    nodes = nodes[~graph.blocked[nodes]]
    if not asker.calibration.fitted:
        return Ends.of(nodes, VOTE)
    founders = Ends.of(_numbers(network, asker.calibration.founders), TOTAL)
    wanted = Ends.of(nodes, max(TOTAL // max(len(nodes), 1) - LINK, 0))
    return Ends(nodes, LINK + asker.route(graph, founders, wanted, TOTAL, workspace(network), asker.timer))


def contacts(network: Network, source: int) -> Indices:
    """Those to whom the source has a referral that is not bad."""
    outgoing = _vouching(network)[0]
    return outgoing.node[outgoing.span(source)]


def _numbers(network: Network, names: tuple[str, ...]) -> Indices:
    def find() -> Indices:
        # A founder may have been deleted by hand since the fit.
        return np.array(sorted(node for node in map(network.find, names) if node is not None), np.int32)

    return network.cached(("numbers of", names), find)


def excluded(asker: Asker) -> list[int]:
    """Who is no witness, and leads to none: the asker, and those whom they avoid or have a bad link to."""
    found = [asker.source, *asker.avoided]
    for kind in KINDS:
        own = asker.network.links(kind).take(asker.network.outgoing(kind).span(asker.source))
        found += own.target[is_bad(own)].tolist()
    return found


def referral_graph(network: Network, blocked: Sequence[int]) -> Graph:
    mask: Mask = np.zeros(len(network.names), np.bool_)
    mask[list(blocked)] = True
    return Graph(*_vouching(network), mask)


def _vouching(network: Network) -> tuple[Adjacency, Adjacency, Amounts]:
    """The referrals that are not bad. Otherwise a cheat would gain a link from each victim who gave two stars."""

    def build() -> tuple[Adjacency, Adjacency, Amounts]:
        links = network.referral
        return *referrals_among(network, ~is_bad(links)), np.full(len(links.source), LINK, np.int32)

    return network.cached("vouching referrals", build)


def workspace(network: Network) -> Workspace:
    return network.scratch("max flow", lambda: Workspace.of(len(network.names), len(network.referral.source)))
