"""Read referral links with only the values that a search needs, and no names."""

from functools import partial
from typing import NamedTuple

import numpy as np

from trustgraph.model.network import Floats, Indices, Links, Network, Way, packed
from trustgraph.solvers.search.bounded_pull import ROUNDING, Arcs, Cutoff
from trustgraph.store.connection import Row
from trustgraph.store.links import Batch, floats
from trustgraph.store.subgraph import Subgraph


class Factor(NamedTuple):
    """What a link contributes to a product: ``offset + slope * value``."""

    value: str
    offset: float = 0.0
    slope: float = 1.0

    def of(self, links: Links) -> Floats:
        values: Floats = getattr(links, self.value)
        return self.offset + self.slope * values

    def values_under(self, least: Floats) -> tuple[Floats, Floats]:
        """The first and the last value whose factor is under ``least``. The range is empty if there is none."""
        zeros = np.zeros(len(least))
        if not self.slope:
            return zeros, zeros - 1
        limit = (least - ROUNDING - self.offset) / self.slope
        return (zeros, limit) if self.slope > 0 else (limit, zeros + 1)


class ArcReader:
    """Goes outwards from a ``core`` network that came from the graph. Its participants keep their numbers."""

    def __init__(
        self,
        graph: Subgraph,
        core: Network,
        factor: Factor,
        *,
        with_intimacy: bool = False,
        with_distrust: bool = False,
    ) -> None:
        graph.renumber(core)
        self._graph, self._core, self._factor, self._roles = graph, core, factor, core.role
        self._with_intimacy, self._with_distrust = with_intimacy, with_distrust

    def roles(self) -> Floats:
        return self._roles

    def referrals(self, way: Way, nodes: Indices, cutoff: Cutoff, among: Indices | None) -> Arcs:
        graph = self._graph
        x_from, x_to = self._factor.values_under(cutoff.factor)
        parameters = {
            "x": self._factor.value,
            "x_from": x_from,
            "x_to": x_to,
            "with_intimacy": self._with_intimacy,
            "min_intimacy": cutoff.intimacy,
            "among": None if among is None else graph.ids(among),
        }
        parts = graph.expand(f"pull_arcs_{way}", f"referral_{way}", nodes, parameters, partial(self._arcs, way))
        return self._completed(Arcs.join(parts))

    def _arcs(self, way: Way, near: Indices, row: Row) -> Arcs:
        far = self._graph.number(row["far"])
        value, sign, role = floats(row["x"]), floats(row["sign"]), floats(row["role"])
        intimacy = floats(row["intimacy"]) if self._with_intimacy else np.ones(len(far))
        in_range = np.array([value, intimacy, role])
        regular = ((in_range >= 0) & (in_range <= 1)).all(axis=0) & (abs(sign) == 1)
        self._roles = np.concatenate([self._roles, np.zeros(len(self._graph) - len(self._roles))])
        self._roles[far[regular]] = role[regular]
        factor = self._factor.offset + self._factor.slope * np.where(regular, value, np.nan)
        arcs = Arcs(near, far, factor, intimacy) if way == "from" else Arcs(far, near, factor, intimacy)
        return arcs.take((near != far) & (self._with_distrust | (sign != -1)))

    def in_full(self, sources: Indices, targets: Indices) -> tuple[Network, Indices]:
        """The core, and the referrals between these ends; and the number that each of its participants has here."""
        graph, core = self._graph, self._core
        referral = Batch.join([Batch.of(core.referral), graph.referrals_between(sources, targets)])
        network = graph.network(referral, Batch.of(core.functional), np.arange(len(core.names), dtype=np.int32))
        return network, graph.numbers_of(network)

    def _completed(self, arcs: Arcs) -> Arcs:
        """Links that were edited by hand get their defaults, or are refused by name."""
        pairs = packed(arcs.source, arcs.target)
        ordered = np.sort(pairs)
        irregular = np.isnan(arcs.factor) | np.isin(pairs, ordered[1:][ordered[1:] == ordered[:-1]])
        if not irregular.any():
            return arcs
        graph, odd = self._graph, arcs.take(irregular)
        network = graph.network(graph.referrals_between(odd.source, odd.target), Batch.join([]), odd.source)
        numbers, links = graph.numbers_of(network), network.referral
        self._roles[numbers] = network.role
        if not self._with_distrust:
            links = links.take(links.sign > 0)
        completed = Arcs(numbers[links.source], numbers[links.target], self._factor.of(links), links.intimacy)
        return Arcs.join([arcs.take(~irregular), completed])
