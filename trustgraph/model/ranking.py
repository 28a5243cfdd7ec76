"""Whom one participant should trust most: the request, and the result."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from trustgraph.model.answer import Stats
from trustgraph.model.assessment import ASK, AskRequest, Judgement
from trustgraph.model.caveats import Caveat, WarningWriter, in_one_cell
from trustgraph.model.inference import CutShort
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import RATING_COLUMNS, Link, Ratings, rating_cells
from trustgraph.model.options import check_options, option
from trustgraph.model.path import PathMaker, TrustPath, route
from trustgraph.model.query import CONSTRAINTS, Query
from trustgraph.model.shapes import Displayable, Serializable, data_frame, json_keys

if TYPE_CHECKING:
    import pandas as pd

BY_PATH = "path"
"""In place of a metric's name: the utility of the best path that meets the constraints."""
PATH_OPTIONS = ("max_hops", *CONSTRAINTS, "weights", "attenuation", "avoid")
TOP = 10

RANKING_COLUMNS = [
    *("rank", "name", "status", "score", "cut_short", "path", "hops", "trust", "sign"),
    *(*RATING_COLUMNS, "line", "error", "likeliest"),
    "warnings",
]
VERDICT_COLUMNS = [*Judgement._fields, "evidence"]
"""A ranking by ``ask`` has these too."""


class Candidate(NamedTuple):
    line: int
    """Where it stands in its file, or else its position, from 1."""
    name: str
    error: str | None = None
    """Why the row cannot be read."""


@dataclass(frozen=True)
class RankRequest:
    by: Query | Inquiry | AskRequest
    """What each candidate is put into, as its target."""
    among: Sequence[Candidate] | None
    top: int | None = option(
        None, "How many to show.", unless_given=f"{TOP}, or all the candidates given", low=1, metavar="K"
    )
    new: bool = option(False, "Only those whom the source has not rated.")

    def __post_init__(self) -> None:
        check_options(self)

    def options(self) -> dict[str, Any]:
        """The options that decide the ranking, as keywords that ask for it again; all but ``among``."""
        own = {"top": self.top, "new": self.new} | ({"topic": self.by.topic} if self.by.topic else {})
        if isinstance(self.by, Inquiry):
            return self.by.request() | own
        if isinstance(self.by, AskRequest):
            return {"metric": ASK, "avoid": list(self.by.avoid)} | own
        options = {name: getattr(self.by, name) for name in PATH_OPTIONS}
        listed = {name: list(each) for name, each in options.items() if isinstance(each, tuple)}
        return {"metric": BY_PATH} | options | listed | own


@json_keys("rank name score likeliest cut_short path direct target_ratings warnings judgement.*")
@dataclass(slots=True)
class Ranked(Serializable):
    rank: int
    name: str
    score: float
    cut_short: CutShort | None
    direct: Link | None
    target_ratings: Ratings
    likeliest: float | None
    _nodes: list[int] | None = field(repr=False)
    _maker: PathMaker = field(repr=False, compare=False)
    _node: int = field(repr=False)
    _warning_writer: WarningWriter = field(repr=False, compare=False)
    witness_warnings: list[Caveat] | None = field(default=None, repr=False)
    """None where only the row's own path is looked at."""
    judgement: Judgement | None = None
    """Of a ranking by ``ask``: the verdict and the risk."""
    _settled: tuple[TrustPath | None, list[Caveat]] | None = field(default=None, repr=False, compare=False)

    def settled(self) -> "Ranked":
        """A copy that holds its `path` and `warnings` as values."""
        return replace(self, _settled=(self.path, self.warnings))

    @property
    def path(self) -> TrustPath | None:
        """The best path; or, under a metric, the most trusted one to the witness who weighs most.

        Looking up its links costs more than finding it did, so that waits until it is asked for.
        """
        if self._settled:
            return self._settled[0]
        return self._maker.through(self._nodes) if self._nodes else None

    @property
    def warnings(self) -> list[Caveat]:
        """Like `path`, these wait until they are asked for."""
        if self._settled:
            return self._settled[1]
        on_the_way = self.witness_warnings
        if on_the_way is None:
            on_the_way = self._warning_writer.about_paths([self._nodes or []])
        return [*self._warning_writer.about_target(self._node), *on_the_way]

    def row(self) -> dict[str, Any]:
        """The values of `RANKING_COLUMNS`."""
        values = dict.fromkeys(RANKING_COLUMNS)
        values.update(rank=self.rank, name=self.name, status="found", score=self.score, cut_short=self.cut_short)
        values.update(likeliest=self.likeliest, warnings=in_one_cell(self.warnings))
        values |= rating_cells(self.direct, self.target_ratings)
        if path := self.path:
            values.update(path=route(path.nodes), hops=path.hops, trust=path.trust, sign=path.sign)
        return values | (self.judgement.to_dict() if self.judgement else {})


class Unranked(NamedTuple):
    """One of the given candidates who has no score."""

    name: str
    status: Literal["no_evidence", "no_path", "timeout", "rated", "source", "avoided", "unknown_name", "bad_row"]
    line: int
    error: str | None = None


@json_keys("network topic source metric status ranking unranked candidates unfinished labels request stats")
@dataclass(frozen=True)
class Ranking(Displayable):
    network: str
    source: str
    metric: str
    request: dict[str, Any]
    """See `RankRequest.options`."""
    ranking: list[Ranked]
    unranked: list[Unranked]
    candidates: int
    """How many were considered."""
    unfinished: int
    """How many of them there was no time for."""
    stats: Stats
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def topic(self) -> str | None:
        return self.request.get("topic")

    @property
    def status(self) -> Literal["found", "no_evidence", "timeout"]:
        return "timeout" if self.unfinished else "found" if self.ranking else "no_evidence"

    @property
    def columns(self) -> list[str]:
        return [*RANKING_COLUMNS, *VERDICT_COLUMNS] if self.metric == ASK else RANKING_COLUMNS

    def rows(self) -> list[dict[str, Any]]:
        """The values of `columns`, for the ranked and then the unranked."""
        blank = dict.fromkeys(self.columns)
        return [*(each.row() for each in self.ranking), *(blank | each._asdict() for each in self.unranked)]

    def to_pandas(self) -> "pd.DataFrame":
        return data_frame(self.rows(), self.columns)
