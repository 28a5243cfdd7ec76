"""Whether to trust a stranger: through which people, how strongly, and why."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from trustgraph import hooks
from trustgraph.errors import (
    DatabaseError,
    DownloadError,
    InputError,
    TrustGraphError,
    UnavailableError,
    UnknownNameError,
    UnknownOutcomeError,
)

if TYPE_CHECKING:
    from trustgraph.api import ask, batch, check, compare, connect, explain, infer, rank, solve
    from trustgraph.evaluation.run import evaluate
    from trustgraph.exports import export
    from trustgraph.ingest.read import preview, read
    from trustgraph.model.answer import Answer
    from trustgraph.model.assessment import Assessment
    from trustgraph.model.batch import BatchRow, ScoreRow, VerdictRow
    from trustgraph.model.caveats import Caveat
    from trustgraph.model.check import Check
    from trustgraph.model.comparison import Comparison
    from trustgraph.model.edit import Edit
    from trustgraph.model.evaluation import Evaluation
    from trustgraph.model.explanation import Explanation
    from trustgraph.model.inference import Inference
    from trustgraph.model.inquiry import Inquiry
    from trustgraph.model.network import Link, Network
    from trustgraph.model.opinion import Opinion
    from trustgraph.model.path import TrustPath
    from trustgraph.model.preview import Preview
    from trustgraph.model.query import QoT, Query
    from trustgraph.model.ranking import Ranking
    from trustgraph.render.pictures import plot
    from trustgraph.service.database import Database

__all__ = [
    "Answer",
    "Assessment",
    "BatchRow",
    "Caveat",
    "Check",
    "Comparison",
    "Database",
    "DatabaseError",
    "DownloadError",
    "Edit",
    "Evaluation",
    "Explanation",
    "Inference",
    "InputError",
    "Inquiry",
    "Link",
    "Network",
    "Opinion",
    "Preview",
    "QoT",
    "Query",
    "Ranking",
    "ScoreRow",
    "TrustGraphError",
    "TrustPath",
    "UnavailableError",
    "UnknownNameError",
    "UnknownOutcomeError",
    "VerdictRow",
    "ask",
    "batch",
    "check",
    "compare",
    "connect",
    "evaluate",
    "explain",
    "export",
    "infer",
    "plot",
    "preview",
    "rank",
    "read",
    "solve",
]

# Imported on first use, so that `trustgraph --help` does not wait for numba, pandas and the driver.
_HOMES = {
    **dict.fromkeys(("ask", "batch", "check", "compare", "connect", "explain", "infer", "rank", "solve"), "api"),
    "plot": "render.pictures",
    **dict.fromkeys(("preview", "read"), "ingest.read"),
    "evaluate": "evaluation.run",
    "Evaluation": "model.evaluation",
    "export": "exports",
    "Edit": "model.edit",
    "Preview": "model.preview",
    "Answer": "model.answer",
    "BatchRow": "model.batch",
    "ScoreRow": "model.batch",
    "VerdictRow": "model.batch",
    "Assessment": "model.assessment",
    "Caveat": "model.caveats",
    "Explanation": "model.explanation",
    "Inference": "model.inference",
    "Inquiry": "model.inquiry",
    "Ranking": "model.ranking",
    "Check": "model.check",
    "Comparison": "model.comparison",
    "Link": "model.network",
    "Network": "model.network",
    "Opinion": "model.opinion",
    "TrustPath": "model.path",
    "QoT": "model.query",
    "Query": "model.query",
    "Database": "service.database",
}


def _import(module: str, name: str) -> Any:
    return getattr(import_module(f"trustgraph.{module}"), name)


def _lazy(module: str, name: str) -> Callable[..., Any]:
    return lambda *arguments, **keywords: _import(module, name)(*arguments, **keywords)


hooks.from_pandas = _lazy("ingest.frames", "from_pandas")
hooks.from_networkx = _lazy("ingest.frames", "from_networkx")
hooks.to_html = _lazy("render.notebook", "to_html")

if TYPE_CHECKING:
    __version__: str
else:
    # Hidden from type checkers, which would otherwise accept any name.
    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("importlib.metadata").version("trustgraph-paths")
        if name not in _HOMES:
            raise AttributeError(f"module 'trustgraph' has no attribute '{name}'")
        globals()[name] = _import(_HOMES[name], name)
        return globals()[name]


def __dir__() -> list[str]:
    return __all__
