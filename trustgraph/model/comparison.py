"""Several algorithms' answers to one question."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from trustgraph.model.answer import Answer
from trustgraph.model.caveats import Caveat
from trustgraph.model.path import PATH_COLUMNS, Shortfall, TrustPath
from trustgraph.model.shapes import Displayable, Serializable, data_frame, json_keys

if TYPE_CHECKING:
    import pandas as pd

COMPARISON_COLUMNS = ["algo", "status", "optimal", "feasible", "gap", *PATH_COLUMNS, "operator", "scanned", "solve_ms"]


class PullStats(NamedTuple):
    nodes: int
    links: int
    pull_ms: float
    revision: int | None


@json_keys("row.* answer.algo answer.status feasible gap path.utility path.nodes path.opinion shortfalls")
@dataclass(frozen=True)
class Entry(Serializable):
    answer: Answer
    """As the algorithm gave it, without the options that it does not support."""
    path: TrustPath | None
    """Its path, scored with all of the question's options."""
    shortfalls: list[Shortfall]
    gap: float | None
    """The optimum less the path's utility. None if the optimum is not known, or the path is not `feasible`."""

    @property
    def feasible(self) -> bool | None:
        """Whether ``exact`` could have chosen the path: it meets the constraints, and follows no distrust."""
        return None if self.path is None else not (self.shortfalls or self.path.follows_distrust)

    def row(self) -> dict[str, Any]:
        """The values of `COMPARISON_COLUMNS`."""
        answer = self.answer
        return {
            "algo": answer.algo,
            "status": answer.status,
            "optimal": answer.optimal,
            "feasible": self.feasible,
            "gap": self.gap,
            **(self.path.row() if self.path else dict.fromkeys(PATH_COLUMNS)),
            "operator": answer.operator,
            "scanned": answer.stats.scanned,
            "solve_ms": answer.stats.solve_ms,
        }


@json_keys(
    "network exact.query.topic exact.source exact.target exact.status exact.why_not exact.direct",
    "exact.target_ratings warnings labels optimum results stats",
)
@dataclass(frozen=True)
class Comparison(Displayable):
    exact: Answer
    results: list[Entry]
    """``exact`` first."""
    labels: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def network(self) -> str:
        return self.exact.network

    @property
    def optimum(self) -> float | None:
        return self.exact.paths[0].utility if self.exact.optimal else None

    @property
    def warnings(self) -> list[Caveat]:
        """Those of ``exact``; then those that only other algorithms' paths have, with the algorithms' names."""
        others: dict[Caveat, list[str]] = defaultdict(list)
        for entry in self.results:
            for warning in entry.answer.warnings:
                if warning not in self.exact.warnings:
                    others[warning].append(entry.answer.algo)
        named = [replace(each, text=f"With {', '.join(algos)}: {each.text}") for each, algos in others.items()]
        return [*self.exact.warnings, *named]

    @property
    def stats(self) -> PullStats:
        stats = self.exact.stats
        return PullStats(stats.nodes, stats.links, stats.pull_ms, stats.revision)

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each algorithm."""
        return data_frame([entry.row() for entry in self.results], COMPARISON_COLUMNS)
