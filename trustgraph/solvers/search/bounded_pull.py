"""Find the links that can be on a query's best paths, in a graph that is costly to read.

Two frontiers grow from the two ends, a level at a time. The paths found so far give a score to beat, and a link is
fetched only if a path through it could still reach that score. docs/graph.md has the argument.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.network import Floats, Indices, Links, Mask, Network, Way, packed
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query
from trustgraph.solvers.registry import named

_FIRST_TO_EXPAND = 16
"""So many of a frontier's best nodes go ahead of the rest, whose cutoffs gain from the paths that they lead to."""
ROUNDING = 1e-15
"""More than the error of subtracting a number from 1."""
_TIE = 1e-9
"""More than the share by which two scores can differ and still tie."""

_Qualities = tuple[Floats, Floats, Floats]
"""Of some paths: the product of the factors, the intimacy, and the mean role."""


class Arcs(NamedTuple):
    """Links, with only the two values that a score is made of."""

    source: Indices
    target: Indices
    factor: Floats
    """Trust, or whatever else the algorithm multiplies."""
    intimacy: Floats

    def take(self, rows: NDArray[Any]) -> "Arcs":
        return Arcs._make(column[rows] for column in self)

    @staticmethod
    def join(parts: Iterable["Arcs"]) -> "Arcs":
        nothing = Arcs(*np.empty((2, 0), np.int32), *np.empty((2, 0)))
        return Arcs._make(map(np.concatenate, zip(nothing, *parts, strict=True)))

    def distinct(self) -> "Arcs":
        """Each pair once, sorted by source and then target."""
        return self.take(np.unique(packed(self.source, self.target), return_index=True)[1])

    def as_links(self) -> Links:
        """Positive, with the factor for trust."""
        zeros = np.zeros(len(self.source))
        return Links(*(column.copy() for column in self), np.ones(len(zeros), np.int8), zeros + 1, zeros, zeros)


class Cutoff(NamedTuple):
    """For each of some nodes, the least values that a wanted link has."""

    factor: Floats
    intimacy: Floats


class Source(Protocol):
    """A graph whose nodes are numbered as they turn up."""

    def referrals(self, way: Way, nodes: Indices, cutoff: Cutoff, among: Indices | None) -> Arcs:
        """The usable links from or to some nodes that pass their cutoffs, and whose other end is ``among``."""

    def roles(self) -> Floats:
        """Of all nodes so far."""


class Selection(NamedTuple):
    referrals: Arcs
    """Every referral of the best paths is among them."""
    fetched: int


class _Layer(NamedTuple):
    """Where the walks of one length from an end lead, and the best value of each quality among those to each node."""

    nodes: Indices
    factor: Floats
    intimacy: Floats
    role_sum: Floats
    """With the node's own, and without the ends'."""

    def take(self, rows: NDArray[Any]) -> "_Layer":
        return _Layer._make(column[rows] for column in self)


class _Incumbent(NamedTuple):
    """The last of the best paths so far, which another must beat, or tie with in no more hops."""

    score: float = -1.0
    hops: int = 0

    def least(self, hops: int) -> float:
        """A score that any path of so many hops, or more, needs."""
        if self.score < 0 or hops <= self.hops:
            return self.score * (1 - _TIE)
        # Just above the rounded score, and well below the next one. See `top_k.rounded`.
        mantissa, exponent = np.frexp(self.score * (1 - 1e-14))
        rounded = float(np.ldexp(np.round(np.ldexp(mantissa, 34)), exponent - 34))
        return float(np.nextafter(rounded * (1 + 1e-12), 1.1))


def select(query: Query, ends: Indices, ratings: Arcs, graph: Source) -> Selection:
    """``ends`` are the source, the target and those to avoid. ``ratings`` are all functional links to the target."""
    return _Search(query, ends, ratings, graph).run()


class _Search:
    def __init__(self, query: Query, ends: Indices, ratings: Arcs, graph: Source) -> None:
        self._source, self._target = ends[:2].tolist()
        self._excluded, self._graph = ends[1:], graph
        # Every product is the highest trust, on links whose trust is their factor.
        by_utility = named(query.algo).factor == "utility"
        self._query = replace(query, algo="exact" if by_utility else "max-trust", avoid=())
        self._weights = query.weights if by_utility else (1.0, 0.0, 0.0)
        self._ratings = ratings.take(~np.isin(ratings.source, self._excluded)).distinct()
        self._known = Arcs.join([])
        self._used: dict[Way, Floats] = {way: np.zeros((2, 0)) for way in ("from", "to")}
        """The cutoff that each node was last expanded with."""
        self._incumbent, self._fetched = _Incumbent(), len(ratings.source)

    def run(self) -> Selection:
        """After each level, a path that can win is known from the source to one frontier, and from the other on."""
        ahead, behind = self._first_layers()
        if self._source in self._ratings.source:
            self._update_incumbent()
        for hops in range(2, self._query.max_hops + 1):
            ahead = self._promising(ahead, behind, hops)
            behind = self._promising(behind, ahead, hops)
            if not (len(ahead.nodes) and len(behind.nodes)):
                break
            tails, heads = self._unexpanded("from", ahead, behind, hops), self._unexpanded("to", behind, ahead, hops)
            if len(tails.nodes) <= len(heads.nodes):
                self._expand("from", tails, behind, hops)
                ahead = self._next_layer("from", ahead)
            else:
                self._expand("to", heads, ahead, hops)
                behind = self._next_layer("to", behind)
        return Selection(self._known.take(self._can_win()), self._fetched)

    def _first_layers(self) -> tuple[_Layer, _Layer]:
        last = self._ratings.take(self._ratings.source != self._source)
        behind = _Layer(last.source, last.factor, last.intimacy, self._graph.roles()[last.source])
        return _Layer(np.array([self._source], np.int32), np.ones(1), np.ones(1), np.zeros(1)), behind

    def _best_case(self, own: _Layer, other: _Layer, hops: int) -> _Qualities:
        """Of the paths through each node, of at least ``hops``. All between the frontiers is taken as 1."""
        query = self._query
        factor = own.factor * other.factor.max(initial=0)
        intimacy = own.intimacy * (other.intimacy.max(initial=0) / hops**query.attenuation)
        role = (own.role_sum + (other.role_sum.max(initial=0) + query.max_hops - hops)) / (query.max_hops - 1)
        return factor, intimacy, role

    def _slack(self, qualities: _Qualities, hops: int) -> Floats:
        """By how much such paths pass the score to beat. Negative if they do not, or if they break a constraint."""
        slack = np.dot(self._weights, qualities) - self._incumbent.least(hops)
        for quality, floor in zip(qualities, self._query.floors, strict=True):
            if floor:
                slack[quality < floor * (1 - _TIE)] = -np.inf
        return np.asarray(slack)

    def _promising(self, own: _Layer, other: _Layer, hops: int) -> _Layer:
        return own.take(self._slack(self._best_case(own, other, hops), hops) >= 0)

    def _cutoff(self, own: _Layer, other: _Layer, hops: int) -> Cutoff:
        """For promising nodes. Each value of the next link may use up all the slack, as the other may be perfect."""
        qualities = self._best_case(own, other, hops)
        slack = self._slack(qualities, hops)

        def least(quality: Floats, weight: float, floor: float) -> Floats:
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                for_score, for_floor = 1 - slack / (weight * quality) - ROUNDING, floor * (1 - _TIE) / quality
            return np.fmax(np.fmax(for_score, for_floor), 0)

        return Cutoff(*map(least, qualities[:2], self._weights, self._query.floors))

    def _unexpanded(self, way: Way, own: _Layer, other: _Layer, hops: int) -> _Layer:
        """The nodes that may have wanted links beyond those that an earlier cutoff let through."""
        used = self._used[way]
        if (missing := len(self._graph.roles()) - used.shape[1]) > 0:
            used = self._used[way] = np.hstack([used, np.full((2, missing), np.inf)])
        new, old = self._cutoff(own, other, hops), Cutoff(*used[:, own.nodes])
        return own.take((new.factor < old.factor) | (new.intimacy < old.intimacy))

    def _expand(self, way: Way, waiting: _Layer, other: _Layer, hops: int) -> None:
        # The last level is the largest, and only the links that close the gap matter.
        among = other.nodes if hops == self._query.max_hops else None
        for part in self._best_first(waiting, other, hops):
            if len((part := self._promising(part, other, hops)).nodes):
                cutoff = self._cutoff(part, other, hops)
                self._add(self._graph.referrals(way, part.nodes, cutoff, among))
                self._used[way][:, part.nodes] = cutoff

    def _best_first(self, layer: _Layer, other: _Layer, hops: int) -> Iterator[_Layer]:
        order = (-self._slack(self._best_case(layer, other, hops), hops)).argsort(kind="stable")
        first = _FIRST_TO_EXPAND if len(order) > 2 * _FIRST_TO_EXPAND else len(order)
        return map(layer.take, (order[:first], order[first:]))

    def _add(self, arcs: Arcs) -> None:
        self._fetched += len(arcs.source)
        excluded = np.isin(arcs.source, self._excluded) | np.isin(arcs.target, self._excluded)
        if not len((arcs := arcs.take(~excluded & (arcs.target != self._source))).source):
            return
        self._known = Arcs.join([self._known, arcs]).distinct()
        self._update_incumbent()

    def _update_incumbent(self) -> None:
        """Solve on what is known. Names would only break ties, which do not move the score to beat."""
        from trustgraph.solvers.search.problem import Problem
        from trustgraph.solvers.search.timer import time_limit
        from trustgraph.solvers.warm_up import compiled

        query, roles = self._query, self._graph.roles()
        network = Network("", [""] * len(roles), roles.copy(), self._known.as_links(), self._ratings.as_links())
        search = compiled(query.algo)
        with time_limit(query.timeout / (4 * query.max_hops)) as timer:
            paths = search(
                Problem.of(network, query, self._source, self._target, timer)._replace(diagnosed=False)
            ).paths
        if len(paths) == query.places:
            last = TrustPath.through(network, paths[-1], query, "uncertainty")
            score = last.utility if query.algo == "exact" else last.trust
            # A search that ran out of time may have found less than an earlier one.
            self._incumbent = max(
                self._incumbent, _Incumbent(score, last.hops), key=lambda each: (each.score, -each.hops)
            )

    def _next_layer(self, way: Way, layer: _Layer) -> _Layer:
        known, roles = self._known, self._graph.roles()
        near, far = (known.source, known.target) if way == "from" else (known.target, known.source)
        place = _places(layer, len(roles))[near]
        rows = np.flatnonzero((place >= 0) & (far != self._source))
        before, far = layer.take(place[rows]), far[rows]
        best = np.full((3, len(roles)), -1.0)
        values = (
            before.factor * known.factor[rows],
            before.intimacy * known.intimacy[rows],
            before.role_sum + roles[far],
        )
        for row, value in zip(best, values, strict=True):
            np.maximum.at(row, far, value)
        nodes = np.flatnonzero(best[0] >= 0).astype(np.int32)
        return _Layer(nodes, *best[:, nodes])

    def _can_win(self) -> Mask:
        """Which known links lie on a walk of known links that could reach the score to beat."""
        known, query, size = self._known, self._query, len(self._graph.roles())
        ahead, behind = ([layer] for layer in self._first_layers())
        for _ in range(query.max_hops - 2):
            ahead.append(self._next_layer("from", ahead[-1]))
            behind.append(self._next_layer("to", behind[-1]))
        tails = [_places(layer, size)[known.source] for layer in ahead]
        heads = [_places(layer, size)[known.target] for layer in behind]
        wanted = np.zeros(len(known.source), np.bool_)
        for before in range(query.max_hops - 1):
            for after in range(query.max_hops - 1 - before):
                rows, hops = np.flatnonzero((tails[before] >= 0) & (heads[after] >= 0) & ~wanted), before + after + 2
                start, rest = ahead[before].take(tails[before][rows]), behind[after].take(heads[after][rows])
                qualities = (
                    start.factor * known.factor[rows] * rest.factor,
                    start.intimacy * known.intimacy[rows] * rest.intimacy / hops**query.attenuation,
                    (start.role_sum + rest.role_sum) / (hops - 1),
                )
                wanted[rows] = self._slack(qualities, hops) >= 0
        return wanted


def _places(layer: _Layer, size: int) -> Indices:
    """Each node's position in the layer; -1 for one that is not in it."""
    places = np.full(size, -1, np.int32)
    places[layer.nodes] = np.arange(len(layer.nodes))
    return places
