"""JSON Lines, and a JSON array of the same rows. A row is an object or, with no names for its values, an array."""

import json
import re
from collections.abc import Iterator
from typing import Any

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import Records, cell_text
from trustgraph.ingest.formats.sheets import as_csv
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.table import Table

_REMARK = re.compile(r"^(?:#|//|```).*", re.MULTILINE)
"""No JSON line starts like this."""

Row = tuple[int, Any, str | None]


def is_json(opening: str) -> bool:
    return bool(re.match(r'\{\s*"|\[\s*(["{\[]|-?\d[\d.]*\s*,.*\]\s*(\n|$))', _without_remarks(opening).lstrip()))


def is_array(opening: str) -> bool:
    return bool(re.match(r"\[\s*(\{|\[\s*[\"\d])", _without_remarks(opening).lstrip()))


def read_json(found: Text, wanted: TableRequest) -> Table | Text:
    text, origin = _without_remarks(found.text), found.origin
    array, start = is_array(text[:1000].lstrip()), text.lstrip()[:1]
    rows = _items(text, origin) if array else _lines(text)
    reading = {"format": "JSON" if array else "JSON Lines"} | found.reading
    if (text.lstrip()[1:].lstrip()[:1] if array else start) == "[":
        return Text(as_csv(_grid(rows, origin)), origin, reading)
    records = Records(origin, "item" if array else "line")
    for position, row, problem in rows:
        if isinstance(row, dict):
            records.add(position, row)
        else:
            records.add(position, {}, problem or "it is no object, as the first row is.")
    table = records.table(wanted)
    table.reading = reading | table.reading
    return table


def _without_remarks(text: str) -> str:
    return _REMARK.sub("", text)


def _lines(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            try:
                yield number, json.loads(line), None
            except (ValueError, RecursionError) as error:
                yield (
                    number,
                    None,
                    f"{line.strip()[:60]} is no whole JSON value ({_cause(error)}). Put a row on a line.",
                )


def _items(text: str, origin: str) -> Iterator[Row]:
    try:
        return ((position, item, None) for position, item in enumerate(json.loads(text), 1))
    except (ValueError, RecursionError) as error:
        raise not_json(origin, error) from None


def not_json(origin: str, error: Exception) -> InputError:
    return InputError(f"{origin}, line {getattr(error, 'lineno', 1)}: not valid JSON ({_cause(error)}).")


def _cause(error: Exception) -> str:
    return str(getattr(error, "msg", "nested too deeply, or a number too long"))


def _grid(rows: Iterator[Row], origin: str) -> Iterator[list[str]]:
    """With an empty row for an empty line, so that lines keep their numbers."""
    last = 0
    for position, row, problem in rows:
        if not isinstance(row, list) or any(isinstance(cell, list | dict) for cell in row):
            raise InputError(f"{origin}, line {position}: {problem or 'it is no array of plain values.'}")
        yield from [[]] * (position - last - 1)
        yield list(map(cell_text, row))
        last = position
