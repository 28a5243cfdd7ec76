"""The candidates of a ranking. A row that cannot be read comes with its error, and the rest go on."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import CANDIDATES, Schema, TableRequest, chosen_columns
from trustgraph.ingest.formats import read_content
from trustgraph.ingest.formats.delimited import forgiving_rows
from trustgraph.ingest.formats.layout import SPACE, head_of, headed_layout, is_content, separator_of, split
from trustgraph.ingest.formats.records import cell_text
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.sources.unpack import Input
from trustgraph.ingest.table import Record
from trustgraph.model.ranking import Candidate
from trustgraph.model.reading import Columns, FilePath

CandidateSource = FilePath | pd.DataFrame | Iterable[Any]

_REMARKS = ("# ", "% ", "```", "sep=")
_TITLE_LINES = 4
_SURNAME_FIRST = re.compile(r'^[^",]+, +[^\W\d]')


def read_candidates(
    source: CandidateSource | None, column: Columns | None = None, encoding: str | None = None
) -> list[Candidate] | None:
    """From a file (``-`` is stdin), a data frame, or any names. None stands for everyone."""
    if source is None:
        if column or encoding:
            raise InputError(f"--{'column' if column else 'encoding'} applies to the file of --among. Give one.")
        return None
    schema = CANDIDATES.choosing(chosen_columns(column, CANDIDATES.meanings))
    wanted = TableRequest(schema, encoding, lenient=True)
    if isinstance(source, str | os.PathLike):
        with Input(source) as file:
            found = read_content(file.content(), wanted)
        rows = _from_text(found, wanted) if isinstance(found, Text) else found.rows(schema.required)
        if not (candidates := [_candidate(line, cells[0], error) for line, cells, error in rows]):
            raise InputError(f"{found.origin} names no candidate. It needs a name on each line.")
        return candidates
    if isinstance(source, pd.DataFrame):
        alone = len(source.columns) == 1 and not schema.chosen
        source = source.iloc[:, 0 if alone else schema.match(list(map(str, source.columns)), "The frame")["name"]]
    return [_candidate(position, item) for position, item in enumerate(source, 1)]


def _candidate(line: int, item: Any, error: str | None = None) -> Candidate:
    if isinstance(item, Candidate):
        return item
    name = item if type(item) is str else cell_text(item.get("name") if isinstance(item, Mapping) else item)
    return Candidate(line, name, error or (None if name.strip() else "The name is empty."))


def _from_text(found: Text, wanted: TableRequest) -> Iterator[Record]:
    head, schema = head_of(found.text), wanted.schema
    layout = headed_layout(head, found.origin, schema)
    # Only a list has names with spaces and commas in them, unquoted. So a table must show that it is one.
    headed = layout is not None and layout.width > 1 and layout.separator != SPACE
    if headed or (layout is None and (schema.chosen or _is_table(head))):
        return forgiving_rows(found, wanted)
    return _from_list(found.text.split("\n"), schema)


def _is_table(head: list[str]) -> bool:
    """Whether lines without a header have the same columns, and are not names such as ``Smith, John``."""
    rows = [(line, _cells(line)) for line in head if is_content(line)]
    widths = {len(cells) for _, cells in rows if cells}
    named = any(_SURNAME_FIRST.search(line) for line, _ in rows if separator_of([line]) == ",")
    return len(rows) > 1 and len(widths) == 1 and min(widths) > 1 and not named


def _cells(line: str) -> list[str]:
    separator = separator_of([line])
    return [cell.strip() for cell in split(line, "," if separator == SPACE else separator) if cell.strip()]


def _from_list(lines: list[str], schema: Schema) -> Iterator[Record]:
    """A name on each line. A heading comes first, or after a title and an empty line; and again in joined lists."""
    rows = [
        (number, cells[0] if len(cells) == 1 else line.strip())
        for number, line in enumerate(lines, 1)
        if (cells := _cells(line)) and not line.startswith(_REMARKS)
    ]
    opening = (
        place for place, (number, _) in enumerate(rows[:_TITLE_LINES]) if not place or number > rows[place - 1][0] + 1
    )
    first = next((place for place in opening if schema.is_header([rows[place][1]])), None)
    heading = None if first is None else rows[first][1]
    return ((number, [name], None) for number, name in rows[first:] if name != heading)
