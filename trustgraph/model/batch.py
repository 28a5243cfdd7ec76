"""The rows that go into a batch, and those that come out."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from trustgraph.errors import InputError
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import ASSESSMENT_COLUMNS, Assessment, Gateway, WitnessRow
from trustgraph.model.caveats import Caveat, in_one_cell
from trustgraph.model.inference import SCORE_COLUMNS, Inference
from trustgraph.model.network import RATING_COLUMNS, rating_cells
from trustgraph.model.options import option, option_like, options_of
from trustgraph.model.path import PATH_COLUMNS, TrustPath, route
from trustgraph.model.reading import Columns, ReadOptions
from trustgraph.model.shapes import Serializable, json_keys

BATCH_COLUMNS = [
    *("source", "target", "status", "optimal", *PATH_COLUMNS, "other_paths", "fused_expectation"),
    *(*RATING_COLUMNS, "reason", "saved_as", "line", "error"),
    "warnings",
]
SCORE_BATCH_COLUMNS = ["source", "target", "status", *SCORE_COLUMNS, "line", "error", "warnings"]
VERDICT_BATCH_COLUMNS = [*ASSESSMENT_COLUMNS, "line", "error"]
MAX_WORKERS = 60


@dataclass(frozen=True)
class BatchOptions:
    """Those that are not part of the question."""

    column: Columns | None = option_like(ReadOptions, "column", help="Which column is which, as in source=Buyer.")
    encoding: str | None = option_like(ReadOptions, "encoding")
    workers: int | None = option(None, "How many cores to use.", unless_given="all", low=1, high=MAX_WORKERS)
    scheduler: str | None = option(None, "Do the work on this Dask cluster.", metavar="ADDRESS")

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise InputError("--workers counts this machine's cores, and --scheduler uses a cluster. Give only one.")
        if self.workers is not None:
            options_of(BatchOptions)["workers"].check("workers", self.workers)


class Pair(NamedTuple):
    line: int
    """Where it stands in its file, or else its position, from 1."""
    source: str
    target: str
    error: str | None = None
    """Why the row cannot be read."""


@json_keys("row.* source target status line labels")
@dataclass(frozen=True)
class _Row(Serializable):
    line: int
    source: str
    target: str
    """With the one before: as the input spells them."""
    status: str
    """The answer's, or else ``unknown_name`` or ``bad_row``."""
    labels: dict[str, str] = field(default_factory=dict, repr=False, kw_only=True)

    def _cells(
        self, columns: list[str], result: dict[str, Any], error: str | None, warnings: list[Caveat]
    ) -> dict[str, Any]:
        own = {"source": self.source, "target": self.target, "status": self.status, "line": self.line}
        return dict.fromkeys(columns) | result | own | {"error": error, "warnings": in_one_cell(warnings)}


@json_keys(_Row, "error nodes paths answer.why_not answer.disjoint warnings")
@dataclass(frozen=True)
class BatchRow(_Row):
    answer: Answer | None = None
    error: str | None = None

    @property
    def warnings(self) -> list[Caveat]:
        return self.answer.warnings if self.answer else []

    def row(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if answer := self.answer:
            values = rating_cells(answer.direct, answer.target_ratings) | {"optimal": answer.optimal}
            values["reason"] = answer.why_not and answer.why_not.reason
            values["fused_expectation"] = answer.disjoint and answer.disjoint.fused.expectation
            if answer.paths:
                values.update(answer.paths[0].row(), saved_as=answer.paths[0].saved_as)
                values["other_paths"] = " | ".join(route(path.nodes) for path in answer.paths[1:]) or None
        return self._cells(BATCH_COLUMNS, values, self.error, self.warnings)

    @property
    def paths(self) -> list[TrustPath]:
        return self.answer.paths if self.answer else []

    @property
    def nodes(self) -> list[str] | None:
        return self.paths[0].nodes if self.paths else None


@json_keys(_Row, "error score inference.opinion inference.standing inference.why_not warnings")
@dataclass(frozen=True)
class ScoreRow(_Row):
    """Like a `BatchRow`, for a batch by a metric."""

    inference: Inference | None = None
    """With no witnesses listed."""
    error: str | None = None

    @property
    def score(self) -> float | None:
        return self.inference.score if self.inference else None

    @property
    def warnings(self) -> list[Caveat]:
        return self.inference.warnings if self.inference else []

    def row(self) -> dict[str, Any]:
        return self._cells(
            SCORE_BATCH_COLUMNS, self.inference.row() if self.inference else {}, self.error, self.warnings
        )


@json_keys(_Row, "error verdict risk warnings witnesses gateways")
@dataclass(frozen=True)
class VerdictRow(_Row):
    """Like a `BatchRow`, for a batch by ``ask``."""

    assessment: Assessment | None = None
    error: str | None = None

    @property
    def verdict(self) -> str | None:
        return self.assessment.verdict if self.assessment else None

    @property
    def risk(self) -> float | None:
        return self.assessment.risk if self.assessment else None

    @property
    def score(self) -> float | None:
        return self.assessment.score if self.assessment else None

    @property
    def warnings(self) -> list[Caveat]:
        return self.assessment.warnings if self.assessment else []

    def row(self) -> dict[str, Any]:
        found = self.assessment.row() if self.assessment else {}
        return self._cells(VERDICT_BATCH_COLUMNS, found, self.error, self.warnings)

    @property
    def witnesses(self) -> list[WitnessRow]:
        return self.assessment.witness_rows() if self.assessment else []

    @property
    def gateways(self) -> list[Gateway]:
        return self.assessment.gateways if self.assessment else []
