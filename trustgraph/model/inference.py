"""How much one participant should trust another, by a metric."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from trustgraph.model.answer import Stats
from trustgraph.model.caveats import Caveat
from trustgraph.model.findings import WhyNot
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import RATING_COLUMNS, Link, Ratings, rating_cells
from trustgraph.model.opinion import Opinion
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query
from trustgraph.model.scale import Scale
from trustgraph.model.shapes import Displayable, json_keys, to_dict

CutShort = Literal["budget", "timeout"]

SCORE_COLUMNS = [
    *("metric", "score", "cut_short", "margin", "positive_witnesses", "negative_witnesses"),
    *(*RATING_COLUMNS, "reason", "likeliest"),
]


@json_keys("name weight rating.trust rating.sign path=path.nodes")
class Witness(NamedTuple):
    """Someone whose rating of the target counts towards the score."""

    weight: float
    """Their share of all witnesses' weight."""
    path: TrustPath
    """From the source, through them, to the target. Its last link is their rating."""

    @property
    def name(self) -> str:
        return self.path.links[-1].source

    @property
    def rating(self) -> Link:
        return self.path.links[-1]

    def to_dict(self) -> dict[str, Any]:
        return to_dict(self)


class Standing(NamedTuple):
    """Where the target's share of the source's trust stands among all who get some."""

    place: int
    among: int


class Drivers(NamedTuple):
    """What made a learned score."""

    typical: float
    effects: dict[str, float]
    """How far each kind of evidence moves the score from the typical one, the strongest first."""
    probability: bool
    """Whether the score is the probability of a positive sign, and not an expected rating."""


@json_keys(
    "network inquiry.topic source target metric status score likeliest drivers cut_short margin opinion standing",
    "heard witnesses why_not direct target_ratings warnings labels request=inquiry.request stats",
)
@dataclass(frozen=True)
class Inference(Displayable):
    network: str
    inquiry: Inquiry
    """The request, with names as the network spells them, and the metric's choices filled in."""
    query: Query = field(repr=False)
    """A query that allows the same paths as the metric."""
    score: float | None
    """In [0, 1]; None where there is no evidence."""
    cut_short: CutShort | None
    margin: float | None
    """Of a score from a sample of the paths: half the width of its 95% confidence interval."""
    opinion: Opinion | None
    """Of the metrics that add up evidence."""
    standing: Standing | None
    """Of the metrics that share out a fixed amount."""
    heard: Ratings
    """How many of the target's ratings reached the source."""
    witnesses: list[Witness] = field(repr=False)
    """The few with the most weight."""
    direct: Link | None
    target_ratings: Ratings
    stats: Stats
    why_not: WhyNot | None = None
    likeliest: float | None = None
    """Of the learned metric, where ratings take few values: the most probable one, on the score's scale."""
    drivers: Drivers | None = None
    warnings: list[Caveat] = field(default_factory=list)
    scale: Scale = field(default_factory=Scale, repr=False)
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def source(self) -> str:
        return self.inquiry.source

    @property
    def target(self) -> str:
        return self.inquiry.target

    @property
    def metric(self) -> str:
        return self.inquiry.metric

    @property
    def status(self) -> Literal["found", "no_evidence", "timeout"]:
        return "timeout" if self.cut_short == "timeout" else "no_evidence" if self.score is None else "found"

    def row(self) -> dict[str, Any]:
        """Both names, the status, and the values of `SCORE_COLUMNS`."""
        ratings = rating_cells(self.direct, self.target_ratings).values()
        values = (self.metric, self.score, self.cut_short, self.margin, *self.heard, *ratings)
        row = dict(zip(SCORE_COLUMNS, (*values, self.why_not and self.why_not.reason, self.likeliest), strict=True))
        return {"source": self.source, "target": self.target, "status": self.status, **row}
