"""The verdict on a path that the user gives."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from trustgraph.model.caveats import Caveat
from trustgraph.model.network import Link, Ratings
from trustgraph.model.path import Shortfall, TrustPath
from trustgraph.model.query import Query
from trustgraph.model.scale import Scale


class Fault(NamedTuple):
    """A hop that a trust path cannot take."""

    reason: Literal["no_link", "reversed", "wrong_kind", "distrust", "repeated", "too_long"]
    hop: int
    source: str
    target: str


@dataclass(frozen=True)
class Check:
    network: str
    nodes: list[str]
    query: Query
    operator: str
    path: TrustPath | None
    """Its values, if all its links are there."""
    faults: list[Fault]
    shortfalls: list[Shortfall]
    direct: Link | None
    target_ratings: Ratings
    warnings: list[Caveat] = field(default_factory=list)
    scale: Scale = field(default_factory=Scale, repr=False)

    @property
    def status(self) -> Literal["feasible", "infeasible", "invalid"]:
        return "invalid" if self.faults else "infeasible" if self.shortfalls else "feasible"

    def to_dict(self) -> dict[str, Any]:
        return {
            "network": self.network,
            "source": self.nodes[0],
            "target": self.nodes[-1],
            "nodes": self.nodes,
            "status": self.status,
            "path": self.path.to_dict() if self.path else None,
            "faults": [fault._asdict() for fault in self.faults],
            "shortfalls": [each.to_dict() for each in self.shortfalls],
            "direct": self.direct.to_dict() if self.direct else None,
            "target_ratings": self.target_ratings._asdict(),
            "warnings": [each.to_dict() for each in self.warnings],
        }
