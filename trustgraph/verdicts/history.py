"""The part of a network's past that can be learnt from, chosen so that fake accounts have next to no part in it."""

import heapq
from dataclasses import replace

import numpy as np

from trustgraph.model.network import Indices, Mask, Network
from trustgraph.solvers.search.timer import Timer
from trustgraph.verdicts.max_flow import Ends, route
from trustgraph.verdicts.ratings import bad_ratings, is_bad
from trustgraph.verdicts.votes import LINK, referral_graph, workspace

FOUNDERS = 50
EXAMPLES_A_LINK = 5

_FIRST_LINKS = 100
_STEPS = 128


def size(network: Network) -> tuple[int, int]:
    """How many good ratings have a time, and how many bad."""
    bad = bad_ratings(network)[~np.isnan(network.functional.time)]
    return int((~bad).sum()), int(bad.sum())


def before(network: Network, time: float) -> Network:
    """The links that are known to be older than ``time``. What was derived from all links stays as it is."""
    kinds = [links.take(links.time < time) for links in network.by_kind().values()]
    return replace(network, referral=kinds[0], functional=kinds[-1])


def settled(network: Network, start: float) -> Network:
    """All but the last percent or so of the past. It ends at a round time, so that a new rating seldom changes it."""
    last = np.nanmax(network.functional.time)
    step = 2 ** np.floor(np.log2(max(last - start, 1e-3) / _STEPS))
    return before(network, last // step * step)


def founders(network: Network) -> tuple[list[int], float]:
    """The first members, and the time of their first link; nobody, if there are too few.

    They grow from the earliest good referral that leads to enough of them. So a stray row with a wrong date, or first
    members who left before they trusted anyone who stayed, do no harm.
    """
    links = network.referral
    good = ~is_bad(links) & ~np.isnan(links.time)
    for row in np.flatnonzero(good)[links.time[good].argsort(kind="stable")[:_FIRST_LINKS]].tolist():
        start = links.time.item(row)
        # Only the first half of the past counts, so that a small network is not filled up with whoever came later.
        early = good & (links.time <= (start + (network.latest_time or start)) / 2)
        if len(found := _trusted_soonest(network, links.source.item(row), early)) == FOUNDERS:
            return sorted(found), start
    return [], 0.0


def _trusted_soonest(network: Network, first: int, usable: Mask) -> set[int]:
    """Grow a group from ``first``, each time by the earliest link that leaves it."""
    links, outgoing = network.referral, network.outgoing("referral")
    found, waiting = set[int](), [(0.0, first)]
    while waiting and len(found) < FOUNDERS:
        _, node = heapq.heappop(waiting)
        if node not in found:
            found.add(node)
            span = outgoing.span(node)
            for row in span.start + np.flatnonzero(usable[span]):
                heapq.heappush(waiting, (links.time.item(row), links.target.item(row)))
    return found


def examples(past: Network, first_members: list[int], most: int, timer: Timer) -> Indices:
    """The rows of the latest ratings whose raters a flow from the founders reaches, oldest first.

    A link carries `EXAMPLES_A_LINK` ratings, so that is all that the accounts behind a duped link get between them.
    """
    links, each = past.functional, LINK // EXAMPLES_A_LINK
    latest_first = (-links.time).argsort(kind="stable")
    sources, sinks = Ends.of(np.array(first_members), most * each), Ends.of(links.source[latest_first], each)
    received = route(referral_graph(past, []), sources, sinks, most * each, workspace(past), timer)
    admitted: Indices = latest_first[received == each].astype(np.int32)
    return admitted[::-1]
