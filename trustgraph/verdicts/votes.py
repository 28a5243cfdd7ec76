"""Whose ratings count, and with how much of a vote: a flow from the asker, as in SumUp (Tran et al. 2009).

Every link has a capacity, so all the accounts behind a link share what it can carry. docs/ask.md has the bound.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trustgraph.model.calibration import Calibration
from trustgraph.model.network import KINDS, Floats, Indices, Mask, Network
from trustgraph.solvers.meter import Meter
from trustgraph.solvers.search import referrals
from trustgraph.verdicts.max_flow import Amounts, Ends, Graph, Workspace, route
from trustgraph.verdicts.ratings import Rated

VOTE = 100
"""The most that one rater can get, in the whole units of the flow."""
LINK = VOTE // 5
"""The most that a link carries. So a whole vote takes five routes that share no link."""
TOTAL = 32 * VOTE
"""The most that all raters together get. More would add little to the risk, and cost time."""

_SLICES = VOTE // LINK


class Votes(NamedTuple):
    """The ratings of the target that count, other than the asker's own."""

    rows: Indices
    """Among the functional links."""
    votes: Floats
    """For each: above 0, and at most 1."""
    rated: Rated


class Poll(NamedTuple):
    """What is fixed while one participant asks about others."""

    network: Network
    calibration: Calibration
    now: float | None
    source: int
    avoided: Sequence[int]
    meter: Meter


def collect(poll: Poll, target: int) -> Votes:
    """Share the votes among the target's raters, the weightiest rating first."""
    network = poll.network
    graph = referral_graph(network, [target, *unheard(poll)])
    incoming = network.incoming("functional")
    raters, rows = incoming.node[incoming.span(target)], incoming.row[incoming.span(target)]
    rated = Rated.of(network, rows, poll.now)
    weights = rated.weights(poll.calibration.half_life)

    # Equal ratings take turns, a link's worth at a time, so that a narrow flow is a sample of them all.
    turn, rating = np.divmod(np.arange(_SLICES * len(rows)), max(len(rows), 1))
    rating = rating[np.lexsort((turn, -weights[rating].round(12)))]
    contacts = _contacts(poll, graph)
    received = route(graph, contacts, Ends.of(raters[rating], LINK), TOTAL, workspace(network), poll.meter)
    votes = np.bincount(rating, received, len(rows)) / VOTE
    return Votes(rows[votes > 0], votes[votes > 0], rated.take(votes > 0))


def _contacts(poll: Poll, graph: Graph) -> Ends:
    """Those whom the asker trusts, and what the link to each carries.

    A newcomer has few links, and at an ordinary capacity would hear next to nothing. Where the network has founders, a
    link also carries what flows to the contact from them. Elsewhere it carries a whole vote.
    """
    network, span = poll.network, graph.outgoing.span(poll.source)
    nodes, capacity = graph.outgoing.node[span], graph.capacity[graph.outgoing.row[span]]
    usable = ~graph.blocked[nodes] & (capacity > 0)
    nodes, capacity = nodes[usable], capacity[usable]
    if not poll.calibration.fitted:
        return Ends(nodes, capacity * _SLICES)
    founders = Ends.of(_numbers(network, poll.calibration.founders), TOTAL)
    fair_share = max(TOTAL // max(len(nodes), 1), LINK)
    wanted = Ends(nodes, capacity * fair_share // LINK - capacity)
    return Ends(nodes, capacity + route(graph, founders, wanted, TOTAL, workspace(network), poll.meter))


def _numbers(network: Network, names: tuple[str, ...]) -> Indices:
    def find() -> Indices:
        return np.array(sorted({network.find(name) for name in names} - {None}), np.int32)  # type: ignore[type-var]

    return network.cached(("numbers of", names), find)


def unheard(poll: Poll) -> list[int]:
    """Who is no witness, and leads to none: the asker, and those whom they avoid or have a negative link to."""
    found = [poll.source, *poll.avoided]
    for kind in KINDS:
        links, span = poll.network.links(kind), poll.network.outgoing(kind).span(poll.source)
        found += links.target[span][links.sign[span] < 0].tolist()
    return found


def referral_graph(network: Network, blocked: Sequence[int]) -> Graph:
    """The positive referrals. One whose trust is below the middle of the scale carries less, in proportion."""

    def capacities() -> Amounts:
        return (LINK * np.minimum(2 * network.referral.trust, 1)).round().astype(np.int32)

    mask: Mask = np.zeros(len(network.names), np.bool_)
    mask[list(blocked)] = True
    return Graph(*referrals(network, follow_distrust=False), network.cached("capacities", capacities), mask)


def workspace(network: Network) -> Workspace:
    return network.scratch("max flow", lambda: Workspace.of(len(network.names), len(network.referral.source)))
