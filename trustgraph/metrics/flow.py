"""Trust as something that spreads from the source along positive links, for Appleseed and EigenTrust.

Both were made for one kind of link. Here a participant divides what they pass on among all whom they trust, by the
greater of the two kinds of trust. What arrives by a functional link counts towards a score, and only what arrives by a
referral goes further. Where every link is of both kinds, that is the original.
"""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.metrics.levels import FAR, levels_of
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Floats, Indices, Mask, Network
from trustgraph.solvers.search.problem import referrals
from trustgraph.solvers.search.timer import Timer, scan, stopped, timed_out


class FlowGraph(NamedTuple):
    """The linked pairs, with the trust of each kind; 0 where there is no such positive link."""

    source: Indices
    target: Indices
    referral: Floats
    functional: Floats

    @classmethod
    def of(cls, task: Task) -> "FlowGraph":
        """Those that the case allows."""
        every = task.network.cached("channels", lambda: _channels(task.network))
        inquiry = task.inquiry
        if not (inquiry.max_hops or inquiry.indirect or inquiry.avoid):
            return every
        kept = ~task.blocked[every.target]
        if inquiry.indirect:
            kept &= (every.source != task.source) | (every.target != task.targets[0])
        if inquiry.max_hops:
            kept &= within_reach(task)[every.source]
        return cls._make(column[kept] for column in every)

    def given(self, size: int, trust: Floats | None = None) -> Floats:
        """For each participant, the sum of ``trust`` over their channels; by default of the greater kind."""
        amounts = np.maximum(self.referral, self.functional) if trust is None else trust
        return np.bincount(self.source, amounts, size).astype(np.float64, copy=False)

    def received(self, sent: Floats) -> Floats:
        """What reaches each participant by functional links, if each sends so much for a unit of trust."""
        return np.bincount(self.target, sent[self.source] * self.functional, len(sent)).astype(np.float64, copy=False)


def within_reach(task: Task) -> Mask:
    """Whose links may lie on a path within the hop limit."""
    blocked = task.blocked.copy()
    if task.inquiry.indirect:
        blocked[task.targets[0]] = True
    arcs = referrals(task.network, follow_distrust=False)[0]
    return levels_of(task._replace(blocked=blocked), arcs).distance < FAR


def _channels(network: Network) -> FlowGraph:
    kinds = [links.take(links.sign > 0) for links in (network.referral, network.functional)]
    if network.referral is network.functional:
        return FlowGraph(kinds[0].source, kinds[0].target, kinds[0].trust, kinds[0].trust)
    pairs = np.union1d(kinds[0].pairs(), kinds[1].pairs())
    trust = np.zeros((2, len(pairs)))
    for column, links in zip(trust, kinds, strict=True):
        column[pairs.searchsorted(links.pairs())] = links.trust
    return FlowGraph((pairs >> 32).astype(np.int32), pairs.astype(np.int32), trust[0], trust[1])


class Spread(NamedTuple):
    """What becomes of a unit that a participant holds, in one round."""

    rate: Floats
    """How much goes along a referral link, for each unit of its trust."""
    returned: Floats
    """How much goes home."""
    home: Floats
    """Where everything starts, in shares that sum to 1."""
    enough: float
    """The run ends when nobody holds more."""


def spread(flow_graph: FlowGraph, rules: Spread, timer: Timer) -> Floats:
    """How much each participant has held, over all rounds, of one unit."""
    passed, arriving = np.zeros((2, len(rules.home)))
    _run(flow_graph, rules, rules.home.copy(), arriving, passed, timer)
    return passed


@kernel
def _run(flow_graph: FlowGraph, rules: Spread, held: Floats, arriving: Floats, passed: Floats, timer: Timer) -> None:
    most = 1.0
    while most > rules.enough and not stopped(timer):
        scan(timer, len(flow_graph.source))
        going_home = most = 0.0
        for node in range(len(held)):
            passed[node] += held[node]
            going_home += held[node] * rules.returned[node]
            held[node] *= rules.rate[node]
        for arc in range(len(flow_graph.source)):
            # Unsigned indices spare the test for a negative one.
            arriving[np.uint32(flow_graph.target[arc])] += (
                held[np.uint32(flow_graph.source[arc])] * flow_graph.referral[arc]
            )
        for node in range(len(held)):
            held[node], arriving[node] = arriving[node] + going_home * rules.home[node], 0.0
            most = max(most, held[node])


def result(task: Task, everyone: Floats, weight: Floats, passed: Floats) -> Scores:
    """A target has a score, though it be 0, if anything reached someone who rated it."""
    heard = passed[task.ratings.node] > 0
    if task.inquiry.max_hops:
        heard &= within_reach(task)[task.ratings.node]
    everyone[task.source] = 0.0
    everyone = everyone.clip(0, 1)
    score = np.where(task.total(heard) > 0, everyone[task.targets], np.nan)
    finished = np.full(len(task.targets), not timed_out(task.timer))
    return Scores(score, weight * heard, finished, heard=heard, everyone=everyone)
