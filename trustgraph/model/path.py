"""A trust path, and what it is worth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from trustgraph.model.network import Kind, Link, Network
from trustgraph.model.opinion import OPERATORS, Opinion
from trustgraph.model.query import CONSTRAINTS, Query
from trustgraph.model.shapes import Serializable, json_keys, to_dict

PATH_COLUMNS = ["path", "hops", "trust", "intimacy", "role", "utility", "sign", *Opinion._fields, "expectation"]

_Part = tuple[tuple[Link, ...], tuple[float, ...], float, float, Opinion]
"""Links, roles, the products of trust and of intimacy, and the opinion."""


def route(names: Sequence[str]) -> str:
    return " > ".join(names)


@json_keys("constraint required actual short_by")
class Shortfall(NamedTuple):
    """A constraint that a path breaks."""

    constraint: str
    """``min_trust``, ``min_intimacy`` or ``min_role``."""
    required: float
    actual: float

    @property
    def short_by(self) -> float:
        return self.required - self.actual

    def to_dict(self) -> dict[str, Any]:
        return to_dict(self)


@json_keys("nodes hops trust intimacy role utility sign opinion roles links saved_as")
@dataclass(frozen=True)
class TrustPath(Serializable):
    """Referral links followed by one functional link."""

    links: tuple[Link, ...]
    roles: tuple[float, ...]
    """Of every participant on the path, both ends included."""
    trust: float
    intimacy: float
    role: float
    utility: float
    opinion: Opinion
    saved_as: str | None = None

    @classmethod
    def through(cls, network: Network, nodes: Sequence[int], query: Query, operator: str) -> "TrustPath":
        """Score the path through ``nodes``, whose links must exist."""
        return PathMaker(network, query, operator).through(nodes)

    @property
    def nodes(self) -> list[str]:
        return [self.links[0].source, *(link.target for link in self.links)]

    @property
    def hops(self) -> int:
        return len(self.links)

    @property
    def sign(self) -> int:
        return self.opinion.sign

    @property
    def follows_distrust(self) -> bool:
        return any(link.sign < 0 for link in self.links[:-1])

    def shortfalls(self, query: Query) -> list[Shortfall]:
        values = (self.trust, self.intimacy, self.role)
        return [
            Shortfall(constraint, getattr(query, constraint), value)
            for constraint, value, floor in zip(CONSTRAINTS, values, query.floors, strict=True)
            if value < floor
        ]

    def running(self) -> list[dict[str, float]]:
        """For each hop, the products of trust and of intimacy up to it."""
        return [
            {
                "running_trust": math.prod(link.trust for link in self.links[:hop]),
                "running_intimacy": math.prod(link.intimacy for link in self.links[:hop]),
            }
            for hop in range(1, self.hops + 1)
        ]

    def totals(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("hops", "trust", "intimacy", "role", "utility", "sign")}

    def row(self) -> dict[str, Any]:
        """The values of `PATH_COLUMNS`."""
        return {"path": route(self.nodes), **self.totals(), **self.opinion.to_dict()}


class PathMaker:
    """Scores paths. What several begin with is worked out once."""

    def __init__(self, network: Network, query: Query, operator: str) -> None:
        self._network, self._query, self._operator = network, query, OPERATORS[operator]
        self._beginnings: dict[tuple[int, ...], _Part] = {}

    def through(self, nodes: Sequence[int]) -> TrustPath:
        links, roles, trust, intimacy, opinion = self._extended(tuple(nodes), "functional")
        hops, weights = len(links), self._query.weights
        intimacy /= hops**self._query.attenuation
        # With no intermediary, the knowledge is first-hand.
        role = sum(roles[1:-1]) / (hops - 1) if hops > 1 else 1.0
        utility = weights[0] * trust + weights[1] * intimacy + weights[2] * role
        return TrustPath(links, roles, trust, intimacy, role, utility, opinion)

    def _extended(self, nodes: tuple[int, ...], kind: Kind) -> _Part:
        before, role = nodes[:-1], self._network.role.item
        link = self._network.link(nodes[-2], nodes[-1], kind)
        assert link is not None
        if len(before) == 1:
            return (link,), (role(nodes[0]), role(nodes[1])), link.trust, link.intimacy, link.opinion
        if (part := self._beginnings.get(before)) is None:
            part = self._beginnings[before] = self._extended(before, "referral")
        links, roles, trust, intimacy, opinion = part
        opinion = self._operator(opinion, link.opinion)
        return (*links, link), (*roles, role(nodes[-1])), trust * link.trust, intimacy * link.intimacy, opinion
