"""The pairs of a batch. A row that cannot be read comes with its error, and the rest go on."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from trustgraph.ingest.columns.meanings import PAIRS, TableRequest, chosen_columns
from trustgraph.ingest.formats import read_content
from trustgraph.ingest.formats.delimited import forgiving_rows
from trustgraph.ingest.formats.records import cell_text, from_frame
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.sources.unpack import Input
from trustgraph.model.batch import Pair
from trustgraph.model.reading import Columns, FilePath


@dataclass(frozen=True)
class Pairs:
    rows: Iterator[Pair]
    expected: int | None
    """About how many there are, if that can be known."""


PairSource = FilePath | Pairs | pd.DataFrame | Iterable[Any]


def read_pairs(source: PairSource, column: Columns | None = None, encoding: str | None = None) -> Pairs:
    """From a file (``-`` is stdin), a data frame, or any pairs of names."""
    if isinstance(source, Pairs):
        return source
    wanted = TableRequest(PAIRS.choosing(chosen_columns(column, PAIRS.meanings)), encoding, lenient=True)
    if isinstance(source, str | os.PathLike):
        with Input(source) as file:
            found = read_content(file.content(), wanted)
    elif isinstance(source, pd.DataFrame):
        found = from_frame(source.set_axis(range(1, len(source) + 1)), "The frame", wanted)
    else:
        pairs = (_pair(position, item) for position, item in enumerate(source, 1))
        return Pairs(pairs, len(source) if isinstance(source, list | tuple) else None)
    if isinstance(found, Text):
        rows, expected = forgiving_rows(found, wanted), found.text.count("\n")
    else:
        rows, expected = found.rows(PAIRS.required), len(found)
    return Pairs((Pair(line, cells[0], cells[1], error) for line, cells, error in rows), expected)


def _pair(position: int, item: Any) -> Pair:
    if isinstance(item, Mapping):
        item = [item.get(end) for end in PAIRS.required]
    names = list(item) if isinstance(item, Iterable) and not isinstance(item, str) else [item]
    source, target, *_ = (cell_text(name) for name in [*names, None, None])
    return Pair(
        position, source, target, None if len(names) == 2 else f"A pair has 2 names, and this has {len(names)}."
    )
