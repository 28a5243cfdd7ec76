"""Why two participants have no path between them.

It lifts one rule at a time, and searches breadth first from both ends. All that it needs of a network is a `Step`, so
the same search runs in memory and, a statement a level, in the database.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

from trustgraph.model.findings import Reason, WhyNot
from trustgraph.model.network import KINDS, Kind, Network, Way
from trustgraph.model.query import Query
from trustgraph.solvers.registry import named

Step = Callable[[Kind, Way, set[int], bool], set[int]]
"""The other ends of the links of a kind from or to some nodes; of negative links too if the last argument is true."""


class _Rules(NamedTuple):
    avoided: frozenset[int]
    follow_distrust: bool
    any_kind: bool = False


@dataclass
class _Front:
    way: Way
    nodes: set[int]
    seen: set[int]


def diagnose(step: Step, source: int, target: int, avoided: Collection[int], query: Query) -> WhyNot:
    """Explain a query that has no path within its hop limit."""
    rules = _Rules(frozenset(avoided), named(query.algo).follows_distrust)
    strict = _connect(step, source, target, query.indirect, rules)
    if strict.reason == "too_far":
        return strict
    lifted: dict[Reason, _Rules] = {
        "avoided": rules._replace(avoided=frozenset()),
        "distrust": rules._replace(follow_distrust=True),
        "wrong_kind": rules._replace(follow_distrust=True, any_kind=True),
    }
    for reason, looser in lifted.items():
        if looser != rules and (hops := _connect(step, source, target, query.indirect, looser).hops_needed):
            return WhyNot(reason, hops_needed=hops)
    return strict


def _connect(step: Step, source: int, target: int, indirect: bool, rules: _Rules) -> WhyNot:
    """The length of the shortest path under these rules, however long; or else the end that runs out of links."""

    def onward(kind: Kind, way: Way, nodes: set[int], follow_distrust: bool) -> set[int]:
        found = set().union(
            *(step(each, way, nodes, follow_distrust) for each in (KINDS if rules.any_kind else [kind]))
        )
        return found - rules.avoided - {target}

    raters = onward("functional", "to", {target}, True) - ({source} if indirect else set())
    fronts, hops = [_Front("to", raters, set(raters)), _Front("from", {source}, {source})], 1
    while True:
        front, other = sorted(fronts, key=lambda each: len(each.nodes))
        if not front.nodes.isdisjoint(other.nodes):
            return WhyNot("too_far", hops_needed=hops)
        if not front.nodes:
            if front.way == "to":
                return WhyNot("target_cut_off", reach=len(front.seen))
            return WhyNot("source_cut_off", reach=len(front.seen) - 1)
        front.nodes = onward("referral", front.way, front.nodes, rules.follow_distrust) - front.seen
        front.seen |= front.nodes
        hops += 1


def steps_in(network: Network) -> Step:
    def step(kind: Kind, way: Way, nodes: set[int], follow_distrust: bool) -> set[int]:
        adjacency = network.outgoing(kind) if way == "from" else network.incoming(kind)
        sign, found = network.links(kind).sign, set[int]()
        for node in nodes:
            span = adjacency.span(node)
            if span.start < span.stop:
                others = adjacency.node[span]
                found.update((others if follow_distrust else others[sign[adjacency.row[span]] > 0]).tolist())
        return found

    return step
