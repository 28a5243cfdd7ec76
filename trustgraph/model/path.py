"""A trust path, and what it is worth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

from trustgraph.model.network import Link, Network
from trustgraph.model.opinion import OPERATORS, Opinion
from trustgraph.model.query import CONSTRAINTS, Query

PATH_COLUMNS = ["path", "hops", "trust", "intimacy", "role", "utility", "sign", *Opinion._fields, "expectation"]


def route(names: Sequence[str]) -> str:
    return " > ".join(names)


class Shortfall(NamedTuple):
    """A constraint that a path breaks."""

    constraint: str
    """``min_trust``, ``min_intimacy`` or ``min_role``."""
    required: float
    actual: float

    def to_dict(self) -> dict[str, Any]:
        return {**self._asdict(), "short_by": self.required - self.actual}


@dataclass(frozen=True)
class TrustPath:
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
        hops = len(nodes) - 1
        links = []
        for hop in range(1, hops + 1):
            link = network.link(nodes[hop - 1], nodes[hop], "functional" if hop == hops else "referral")
            assert link is not None
            links.append(link)
        roles = tuple([network.role.item(node) for node in nodes])
        trust = math.prod([link.trust for link in links])
        intimacy = math.prod([link.intimacy for link in links]) / hops**query.attenuation
        # With no intermediary, the knowledge is first-hand.
        role = sum(roles[1:-1]) / (hops - 1) if hops > 1 else 1.0
        utility = query.weights[0] * trust + query.weights[1] * intimacy + query.weights[2] * role
        opinion = reduce(OPERATORS[operator], [link.opinion for link in links])
        return cls(tuple(links), roles, trust, intimacy, role, utility, opinion)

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

    def to_dict(self) -> dict[str, Any]:
        return {
            "nodes": self.nodes,
            **self.totals(),
            "opinion": self.opinion.to_dict(),
            "roles": list(self.roles),
            "links": [link.to_dict() for link in self.links],
            "saved_as": self.saved_as,
        }
