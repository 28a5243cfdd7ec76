"""Bring the part of a network that a question needs into memory."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.calibration import Calibration
from trustgraph.model.caveats import Distrusted, by_target
from trustgraph.model.findings import WhyNot
from trustgraph.model.network import KINDS, LINK_VALUES, Indices, Kind, Link, Network, Way
from trustgraph.model.query import Query
from trustgraph.model.records import NetworkInfo
from trustgraph.solvers.registry import named
from trustgraph.solvers.search.hop_limited import distances
from trustgraph.solvers.search.link_source import Arcs
from trustgraph.solvers.why_not import diagnose
from trustgraph.store.arcs import ArcReader, Factor
from trustgraph.store.catalog import confirm
from trustgraph.store.connection import Transaction
from trustgraph.store.errors import NetworkChangedError
from trustgraph.store.links import Batch, valid_link
from trustgraph.store.subgraph import Ends, LinkFilter, Subgraph

FACTORS = {
    "utility": Factor("trust"),
    "trust": Factor("trust"),
    "belief": Factor("belief"),
    "certainty": Factor("uncertainty", offset=1, slope=-1),
    "one": Factor("trust", offset=1, slope=0),
}


class Size(NamedTuple):
    nodes: int
    links: int


def around(transaction: Transaction, info: NetworkInfo, name: str) -> Network:
    """One participant, with their links in both directions."""
    graph = Subgraph(transaction, info)
    node = graph.named([name])
    referral, functional = (
        Batch.join([graph.links(kind, "from", node), graph.links(kind, "to", node)]) for kind in KINDS
    )
    network = graph.network(referral, functional, node)
    confirm(transaction, info)
    return network


def along(transaction: Transaction, info: NetworkInfo, names: list[str]) -> Network:
    """The links among some participants, and all ratings of the last of them."""
    graph = Subgraph(transaction, info)
    nodes = graph.named(names)
    referral, functional = (graph.links(kind, "from", np.unique(nodes)) for kind in KINDS)
    referral, functional = (links.take(np.isin(links.target, nodes)) for links in (referral, functional))
    network = graph.network(referral, Batch.join([functional, graph.links("functional", "to", nodes[-1:])]), nodes)
    confirm(transaction, info)
    return network


def shown(transaction: Transaction, info: NetworkInfo, query: Query, links: list[Link], ids: dict[str, int]) -> Network:
    """Some links of an answer again, with all their values. ``ids`` are those that `between` gave."""
    graph = Subgraph(transaction, info)
    ends = graph.ends([query.source, query.target])
    pairs = graph.number([ids[name] for link in links if link.kind == "referral" for name in link[:2]])
    network = graph.network(graph.referrals_between(pairs[::2], pairs[1::2]), ends.ratings, ends.nodes)
    confirm(transaction, info)
    for link in links:
        source, target = network.find(link.source), network.find(link.target)
        if source is None or target is None or not network.link(source, target, link.kind):
            raise NetworkChangedError(f'A link of "{info.network}" was deleted while it was being read.')
    return network


def why_not(transaction: Transaction, info: NetworkInfo, query: Query) -> WhyNot:
    """Why there is no path. The reason lies outside what `between` pulls, so this searches the database itself."""
    graph = Subgraph(transaction, info)
    source, target, *avoided = graph.named([query.source, query.target, *query.avoid]).tolist()

    @cache
    def pulled(kind: Kind, way: Way, nodes: frozenset[int]) -> Batch:
        return graph.links(kind, way, np.array(list(nodes), np.int32), LinkFilter(values=("sign",)))

    def step(kind: Kind, way: Way, nodes: set[int], follow_distrust: bool) -> set[int]:
        links = pulled(kind, way, frozenset(nodes))
        if not follow_distrust:
            links = links.take(links.values[LINK_VALUES.index("sign")] != -1)
        return set(graph.members(np.unique(links.target if way == "from" else links.source)).tolist())

    reason = diagnose(step, source, target, avoided, query)
    confirm(transaction, info)
    return reason


def best(transaction: Transaction, info: NetworkInfo, query: Query) -> tuple[Network, Distrusted, Size]:
    """Like `between`, for an exact algorithm: only the referrals that can be on its best paths.

    Also says how much was pulled to find them.
    """
    from trustgraph.solvers.search.bounded_pull import select

    graph, algorithm, names = Subgraph(transaction, info), named(query.algo), [query.source, query.target, *query.avoid]
    assert algorithm.factor
    ends, factor = graph.ends(names), FACTORS[algorithm.factor]
    core = graph.network(Batch.join([]), ends.ratings, ends.nodes)
    reader = ArcReader(
        graph, core, factor, utility=algorithm.factor == "utility", with_distrust=algorithm.follows_distrust
    )
    last = core.functional
    # A witness is chosen for being believed, whatever they say.
    last_factor = FACTORS["one"] if algorithm.factor == "belief" else factor
    ratings = Arcs(last.source, last.target, last_factor.of(last), last.intimacy)
    # Links to nodes outside the network are rare, and checking for them doubles the cost of a link. So the search is
    # repeated with that check only if it selected one.
    for reader.members_only in (False, True):
        selection = select(query, np.array(list(map(core.index, names)), np.int32), ratings, reader)
        network, _ = reader.in_full(*selection.referrals[:2])
        if len(network.referral.source) == len(selection.referrals.source):
            break
    confirm(transaction, info)
    return network, _distrusted(query.source, ends, network), Size(len(graph), selection.fetched)


def verdict(
    transaction: Transaction, info: NetworkInfo, request: AskRequest, calibration: Calibration
) -> Assessment | None:
    """Pull what the votes can flow through, in rounds, and assess. None if that is much of the network."""
    from trustgraph.verdicts.local import ask_locally

    graph = Subgraph(transaction, info)
    ends = graph.ends([request.source, request.target, *request.avoid], calibration.founders)
    functional = Batch.join([graph.links("functional", "from", ends.nodes[:2]), ends.ratings])
    core = graph.network(graph.links("referral", "from", ends.nodes[:1]), functional, ends.nodes)
    now = max((time for time in (info.latest_time, core.latest_time) if time is not None), default=None)
    found = ask_locally(core, ArcReader(graph, core, Factor("trust")), request, calibration, now, info.links // 2)
    confirm(transaction, info)
    return found


@dataclass
class _Front:
    way: Way
    nodes: Indices
    seen: Indices


def between(
    transaction: Transaction, info: NetworkInfo, query: Query, wanted: LinkFilter
) -> tuple[Network, Distrusted, dict[str, int] | None]:
    """The ``wanted`` referral links that lie on a walk within the hop limit, and all ratings of the target.

    Whom the source distrusts comes beside them, as those links are for the warnings and not for the search. So do
    the participants' ids if values were left out, so that `shown` can read those later.

    Two frontiers grow towards each other, a statement a level, the smaller one first. A variable-length pattern
    would list paths, of which there are billions; this lists each link at most twice.
    """
    graph, max_hops = Subgraph(transaction, info), query.max_hops
    ends = graph.ends([query.source, query.target, *query.avoid])
    given, both, ratings = ends.nodes, ends.nodes[:2], ends.ratings
    too_weak = (ratings.values[0] < wanted.min_trust) | (ratings.values[1] < wanted.min_intimacy)
    raters = np.setdiff1d(ratings.source[~too_weak], given)
    fronts = [_Front("from", both[:1], given), _Front("to", raters, np.union1d(raters, given))]

    batches = []
    for levels_left in reversed(range(max_hops - 1)):
        front, other = sorted(fronts, key=lambda each: len(each.nodes))
        if not len(front.nodes):
            break
        # The last level is by far the largest, and only the links that close the gap matter.
        batch = graph.links("referral", front.way, front.nodes, wanted, among=None if levels_left else other.nodes)
        batches.append(batch)
        front.nodes = np.setdiff1d(batch.target if front.way == "from" else batch.source, front.seen)
        front.seen = np.concatenate([front.seen, front.nodes])

    referrals = Batch.join(batches)
    inner = (referrals.target != both[0]) & (referrals.source != both[1]) & (referrals.target != both[1])
    sources, targets = referrals.source[inner], referrals.target[inner]
    ahead = distances(len(graph), both[:1], sources, targets, max_hops - 2)
    behind = distances(len(graph), raters, targets, sources, max_hops - 2)
    referrals = referrals.take(inner & (ahead[referrals.source] + behind[referrals.target] + 2 <= max_hops))
    network = graph.network(referrals, ratings, given)
    confirm(transaction, info)
    return network, _distrusted(query.source, ends, network), graph.ids_by_name() if wanted.values else None


def _distrusted(source: str, ends: Ends, network: Network) -> Distrusted:
    """Of those in the network. A link with impossible values must not stop a question whose paths do not use it."""
    names = set(network.names)
    rows = (row for row in ends.distrust if str(row["target"]) in names)
    links = (valid_link(source, str(row["target"]), row["kind"], row["values"], dated=False) for row in rows)
    return by_target(filter(None, links))
