"""Read referral links with only the values that a search needs, and no names."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.network import Floats, Indices, Links, Mask, Network, packed
from trustgraph.solvers.search.link_source import ROUNDING, Arcs, Expansion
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
    """Goes outwards from a ``core`` network that came from the graph. Its participants keep their numbers.

    Intimacy and roles are read only for ``utility``, and are otherwise 1.
    """

    def __init__(
        self,
        graph: Subgraph,
        core: Network,
        factor: Factor,
        *,
        utility: bool = False,
        with_distrust: bool = False,
    ) -> None:
        graph.renumber(core)
        self._graph, self._core, self._factor, self._roles = graph, core, factor, core.role
        self._utility, self._with_distrust = utility, with_distrust
        self.members_only = True
        """Whether links to nodes outside the network are left out. `in_full` always leaves them out."""

    def roles(self) -> Floats:
        return self._roles

    def referrals(self, outgoing: Expansion, incoming: Expansion) -> Arcs:
        graph, columns = self._graph, zip(list[Any](outgoing), list[Any](incoming), strict=True)
        both = Expansion._make(map(np.concatenate, columns))
        is_outgoing = np.arange(len(both.nodes)) < len(outgoing.nodes)
        x_from, x_to = self._factor.values_under(both.factor)
        parameters = {
            "outgoing": is_outgoing,
            "link_values": (self._factor.value,),
            "x_from": x_from,
            "x_to": x_to,
            "min_intimacy": both.intimacy,
            "restricted": both.restricted,
            "heads": graph.ids(outgoing.among),
            "tails": graph.ids(incoming.among),
            "utility": self._utility,
            "members_only": self.members_only,
        }
        parts = graph.expand(
            "pull_arcs", "referral", both.nodes, parameters, partial(self._arcs, both.nodes, is_outgoing)
        )
        return self._completed(Arcs.join(parts))

    def _arcs(self, nodes: Indices, is_outgoing: Mask, places: Indices, row: Row) -> Arcs:
        """The factor is NaN for a link that has a missing or invalid value, or that is there twice."""
        near, far, forwards = nodes[places], self._graph.number(row["far"]), is_outgoing[places]
        values, sign = np.ones((3, len(far))), floats(row["sign"])
        for place, name in enumerate(("x", "intimacy", "role") if self._utility else ("x",)):
            values[place] = floats(row[name])
        value, intimacy, role = values
        regular = ((values >= 0) & (values <= 1)).all(axis=0) & (abs(sign) == 1) & ~_repeated(packed(places, far))
        self._roles = np.concatenate([self._roles, np.zeros(len(self._graph) - len(self._roles))])
        self._roles[far[regular]] = role[regular]
        factor = self._factor.offset + self._factor.slope * np.where(regular, value, np.nan)
        arcs = Arcs(np.where(forwards, near, far), np.where(forwards, far, near), factor, intimacy)
        return arcs.take((near != far) & (self._with_distrust | (sign != -1)))

    def in_full(self, sources: Indices, targets: Indices) -> tuple[Network, Indices]:
        """The core, and the referrals between these ends; and the number that each of its participants has here."""
        graph, core = self._graph, self._core
        referral = Batch.join([Batch.of(core.referral), graph.referrals_between(sources, targets)])
        network = graph.network(referral, Batch.of(core.functional), np.arange(len(core.names), dtype=np.int32))
        return network, graph.numbers_of(network)

    def _completed(self, arcs: Arcs) -> Arcs:
        """Links that were edited by hand get their defaults, or are refused by name."""
        irregular = np.isnan(arcs.factor)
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


def _repeated(keys: NDArray[np.int64]) -> Mask:
    ordered = np.sort(keys)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    return np.isin(keys, repeats) if len(repeats) else np.zeros(len(keys), np.bool_)
