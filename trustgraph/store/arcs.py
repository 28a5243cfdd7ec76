"""Read referral links with only the values that a search needs, and no names."""

from typing import NamedTuple

import numpy as np

from trustgraph.model.network import Floats, Indices, Links, Network, Way, packed
from trustgraph.solvers.bounded import Arcs, Cutoff
from trustgraph.store.subgraph import Batch, Subgraph


class Factor(NamedTuple):
    """What a link contributes to a product: ``offset + slope * value``."""

    value: str
    offset: float = 0.0
    slope: float = 1.0

    def of(self, links: Links) -> Floats:
        values: Floats = getattr(links, self.value)
        return self.offset + self.slope * values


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
        min_trust: float = 0.0,
        min_intimacy: float = 0.0,
    ) -> None:
        graph.renumber(core)
        self._graph, self._core, self._factor, self._roles = graph, core, factor, core.role
        self._shared = {"network": graph.info.network, "version": graph.info.version, "x": factor.value}
        self._switches = {"with_intimacy": with_intimacy, "with_distrust": with_distrust}
        self._floors = {"min_trust": min_trust, "min_intimacy": min_intimacy}

    def roles(self) -> Floats:
        return self._roles

    def referrals(self, way: Way, nodes: Indices, cutoff: Cutoff, among: Indices | None) -> Arcs:
        graph, factor = self._graph, self._factor
        per_node = {
            "per_x": cutoff.per_factor * factor.slope,
            "per_y": cutoff.per_intimacy,
            "least": cutoff.least - cutoff.per_factor * factor.offset,
        }
        shared = {
            **self._shared,
            **self._switches,
            **self._floors,
            "among": None if among is None else graph.ids(among),
        }
        found = []
        for near, row in graph.expand(f"pull_arcs_{way}", f"referral_{way}", nodes, per_node, shared):
            far, (x, y, role) = graph.number(row["far"]), np.array([row["x"], row["y"], row["role"]], np.float64)
            self._roles = np.concatenate([self._roles, np.zeros(len(graph) - len(self._roles))])
            self._roles[far[~np.isnan(role)]] = role[~np.isnan(role)]
            ends = (near, far) if way == "from" else (far, near)
            found.append(self._completed(Arcs(*ends, factor.offset + factor.slope * x, y).take(near != far)))
        return Arcs.join(found)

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
        if not self._switches["with_distrust"]:
            links = links.take(links.sign > 0)
        completed = Arcs(numbers[links.source], numbers[links.target], self._factor.of(links), links.intimacy)
        return Arcs.join([arcs.take(~irregular), completed])
