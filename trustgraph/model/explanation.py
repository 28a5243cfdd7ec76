"""A small subgraph that explains a score: the request, and the result."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from trustgraph.errors import InputError
from trustgraph.model.answer import Stats
from trustgraph.model.caveats import Caveat
from trustgraph.model.inference import CutShort, Inference
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import LINK_VALUES, Link
from trustgraph.model.options import check_options, flag, option
from trustgraph.model.path import TrustPath
from trustgraph.model.query import MAX_HOPS, MAX_TOP
from trustgraph.model.shapes import Displayable, data_frame, json_keys, to_dict

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

LINK_COLUMNS = ["hop", "source", "target", "kind", *LINK_VALUES, "score_without", "effect"]
_OF_EVO = ("aim", "population", "iterations")


@dataclass(frozen=True)
class ExplainRequest:
    inquiry: Inquiry
    method: str = option("witnesses", "How to choose the links.")
    top: int = option(10, "How many paths to select.", low=1, high=MAX_TOP, metavar="K")
    links: int | None = option(
        None,
        "The most links to keep.",
        unless_given="about half of top for evo, mc-pruning and proximity, and otherwise no limit",
        low=1,
        high=MAX_TOP * MAX_HOPS,
    )
    aim: str | None = option(
        None,
        "The score that evo approximates: that of the full network, or, as in its paper, that of the selected paths.",
        unless_given="network",
        choices=("network", "paths"),
    )
    population: int | None = option(None, "How many sets of links evo keeps.", unless_given="5", low=1, high=100)
    iterations: int | None = option(None, "How often evo mutates them.", unless_given="10", low=1, high=1000)

    def __post_init__(self) -> None:
        check_options(self)
        if self.method != "evo" and (given := next(filter(self.__dict__.get, _OF_EVO), None)):
            raise InputError(f"{self.method} does not support {flag(given)}. Leave it out, or give --method evo.")

    def options(self) -> dict[str, Any]:
        """The options that decide the explanation, as keywords that ask for it again."""
        given = {name: value for name in ("links", *_OF_EVO) if (value := getattr(self, name))}
        return {"method": self.method, "top": self.top} | given | self.inquiry.request()


@json_keys("link.* hop score_without effect")
class Contribution(NamedTuple):
    """A link of an explanation, and what it does to the explanation's score."""

    link: Link
    hop: int
    """Its earliest place on a path."""
    score_without: float | None
    """None if no evidence would be left, or if there was no time to tell."""
    effect: float | None
    """The score less ``score_without``: positive where the link raises the score."""

    def row(self) -> dict[str, Any]:
        """The values of `LINK_COLUMNS`."""
        ends = {"hop": self.hop, "source": self.link.source, "target": self.link.target}
        return ends | self.link.values() | {"score_without": self.score_without, "effect": self.effect}

    def to_dict(self) -> dict[str, Any]:
        return to_dict(self)


@dataclass(frozen=True, kw_only=True)
class ExplanationStats(Stats):
    extract_ms: float


@json_keys("source target method metric score full_score difference distrust_left_out cut_short nodes links")
@dataclass(frozen=True)
class ExplanationSummary(Displayable):
    """The part of an explanation that is saved."""

    source: str
    target: str
    method: str
    metric: str
    links: list[Contribution]
    score: float | None
    """By the metric, on these links alone."""
    full_score: float | None
    distrust_left_out: int
    """How many negative ratings count in the full score, and are not among the links."""
    cut_short: CutShort | None
    """Whether either score, or the choice of links, ran into a limit."""

    @property
    def difference(self) -> float | None:
        """The score less the full score. Its size is the P-error of Yao, Tong, Xu and Lu."""
        return None if self.score is None or self.full_score is None else self.score - self.full_score

    @property
    def nodes(self) -> list[str]:
        between = (each.link.target for each in self.links if each.link.target != self.target)
        return list(dict.fromkeys([self.source, *between, self.target])) if self.links else []

    def summary(self) -> dict[str, Any]:
        return to_dict(self, ExplanationSummary)

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each link."""
        return data_frame([each.row() for each in self.links], LINK_COLUMNS)

    def to_networkx(self) -> "nx.DiGraph[str]":
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph(source=self.source, target=self.target)
        for each in self.links:
            values = each.row()
            graph.add_edge(values.pop("source"), values.pop("target"), **values)
        return graph


@json_keys(
    "network full.inquiry.topic status",
    ExplanationSummary,
    "paths full.margin full.heard full.why_not full.direct full.target_ratings warnings request=request.options",
    "labels saved_as stats",
)
@dataclass(frozen=True)
class Explanation(ExplanationSummary):
    request: ExplainRequest
    paths: list[TrustPath]
    """Those of the selected paths that lie wholly within the links, the most trusted first."""
    full: Inference
    """The metric on the full network."""
    extract_ms: float
    """The time for choosing the links."""
    saved_as: str | None = None
    warnings: list[Caveat] = field(default_factory=list)
    """Those of the full score, and any about the links that are shown."""
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def network(self) -> str:
        return self.full.network

    @property
    def status(self) -> Literal["found", "no_evidence", "timeout"]:
        if self.cut_short == "timeout":
            return "timeout"
        return "found" if self.links and self.full_score is not None else "no_evidence"

    @property
    def stats(self) -> ExplanationStats:
        return ExplanationStats(**asdict(self.full.stats), extract_ms=self.extract_ms)
