"""Assess one pair in a graph that is costly to read, from the referrals around the two ends alone.

A flow in a part of the graph is also one in the whole. It is a maximum one there if each rater who gets less than they
could take is behind a full cut, of which one side is known entirely. Where neither is, the smaller is read further.
"""

from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cache
from typing import Protocol

import numpy as np

from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.calibration import Calibration
from trustgraph.model.network import Indices, Links, Network, Way
from trustgraph.solvers.search.link_source import Arcs, Expansion, Source
from trustgraph.solvers.search.timer import Timer, time_limit, timed_out
from trustgraph.verdicts.ask import ask
from trustgraph.verdicts.calibrate import use_calibration
from trustgraph.verdicts.max_flow import Amounts, Ends, Graph, Workspace, route
from trustgraph.verdicts.ratings import MIDDLE
from trustgraph.verdicts.risk import Evidence
from trustgraph.verdicts.votes import Asker

_MOST_ROUNDS = 40
_NODES_A_ROUND = 64
"""That are read for each flow in the first round. Each later round may read so many more."""
_FEW_NODES = 16
_UNNAMED = "\0"


class NamedSource(Source, Protocol):
    def in_full(self, sources: Indices, targets: Indices) -> tuple[Network, Indices]:
        """The core with the referrals between these ends, and the number that each of its participants has here."""


@dataclass(frozen=True, eq=False, repr=False)
class _Part(Network):
    """Numbered as the source numbers its nodes, and not by name. Whoever's name was not read has their number."""

    now: float | None = None
    numbers: dict[str, int] = field(default_factory=dict)

    def find(self, name: object) -> int | None:
        text = str(name)
        return int(text[1:]) if text.startswith(_UNNAMED) and text not in self.numbers else self.numbers.get(text)

    @property
    def latest_time(self) -> float | None:
        return self.now


def ask_locally(
    core: Network, graph: NamedSource, request: AskRequest, calibration: Calibration, now: float | None, most_links: int
) -> Assessment | None:
    """None if that would take many rounds, or more than ``most_links``.

    The ``core`` holds the source's own links, the functional links from and to the target, and the founders.
    """
    source, target, *avoided = map(core.index, (request.source, request.target, *request.avoid))
    known, named = Arcs.join([]), (core, np.arange(len(core.names), dtype=np.int32))
    read: dict[Way, set[int]] = {"from": set(), "to": set()}
    for turn in range(1, _MOST_ROUNDS):
        part, check = _part(*named, known, len(graph.roles()), now), _MaximalityCheck(read, turn * _NODES_A_ROUND)
        use_calibration(part, calibration)
        with time_limit(request.timeout) as timer:
            Evidence.of(Asker(part, calibration, now, source, avoided, timer, check.route), target)
        if timed_out(timer) or not check.wanted:
            # This tries further flows, to find the gateways.
            found = ask(part, request, check.route)
            if found.status == "timeout":
                return found
        if check.wanted:
            vouching = (Expansion.of(check.wanted.get(way, ()), MIDDLE) for way in read)
            known = Arcs.join([known, graph.referrals(*vouching)])
            for way, nodes in check.wanted.items():
                read[way] |= nodes
            if len((known := known.distinct()).source) > most_links:
                return None
        else:
            # The routes depend on no name, and on no value but trust, so they come out the same.
            part = _part(*graph.in_full(*_shown(part, found)), known, len(graph.roles()), now)
            use_calibration(part, calibration)
            return ask(part, request)
    return None


def _part(full: Network, numbers: Indices, known: Arcs, size: int, now: float | None) -> _Part:
    """The links of ``full``, whose participants have these ``numbers``, and the other ``known`` referrals."""

    def joined(links: Links, more: Arcs) -> Links:
        moved = links._replace(source=numbers[links.source], target=numbers[links.target])
        both = Links.join([moved, more.as_links()])
        return both.take(np.unique(both.pairs(), return_index=True)[1])

    by_name = dict(zip(full.names, numbers.tolist(), strict=True))
    names, role = [f"{_UNNAMED}{node}" for node in range(size)], np.zeros(size)
    for name, node in by_name.items():
        names[node] = name
    role[numbers] = full.role
    links = joined(full.referral, known), joined(full.functional, Arcs.join([]))
    return _Part(full.name, names, role, *links, full.provenance, now, by_name, topics=full.topics)


def _shown(part: _Part, found: Assessment) -> tuple[Indices, Indices]:
    """The ends of the referrals on the witnesses' paths, and of one to each gateway."""
    pairs = {(part.index(link.source), part.index(link.target)) for each in found.witnesses for link in each.links[:-1]}
    incoming = part.incoming("referral")
    for node in (part.index(gateway.name) for gateway in found.gateways):
        pairs.add((incoming.node.item(incoming.start[node]), node))
    sources, targets = np.array(sorted(pairs), np.int32).reshape(-1, 2).T
    return sources, targets


class _MaximalityCheck:
    """Routes flows, and notes whose links must be read before those are known to be maximal."""

    def __init__(self, read: dict[Way, set[int]], most: int) -> None:
        self._read, self._most = {way: list(nodes) for way, nodes in read.items()}, most
        self.wanted: dict[Way, set[int]] = {}

    def route(self, graph: Graph, sources: Ends, sinks: Ends, limit: int, work: Workspace, timer: Timer) -> Amounts:
        received = route(graph, sources, sinks, limit, work, timer)
        # Those after the last who got anything were not tried, if the limit or the sources had run out by then.
        supply = min(limit, sources.amounts[~graph.blocked[sources.nodes]].sum())
        tried = len(received) if received.sum() < supply else int(np.flatnonzero(received).max(initial=0))
        short = np.flatnonzero((received < sinks.amounts)[:tried] & ~graph.blocked[sinks.nodes[:tried]])
        short = short[np.sort(np.unique(sinks.nodes[short], return_index=True)[1])]
        size, (tails, heads) = len(graph.blocked), _residual(graph, work)

        @cache
        def behind(count: int) -> Indices:
            """Unread on the side of the first raters who are short. No later flow can enter that side."""
            return self._unread("to", _reached(sinks.nodes[short[:count]], heads, tails, size))

        @cache
        def ahead(count: int) -> Indices:
            """Unread on the sources' side, at the turn of the next of them. It only shrinks, so it covers the rest."""
            if count == len(short):
                return np.empty(0, np.int32)
            served = Ends(sinks.nodes[: short[count] + 1], sinks.amounts[: short[count] + 1])
            earlier = Workspace.of(size, len(graph.capacity))
            sent = _sent(graph, served, route(graph, sources, served, limit, earlier, timer), earlier)
            able = sources.nodes[(sent[sources.nodes] < sources.amounts) & ~graph.blocked[sources.nodes]]
            return self._unread("from", _reached(able, *_residual(graph, earlier), size))

        # Any count would do. As it rises, one side grows and the other shrinks, so least is read where they cross.
        count = len(short)
        if len(behind(count)) > _FEW_NODES:
            crossing = bisect_left(range(count), True, key=lambda each: len(behind(each)) >= len(ahead(each)))
            count = min(max(crossing - 1, 0), crossing, key=lambda each: len(behind(each)) + len(ahead(each)))
        sides: dict[Way, Indices] = {"to": behind(count), "from": ahead(count)}
        for way, nodes in sides.items():
            if len(nodes):
                self.wanted.setdefault(way, set()).update(nodes[: self._most].tolist())
        return received

    def _unread(self, way: Way, nodes: Indices) -> Indices:
        return nodes[~np.isin(nodes, self._read[way])]


def _ends(graph: Graph) -> tuple[Indices, Indices, Indices]:
    """Each link's tail, head and row."""
    arcs = graph.outgoing
    return np.arange(len(graph.blocked), dtype=np.int32).repeat(np.diff(arcs.start)), arcs.node, arcs.row


def _residual(graph: Graph, work: Workspace) -> tuple[Indices, Indices]:
    """The tails and heads of the steps that more flow could take: along a link that has room, or back against flow."""
    tails, heads, rows = _ends(graph)
    along = (work.flow[rows] < graph.capacity[rows]) & ~graph.blocked[tails] & ~graph.blocked[heads]
    back = work.flow[rows] > 0
    return np.concatenate([tails[along], heads[back]]), np.concatenate([heads[along], tails[back]])


def _sent(graph: Graph, sinks: Ends, received: Amounts, work: Workspace) -> Amounts:
    """How much of the flow starts at each node."""
    (tails, heads, rows), size = _ends(graph), len(graph.blocked)
    flow = work.flow[rows]
    sent = np.bincount(tails, flow, size) - np.bincount(heads, flow, size) + np.bincount(sinks.nodes, received, size)
    return sent.astype(np.int32)


def _reached(starts: Indices, tails: Indices, heads: Indices, size: int) -> Indices:
    """The nearest first, and the ``starts`` in their own order."""
    levels = [starts[np.sort(np.unique(starts, return_index=True)[1])]]
    seen = np.zeros(size, np.bool_)
    while len(levels[-1]):
        seen[levels[-1]] = True
        leaving = seen[tails]
        found, tails, heads = heads[leaving], tails[~leaving], heads[~leaving]
        levels.append(np.unique(found[~seen[found]]))
    return np.concatenate(levels)
