"""Whether to trust a stranger: through which people, how strongly, and why."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trustgraph.errors import (
    DatabaseError,
    DownloadError,
    InputError,
    TrustGraphError,
    UnavailableError,
    UnknownNameError,
)

if TYPE_CHECKING:
    from trustgraph.api import batch, check, compare, connect, solve
    from trustgraph.ingest.read import read
    from trustgraph.model.answer import Answer
    from trustgraph.model.batch import BatchRow
    from trustgraph.model.check import Check
    from trustgraph.model.comparison import Comparison
    from trustgraph.model.network import Link, Network
    from trustgraph.model.opinion import Opinion
    from trustgraph.model.path import TrustPath
    from trustgraph.model.query import QoT, Query
    from trustgraph.service.database import Database

__all__ = [
    "Answer",
    "BatchRow",
    "Check",
    "Comparison",
    "Database",
    "DatabaseError",
    "DownloadError",
    "InputError",
    "Link",
    "Network",
    "Opinion",
    "QoT",
    "Query",
    "TrustGraphError",
    "TrustPath",
    "UnavailableError",
    "UnknownNameError",
    "batch",
    "check",
    "compare",
    "connect",
    "read",
    "solve",
]

# Imported on first use, so that `trustgraph --help` does not wait for numba, pandas and the driver.
_HOMES = {
    **dict.fromkeys(("batch", "check", "compare", "connect", "solve"), "api"),
    "read": "ingest.read",
    "Answer": "model.answer",
    "BatchRow": "model.batch",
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


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("trustgraph-paths")
    if name not in _HOMES:
        raise AttributeError(f"module 'trustgraph' has no attribute '{name}'")
    globals()[name] = getattr(import_module(f"trustgraph.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
