"""Connect, and use the wait for Neo4j to get the compiled code ready."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import TYPE_CHECKING

import trustgraph
from trustgraph.solvers.registry import named

if TYPE_CHECKING:
    from trustgraph import Database


def import_driver() -> None:
    """Without the data frame libraries, which it would import in case we sent it their types."""
    _import_without("trustgraph.store.connection", "pandas", "pyarrow")


def _import_without(module: str, *optional: str) -> None:
    hidden = [name for name in optional if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module(module)
    finally:
        for name in hidden:
            del sys.modules[name]


@contextmanager
def connect(*prepare: Callable[[], object]) -> Iterator["Database"]:
    """``prepare`` runs in another thread, while Neo4j is fetched, started and used."""

    def run() -> None:
        # Whatever needs the code meets the same error, and reports it.
        with suppress(Exception):
            for each in prepare:
                each()

    import_driver()
    if prepare:
        # In this thread, as Numba's modules import each other, which two threads cannot safely do at once.
        # It would also import SciPy's linear algebra, which no kernel uses.
        _import_without("numba.np.arraymath", "scipy.linalg.cython_blas")
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        with trustgraph.connect() as db:
            yield db
    except Exception:
        # Python must not end while the compiler is at work.
        thread.join()
        raise
    thread.join()


def solver(algo: str = "exact") -> Callable[[], object]:
    def prepare() -> None:
        if named(algo).factor:
            import_module("trustgraph.solvers.search.bounded_pull").prepare(algo)
        import_module("trustgraph.solvers.warm_up").compiled(algo)

    return prepare


def verdicts() -> None:
    import_module("trustgraph.verdicts.ask").compile_flow()
