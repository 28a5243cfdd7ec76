"""CSV and its relatives: any usual separator, title rows, blank rows, and the edge lists of SNAP and KONECT."""

import csv
import io
import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.columns import Schema, unused_note
from trustgraph.ingest.layout import (
    SPACE,
    Layout,
    above_header,
    find_layout,
    head_of,
    is_filler,
)
from trustgraph.ingest.table import Table

_STATED_ROWS = re.compile(r"^(?:# Nodes: \d+ Edges: (\d+)|% (\d+) \d+ \d+) *$", re.MULTILINE)


def read_delimited(text: str, origin: str, schema: Schema, positions: Sequence[str] = ()) -> Table:
    """Read a table by its header. ``positions`` are the columns' meanings where a recipe knows them."""
    head = head_of(text)
    layout = find_layout(head, origin, schema, positions)
    table = _read_rows(text, origin, layout)
    if not positions:
        table.notes += unused_note(layout.header, layout.places, origin)
    if stray := above_header(head, layout):
        table.notes.append(
            f"{origin} has its header on line {layout.first_line - 1}. Not read, though like a row: "
            f"line{'s' * (len(stray) > 1)} {', '.join(str(number) for number, _ in stray)}."
        )
    if not len(table):
        raise InputError(f"{origin} has a header but no rows.")

    preamble = "\n".join(head[: layout.first_line - 1])
    if (stated := _STATED_ROWS.search(preamble)) and len(table) < (rows := int(stated[1] or stated[2])):
        raise InputError(
            f"{origin} is cut short: it says that it has {rows:,} rows, and has {len(table):,}. Get it again, or, if "
            f'you cut it yourself, delete its line "{stated[0]}".'
        )
    return _both_ways(table) if re.match(r"% *sym\b", preamble) else table


def _read_rows(text: str, origin: str, layout: Layout) -> Table:
    columns: dict[str, list[str]] = {meaning: [] for meaning in layout.places}
    targets = [(columns[meaning].append, place) for meaning, place in layout.places.items()]
    lines, shared = array("q"), dict[str, str]()
    for line, cells in _rows(text, origin, layout):
        lines.append(line)
        for append, place in targets:
            # Names repeat, and one string for each saves most of the memory.
            append(shared.setdefault(cells[place], cells[place]))
    return Table(origin, {meaning: np.array(cells, dtype=object) for meaning, cells in columns.items()}, lines)


def _rows(text: str, origin: str, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Each row of data, at full width, with the number of its line."""
    last_line = text.count("\n") + 1
    for line, cells in _records(text, origin, layout):
        # Nearly every row passes this quick test.
        if len(cells) == layout.width and cells[0].isalnum() and cells != layout.header:
            yield line, cells
            continue
        if is_filler(cells, layout):
            continue
        if len(cells) != layout.width:
            problem = f"{origin}, line {line}: {len(cells)} value{'s' * (len(cells) > 1)} where {layout.width} belong."
            if "".join(cells[layout.width :]).strip():
                raise InputError(f"{problem} A value that contains the separator needs quotes around it.")
            if len(cells) < layout.width and line == last_line:
                raise InputError(f"{problem} The file seems to be cut short.")
            cells += [""] * (layout.width - len(cells))
        yield line, cells


def _records(text: str, origin: str, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    line = layout.first_line
    stream = islice(io.StringIO(text), line - 1, None)
    if layout.separator == SPACE:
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
