"""Whether to trust a stranger: through which people, how strongly, and why."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

import lazy_loader

from trustgraph import hooks

# Names are imported on first use, so that `trustgraph --help` does not wait for numba, pandas and the driver.
_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("trustgraph-paths")
    globals()[name] = _public(name)
    return globals()[name]


def _lazy(module: str, name: str) -> Callable[..., Any]:
    return lambda *arguments, **keywords: getattr(import_module(module), name)(*arguments, **keywords)


hooks.from_pandas = _lazy("trustgraph.ingest.frames", "from_pandas")
hooks.from_networkx = _lazy("trustgraph.ingest.frames", "from_networkx")
hooks.to_html = _lazy("trustgraph.render.notebook", "to_html")
