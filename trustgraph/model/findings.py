"""What an answer says beside its paths."""

from dataclasses import dataclass
from typing import Literal

from trustgraph.model.opinion import Opinion
from trustgraph.model.path import Shortfall, TrustPath
from trustgraph.model.shapes import Serializable, json_keys

Reason = Literal[
    "too_far", "avoided", "distrust", "wrong_kind", "source_cut_off", "target_cut_off", "constraints", "no_weight"
]


@dataclass(frozen=True)
class WhyNot(Serializable):
    """Why there is no path. docs/questions.md explains each reason."""

    reason: Reason
    hops_needed: int | None = None
    """The length of the shortest path that there would be, but for the reason."""
    reach: int | None = None
    """Of an end that is cut off: how many participants it is connected with."""
    nearest_miss: TrustPath | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    """The constraints that the nearest miss breaks."""


@json_keys("greedy fused fused.sign depends_on")
@dataclass(frozen=True)
class Disjoint(Serializable):
    """About paths that share no intermediary."""

    fused: Opinion
    """From the evidence of all of them."""
    depends_on: list[str] | None
    """Who is on every path that the query allows, found or not; None if there was no time to tell."""
    greedy: bool = True
    """Each path was chosen among those that avoid the ones before it, so another set may be larger or better."""
