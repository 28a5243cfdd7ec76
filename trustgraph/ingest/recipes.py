"""The data sets that trustgraph knows, each described by a file in ``loaders/``."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from trustgraph import places


@dataclass(frozen=True)
class Source:
    file: str
    url: str = ""
    """Empty for a file that lies beside the recipe."""
    sha256: str = ""
    """Of the content, unpacked."""
    note: str = ""


@dataclass(frozen=True)
class Recipe:
    name: str
    folder: Path
    description: str
    sources: list[Source]
    """In order of preference."""
    credit: str = ""
    columns: list[str] = field(default_factory=list)
    """What the columns of an edge list mean, in order."""
    members: list[str] = field(default_factory=list)
    """Other names that the links go by in an archive or folder."""
    names: str = ""
    """A file beside the links whose line n names participant n."""
    participants: str = ""
    scale: list[float] | None = None
    levels: dict[str, float] = field(default_factory=dict)

    @property
    def file_names(self) -> list[str]:
        return [source.file for source in self.sources] + self.members


@cache
def recipes() -> dict[str, Recipe]:
    return {file.stem: read_recipe(file) for file in sorted(places.shipped("loaders").glob("*.toml"))}


def read_recipe(file: Path) -> Recipe:
    entries = tomllib.loads(file.read_text(encoding="utf-8"))
    sources = [Source(**source) for source in entries.pop("source")]
    return Recipe(file.stem, file.parent, sources=sources, **entries)
