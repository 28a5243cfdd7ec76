"""Where trustgraph keeps things, and where it finds what it ships."""

import os
from collections.abc import Callable
from pathlib import Path

import platformdirs

from trustgraph.errors import UnavailableError


def home() -> Path:
    """The folder of the private Neo4j's data."""
    return _folder("TRUSTGRAPH_HOME", platformdirs.user_data_path)


def cache() -> Path:
    """The folder of downloads, and of compiled code that has no other place."""
    return _folder("TRUSTGRAPH_CACHE", platformdirs.user_cache_path)


def shipped(folder: str) -> Path:
    """``loaders`` or ``cypher``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    inside = package / "_shipped" / folder
    return inside if inside.is_dir() else package.parent / folder


def from_environment(variable: str) -> Path | None:
    value = os.environ.get(variable)
    return Path(value).expanduser().resolve() if value else None


def _folder(variable: str, usual: Callable[..., Path]) -> Path:
    try:
        return from_environment(variable) or usual("trustgraph", appauthor=False)
    except RuntimeError as error:
        raise UnavailableError(f"This user has no home folder. Set {variable} to a writable folder.") from error
