"""CSV and its relatives: any usual separator, title rows, blank rows, and the edge lists of SNAP and KONECT."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.columns import Schema, unused_note
from trustgraph.ingest.table import Table

_SPACE = " "
_SEPARATORS = (",", ";", "\t", "|", _SPACE)
# Backticks fence a table that was copied from a chat or a wiki.
_COMMENT = ("#", "%", "```")
_LINES_SEARCHED = 50
_HEAD_CHARACTERS = 1 << 16
_STATED_ROWS = re.compile(r"^(?:# Nodes: \d+ Edges: (\d+)|% (\d+) \d+ \d+) *$", re.MULTILINE)


@dataclass(frozen=True)
class _Layout:
    separator: str
    first_line: int
    places: dict[str, int]
    header: list[str]
    """Empty if there is none."""
    width: int


def read_delimited(text: str, origin: str, schema: Schema, positions: Sequence[str] = ()) -> Table:
    """Read a table by its header. ``positions`` are the columns' meanings where a recipe knows them."""
    head = text[:_HEAD_CHARACTERS].split("\n")[:_LINES_SEARCHED]
    layout = _find_layout(head, origin, schema, positions)
    table = _read_rows(text, origin, layout)
    if not positions:
        table.notes += unused_note(layout.header, layout.places, origin)
    if not len(table):
        raise InputError(f"{origin} has a header but no rows.")

    preamble = "\n".join(head[: layout.first_line - 1])
    if (stated := _STATED_ROWS.search(preamble)) and len(table) < (rows := int(stated[1] or stated[2])):
        raise InputError(
            f"{origin} is cut short: it says that it has {rows:,} rows, and has {len(table):,}. Get it again, or, if "
            f'you cut it yourself, delete its line "{stated[0]}".'
        )
    return _both_ways(table) if re.match(r"% *sym\b", preamble) else table


def forgiving_rows(text: str, origin: str, schema: Schema) -> Iterator[tuple[int, list[str], str | None]]:
    """For each row: its line, its required cells, and what is wrong with it. With no header, they come first."""
    head = text[:_HEAD_CHARACTERS].split("\n")[:_LINES_SEARCHED]
    layout = _headed_layout(head, origin, schema)
    if layout is None:
        if schema.chosen and not schema.numbered():
            raise schema.missing(_split(head[0], _separator_of(head[0])), origin)
        rows = [line for line in head if line.strip() and not line.startswith(_COMMENT)]
        separator = Counter(map(_separator_of, rows)).most_common(1)[0][0] if rows else ","
        places = schema.numbered() or {meaning: place for place, meaning in enumerate(schema.required)}
        width = Counter(len(_split(row, separator)) for row in rows).most_common(1)[0][0] if rows else 0
        if width <= max(places.values()):
            raise InputError(
                f"{origin} needs the columns {' and '.join(schema.required)}; it begins with: {head[0][:100]}"
            )
        layout = _Layout(separator, 1, places, [], width)
    return _forgiving_rows(text.split("\n"), layout, [layout.places[meaning] for meaning in schema.required])


def _forgiving_rows(
    lines: list[str], layout: _Layout, places: list[int]
) -> Iterator[tuple[int, list[str], str | None]]:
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
        if _is_filler(cells, layout):
            continue
        if "".join(cells[layout.width :]).strip():
            error = (
                error or f"{len(cells)} values where {layout.width} belong. A value with the separator needs quotes."
            )
        yield line, [cells[place].strip() if place < len(cells) else "" for place in places], error


def _record_at(lines: list[str], position: int, layout: _Layout) -> tuple[list[str] | None, int]:
    """A record's cells, or None if its quotes are broken, and how many lines it takes."""
    if layout.separator == _SPACE or lines[position].count('"') % 2 == 0:
        return _split(lines[position], layout.separator), 1
    # Only a column that is not used, such as a remark, may go on over several lines: a stray quote must not eat rows.
    following = (line + "\n" for line in lines[position : position + _LINES_SEARCHED])
    reader = csv.reader(following, delimiter=layout.separator, skipinitialspace=True, strict=True)
    with suppress(csv.Error):
        cells = next(reader)
        if not any("\n" in cell for place, cell in enumerate(cells) if place in layout.places.values()):
            return cells, reader.line_num
    return None, 1


def _headed_layout(head: list[str], origin: str, schema: Schema) -> _Layout | None:
    for number, line in enumerate(head, 1):
        for separator in _SEPARATORS:
            cells = _split(line.lstrip("#% "), separator)
            # A title such as "Links from buyer to seller" is no header: the rows below are not that wide.
            if schema.is_header(cells) and (separator != _SPACE or _spaced_alike(cells, head[number:])):
                return _Layout(separator, number + 1, schema.match(cells, origin), cells, len(cells))
    return None


def _separator_of(line: str) -> str:
    return next((each for each in _SEPARATORS if each in line.strip()), ",")


def _is_filler(cells: list[str], layout: _Layout) -> bool:
    """Whether a record is blank, a comment, or the header again."""
    if not "".join(cells).strip() or cells == layout.header:
        return True
    # With a header and a separator, "#rust" is a name, and only a line that is no row is a comment.
    return cells[0].startswith(_COMMENT) and (
        len(cells) == 1 < layout.width or not layout.header or layout.separator == _SPACE
    )


def _find_layout(head: list[str], origin: str, schema: Schema, positions: Sequence[str]) -> _Layout:
    if (not positions or schema.chosen) and (layout := _headed_layout(head, origin, schema)):
        return layout

    rows = [(number, line) for number, line in enumerate(head, 1) if line.strip() and not line.startswith(_COMMENT)]
    if not rows:
        raise InputError(f"{origin} has no rows.")
    number, line = rows[0]
    separator = _separator_of(line)
    cells = _split(line, separator)
    places = schema.numbered() or {meaning: place for place, meaning in enumerate(positions[: len(cells)])}
    if not places or (schema.chosen and not schema.numbered()):
        raise schema.missing(cells, origin)
    if len(places) < len(schema.required) or max(places.values()) >= len(cells):
        raise InputError(f"{origin}, line {number}: too few columns in: {line[:100]}")
    if schema.choosing({}).is_header(cells):
        # A header that names a value outranks the recipe; "weight" means whatever the recipe says.
        if not schema.chosen and any(cell.strip().casefold() in schema.optional for cell in cells):
            places = schema.match(cells, origin)
        return _Layout(separator, number + 1, places, cells, len(cells))
    return _Layout(separator, number, places, [], len(cells))


def _split(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):
        return line.split() if separator == _SPACE else next(_csv([line], separator), [])
    return []


def _csv(lines: Iterator[str] | list[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _spaced_alike(cells: list[str], below: list[str]) -> bool:
    rows = [line.split() for line in below if line.strip() and not line.startswith(_COMMENT)]
    return not rows or len(rows[0]) == len(cells)


def _read_rows(text: str, origin: str, layout: _Layout) -> Table:
    columns: dict[str, list[str]] = {meaning: [] for meaning in layout.places}
    targets = [(columns[meaning].append, place) for meaning, place in layout.places.items()]
    lines, shared = array("q"), dict[str, str]()
    for line, cells in _rows(text, origin, layout):
        lines.append(line)
        for append, place in targets:
            # Names repeat, and one string for each saves most of the memory.
            append(shared.setdefault(cells[place], cells[place]))
    return Table(origin, {meaning: np.array(cells, dtype=object) for meaning, cells in columns.items()}, lines)


def _rows(text: str, origin: str, layout: _Layout) -> Iterator[tuple[int, list[str]]]:
    """Each row of data, at full width, with the number of its line."""
    last_line = text.count("\n") + 1
    for line, cells in _records(text, origin, layout):
        # Nearly every row passes this quick test.
        if len(cells) == layout.width and cells[0].isalnum() and cells != layout.header:
            yield line, cells
            continue
        if _is_filler(cells, layout):
            continue
        if len(cells) != layout.width:
            problem = f"{origin}, line {line}: {len(cells)} value{'s' * (len(cells) > 1)} where {layout.width} belong."
            if "".join(cells[layout.width :]).strip():
                raise InputError(f"{problem} A value that contains the separator needs quotes around it.")
            if len(cells) < layout.width and line == last_line:
                raise InputError(f"{problem} The file seems to be cut short.")
            cells += [""] * (layout.width - len(cells))
        yield line, cells


def _records(text: str, origin: str, layout: _Layout) -> Iterator[tuple[int, list[str]]]:
    line = layout.first_line
    stream = islice(io.StringIO(text), line - 1, None)
    if layout.separator == _SPACE:
        yield from enumerate(map(str.split, stream), line)
        return

    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from stream
        ended = True

    reader = csv.reader(lines(), delimiter=layout.separator, skipinitialspace=True)
    try:
        for cells in reader:
            # The reader looks past the last line only for a closing quote.
            if ended:
                raise InputError(f"{origin}, line {line}: a quote is opened and never closed.")
            yield line, cells
            line = layout.first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"{origin}, line {line}: {error}. Is a quote left open?") from None


def _both_ways(table: Table) -> Table:
    """KONECT lists each link of an undirected network once."""
    opposite = {"source": "target", "target": "source"}
    columns = {
        meaning: np.concatenate([cells, table.columns[opposite.get(meaning, meaning)]])
        for meaning, cells in table.columns.items()
    }
    return Table(table.origin, columns, [*table.positions] * 2, notes=table.notes)
