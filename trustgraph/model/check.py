"""The verdict on a path that the user gives."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from trustgraph.model.caveats import Caveat
from trustgraph.model.network import Link, Ratings
from trustgraph.model.path import Shortfall, TrustPath
from trustgraph.model.query import Query
from trustgraph.model.scale import Scale
from trustgraph.model.shapes import Displayable, json_keys


class Fault(NamedTuple):
    """A hop that a trust path cannot take."""

    reason: Literal["no_link", "reversed", "wrong_kind", "distrust", "repeated", "too_long"]
    hop: int
    source: str
    target: str


@json_keys(
    "network query.topic query.source query.target nodes status path faults shortfalls direct target_ratings warnings",
    "labels",
)
@dataclass(frozen=True)
class Check(Displayable):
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
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def status(self) -> Literal["feasible", "infeasible", "invalid"]:
        return "invalid" if self.faults else "infeasible" if self.shortfalls else "feasible"
