"""Find the links that can be on a query's best paths, in a graph that is costly to read.

Two frontiers grow from the two ends, the most promising nodes first. The paths found so far give a score to beat, and a
link is fetched only if a path through it could still reach that score. docs/graph.md has the argument.
"""

import math
from dataclasses import replace
from functools import partial
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from trustgraph.model.network import Floats, Indices, Mask, Network
from trustgraph.model.path import TrustPath
from trustgraph.model.query import QoT, Query
from trustgraph.solvers.registry import named
from trustgraph.solvers.search.link_source import Arcs, Expansion, Source
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.qot import Terms
from trustgraph.solvers.search.timer import time_limit
from trustgraph.solvers.search.walk_bounds import Frontier, Goal, Needs, can_win, compile_bounds
from trustgraph.solvers.warm_up import compiled

_BEST_OF_SMALLER = (8, 16, 32)
"""How many nodes the first rounds expand. The paths that the best few lead to raise the cutoffs of the rest."""
_BEST_OF_LARGER = 2
"""Expanding these lowers the bound for the whole of the smaller frontier."""
_TIE = 1e-9
"""More than the share by which two scores can differ and still tie."""


class Selection(NamedTuple):
    referrals: Arcs
    """Every referral of the best paths is among them."""
    fetched: int


class _Incumbent(NamedTuple):
    """The last of the best paths so far, which another must beat, or tie with in no more hops."""

    score: float = -1.0
    hops: int = 0

    def least(self, max_hops: int) -> Floats:
        """For each number of hops: a score that any path of so many, or more, needs."""
        least = np.full(max_hops + 1, self.score * (1 - _TIE))
        if self.score >= 0:
            # Just above the rounded score, and well below the next one. See `top_k.rounded`.
            mantissa, exponent = math.frexp(self.score * (1 - 1e-14))
            rounded = math.ldexp(round(math.ldexp(mantissa, 34)), exponent - 34)
            least[self.hops + 1 :] = math.nextafter(rounded * (1 + 1e-12), 1.1)
        return least


def select(query: Query, ends: Indices, ratings: Arcs, graph: Source) -> Selection:
    """``ends`` are the source, the target and those to avoid. ``ratings`` are all functional links to the target."""
    return _Search(query, ends, ratings, graph).run()


def prepare(algo: str) -> None:
    """Compile what `select` needs. Call this first, or compiling counts against its time limits."""
    compiled(_solver_for(algo))
    compile_bounds()


def _solver_for(algo: str) -> str:
    """Every product is the highest trust, on links whose trust is their factor."""
    return "exact" if named(algo).factor == "utility" else "max-trust"


class _Search:
    def __init__(self, query: Query, ends: Indices, ratings: Arcs, graph: Source) -> None:
        self._source, self._target = source, _ = ends[:2].tolist()
        self._excluded, self._graph, self._roles = ends[1:], graph, graph.roles().copy()
        self._query = query = replace(query, algo=_solver_for(query.algo), avoid=())
        self._ratings = ratings.take(~np.isin(ratings.source, self._excluded)).distinct()
        self._known, self._fetched = Arcs.join([]), len(ratings.source)
        weights = QoT(*query.weights) if query.algo == "exact" else QoT(1.0, 0.0, 0.0)
        terms = Terms.of(query)._replace(weights=weights, floors=QoT(*(each * (1 - _TIE) for each in query.floors)))
        self._incumbent = _Incumbent()
        self._goal = Goal(terms, self._incumbent.least(query.max_hops))
        last, size = self._ratings.take(self._ratings.source != source), len(self._roles)
        self._ahead = Frontier(ends[:1], np.array([1.0, 1.0, 0.0]), query.max_hops, size)
        values = np.column_stack([last.factor, last.intimacy, self._roles[last.source]])
        self._behind = Frontier(last.source, values, query.max_hops, size)
        self._behind.stop_at(source)

    def run(self) -> Selection:
        """A path that can win is always known from the source to one frontier, and from the other to the target."""
        if self._source in self._ratings.source:
            self._update_incumbent(self._known)
        for most in chain(_BEST_OF_SMALLER, repeat(None)):
            ahead, behind = self._needs()
            tails, heads = _best_first(ahead), _best_first(behind)
            if not (len(tails) and len(heads)):
                break
            forwards, backwards = (most, _BEST_OF_LARGER) if len(tails) <= len(heads) else (_BEST_OF_LARGER, most)
            outgoing, incoming = (
                _expansion(tails[:forwards], ahead, heads),
                _expansion(heads[:backwards], behind, tails),
            )
            self._add(self._graph.referrals(outgoing, incoming))
            self._ahead.extend(outgoing.nodes, ahead, self._known, self._roles)
            self._behind.extend(incoming.nodes, behind, self._known.reversed(), self._roles)
        return Selection(self._known.take(self._can_win()).distinct(), self._fetched)

    def _needs(self) -> tuple[Needs, Needs]:
        """Each frontier's depend on the other, so the first is asked again after the second has changed."""
        ahead = partial(self._ahead.needs, self._goal, self._behind, self._known, self._roles)
        ahead()
        behind = self._behind.needs(self._goal, self._ahead, self._known.reversed(), self._roles)
        return ahead(), behind

    def _add(self, arcs: Arcs) -> None:
        self._fetched += len(arcs.source)
        self._roles = self._graph.roles().copy()
        excluded = np.zeros(len(self._roles), np.bool_)
        excluded[self._excluded] = True
        arcs = arcs.take(~(excluded[arcs.source] | excluded[arcs.target]) & (arcs.target != self._source))
        if len(arcs.source):
            self._known = Arcs.join([self._known, arcs])
            wanted = self._can_win()
            if wanted[-len(arcs.source) :].any():
                self._update_incumbent(self._known.take(wanted).distinct())

    def _update_incumbent(self, referrals: Arcs) -> None:
        """Solve on what is known. Names would only break ties, which do not move the score to beat."""
        query, roles = self._query, self._roles
        network = Network("", [""] * len(roles), roles.copy(), referrals.as_links(), self._ratings.as_links())
        with time_limit(query.timeout / (4 * query.max_hops)) as timer:
            problem = Problem.of(network, query, self._source, self._target, timer)._replace(diagnosed=False)
            paths = compiled(query.algo)(problem).paths
        if len(paths) == query.places:
            last = TrustPath.through(network, paths[-1], query, "uncertainty")
            score = last.utility if query.algo == "exact" else last.trust
            # A search that ran out of time may have found less than an earlier one.
            self._incumbent = max(
                self._incumbent, _Incumbent(score, last.hops), key=lambda each: (each.score, -each.hops)
            )
            self._goal = self._goal._replace(least=self._incumbent.least(query.max_hops))

    def _can_win(self) -> Mask:
        return can_win(self._goal, self._ahead, self._behind, self._known, self._roles)


def _best_first(needs: Needs) -> Indices:
    nodes = (needs.slack >= 0).nonzero()[0].astype(np.int32)
    return nodes[(-needs.slack[nodes]).argsort(kind="stable")]


def _expansion(nodes: Indices, needs: Needs, others: Indices) -> Expansion:
    (factor, intimacy), closing = needs.cutoff[nodes].T, needs.closing[nodes]
    return Expansion(nodes, factor, intimacy, closing, others if closing.any() else others[:0])
