"""Recipes: where a data set is, and how to read it. Those in ``loaders/`` have names; a user's is a file."""

import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from trustgraph import locations
from trustgraph.errors import InputError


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
    ratings: str = ""
    levels: dict[str, float] = field(default_factory=dict)
    titles: dict[str, float] = field(default_factory=dict)
    """For a job title, its role."""
    column: dict[str, str] = field(default_factory=dict)
    """This and the rest stand for the options of ``load``."""
    scale: list[float] | str | None = None
    encoding: str | None = None
    sheet: str | None = None
    undirected: bool = False
    skip_bad_rows: bool = False

    @property
    def file_names(self) -> list[str]:
        return [source.file for source in self.sources] + self.members

    @property
    def shipped(self) -> bool:
        return self.folder == locations.shipped("loaders")


Fits = Callable[[Any], bool]


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _each(kind: Any, fits: Fits) -> Fits:
    return lambda value: isinstance(value, kind) and all(map(fits, value.values() if kind is dict else value))


_TEXT: tuple[str, Fits] = "text", _is_text
_KEYS: dict[str, tuple[str, Fits]] = {
    "source": ("one or more [[source]] tables", _each(list, lambda each: isinstance(each, dict))),
    **dict.fromkeys(("description", "credit", "names", "participants", "ratings", "encoding", "sheet"), _TEXT),
    **dict.fromkeys(("columns", "members"), ("a list of texts", _each(list, _is_text))),
    **dict.fromkeys(
        ("levels", "titles"),
        ("a table of numbers from 0 to 1", _each(dict, lambda each: type(each) in (int, float) and 0 <= each <= 1)),
    ),
    "column": ("a table of headings", _each(dict, lambda each: type(each) in (str, int))),
    "scale": ("two numbers, as in [1, 5]", lambda value: isinstance(value, list | str)),
    **dict.fromkeys(("undirected", "skip_bad_rows"), ("true or false", lambda value: isinstance(value, bool))),
}
_SOURCE_KEYS = dict.fromkeys(("file", "url", "sha256", "note"), _TEXT)


@cache
def recipes() -> dict[str, Recipe]:
    files = sorted(locations.shipped("loaders").glob("*.toml"))
    return {file.stem: read_recipe(file, file.read_text(encoding="utf-8")) for file in files}


def read_recipe(file: Path, text: str) -> Recipe:
    try:
        entries = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{file.name} is not valid TOML: {error}.") from None
    _check(entries, _KEYS, file.name)
    if not entries.get("source"):
        raise InputError(f'{file.name} names no file. Add a line [[source]], and under it file = "links.csv".')
    sources = [_source(each, f"{file.name}, [[source]]") for each in entries.pop("source")]
    for key in entries.keys() & {"levels", "titles"}:
        entries[key] = {word.strip().casefold(): value for word, value in entries[key].items()}
    return Recipe(file.stem, file.parent, entries.pop("description", ""), sources, **entries)


def _source(entries: dict[str, Any], where: str) -> Source:
    _check(entries, _SOURCE_KEYS, where)
    source = Source(**{"file": ""} | entries)
    if not source.file.strip(" .") or "\0" in source.file:
        raise InputError(f'{where} needs a file, as in file = "links.csv".')
    if source.url and (re.search(r"[/\\:]", source.file) or not re.match("https?://[^/]", source.url)):
        raise InputError(f"{where}: a url starts with https:// or http://, and its file is a name with no folder.")
    return Source(source.file, source.url, source.sha256.lower(), source.note)


def _check(entries: dict[str, Any], keys: dict[str, tuple[str, Fits]], where: str) -> None:
    for key, value in entries.items():
        if key not in keys:
            hint = " Write it above the first [table]." if key in _KEYS else ""
            raise InputError(f'{where} has the unknown key "{key}". Its keys are {", ".join(keys)}.{hint}')
        if not keys[key][1](value):
            raise InputError(f"{where}: {key} must be {keys[key][0]}.")
