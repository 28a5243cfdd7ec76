"""The rows of a table where a bad one must not stop the rest."""

import csv
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from trustgraph.errors import InputError
from trustgraph.ingest.columns import Schema
from trustgraph.ingest.layout import (
    SPACE,
    Layout,
    above_header,
    head_of,
    headed_layout,
    is_content,
    is_filler,
    separator_of,
    split,
)

_MOST_LINES_A_ROW = 50


def forgiving_rows(text: str, origin: str, schema: Schema) -> Iterator[tuple[int, list[str], str | None]]:
    """For each row: its line, its required cells, and what is wrong with it. With no header, they come first."""
    head = head_of(text)
    layout = headed_layout(head, origin, schema)
    if layout is None:
        if schema.chosen and not schema.numbered():
            raise schema.missing(split(head[0], separator_of(head[0])), origin)
        rows = [line for line in head if is_content(line)]
        separator = Counter(map(separator_of, rows)).most_common(1)[0][0] if rows else ","
        places = schema.numbered() or {meaning: place for place, meaning in enumerate(schema.required)}
        width = Counter(len(split(row, separator)) for row in rows).most_common(1)[0][0] if rows else 0
        if width <= max(places.values()):
            raise InputError(
                f"{origin} needs the columns {' and '.join(schema.required)}; it begins with: {head[0][:100]}"
            )
        layout = Layout(separator, 1, places, [], width)
    wanted, problem = [layout.places[meaning] for meaning in schema.required], "It stands above the header."
    stray = [(line, [cells[place].strip() for place in wanted], problem) for line, cells in above_header(head, layout)]
    return chain(stray, _forgiving_rows(text.split("\n"), layout, wanted))


def _forgiving_rows(lines: list[str], layout: Layout, places: list[int]) -> Iterator[tuple[int, list[str], str | None]]:
    position = layout.first_line - 1
    while position < len(lines):
        line, error = position + 1, None
        cells, used = _record_at(lines, position, layout)
        if cells is None:
            cells, error = (
                [cell.strip('"') for cell in lines[position].split(layout.separator)],
                "A quote is out of place.",
            )
        position += used
        if is_filler(cells, layout):
            continue
        if "".join(cells[layout.width :]).strip():
            error = (
                error or f"{len(cells)} values where {layout.width} belong. A value with the separator needs quotes."
            )
        yield line, [cells[place].strip() if place < len(cells) else "" for place in places], error


def _record_at(lines: list[str], position: int, layout: Layout) -> tuple[list[str] | None, int]:
    """A record's cells, or None if its quotes are broken, and how many lines it takes."""
    if layout.separator == SPACE or lines[position].count('"') % 2 == 0:
        return split(lines[position], layout.separator), 1
    # Only a column that is not used, such as a remark, may go on over several lines: a stray quote must not eat rows.
    following = (line + "\n" for line in lines[position : position + _MOST_LINES_A_ROW])
    reader = csv.reader(following, delimiter=layout.separator, skipinitialspace=True, strict=True)
    with suppress(csv.Error):
        cells = next(reader)
        if not any("\n" in cell for place, cell in enumerate(cells) if place in layout.places.values()):
            return cells, reader.line_num
    return None, 1
