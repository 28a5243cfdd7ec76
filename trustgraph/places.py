"""Where trustgraph keeps things, and where it finds what it ships."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """The folder of the private Neo4j's data."""
    return from_environment("TRUSTGRAPH_HOME") or platformdirs.user_data_path("trustgraph", appauthor=False)


def cache() -> Path:
    """The folder of downloads."""
    return from_environment("TRUSTGRAPH_CACHE") or platformdirs.user_cache_path("trustgraph", appauthor=False)


def shipped(folder: str) -> Path:
    """``loaders`` or ``cypher``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    inside = package / "_shipped" / folder
    return inside if inside.is_dir() else package.parent / folder


def from_environment(variable: str) -> Path | None:
    value = os.environ.get(variable)
    return Path(value).expanduser().resolve() if value else None
