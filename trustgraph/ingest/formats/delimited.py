"""CSV and its relatives: any usual separator, title rows, blank rows, and the edge lists of SNAP and KONECT."""

import csv
import re
from array import array
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats import edge_lists
from trustgraph.ingest.formats.headerless import looks_like_header
from trustgraph.ingest.formats.layout import (
    COMMENT,
    SEPARATORS,
    SPACE,
    Layout,
    above_header,
    find_layout,
    head_of,
    is_content,
    is_filler,
    split,
)
from trustgraph.ingest.formats.text import MAX_LINE, Text
from trustgraph.ingest.table import Record, Table, sentence, text_cells
from trustgraph.model.names import FORMULA

_ARROW_FROM = 1 << 16
_ROWS_A_CHUNK = 200_000

csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))


def read_delimited(found: Text, wanted: TableRequest) -> Table:
    text, origin, head = found.text, found.origin, head_of(found.text)
    edge_lists.refuse_other_kinds(head, origin)
    if wanted.schema.optional and edge_lists.has_dictionaries(head):
        return edge_lists.read_dictionaries(found, wanted)
    layout = _with_direction(find_layout(head, origin, wanted.schema, wanted.positions), head)
    table = (len(text) > _ARROW_FROM and _read_regular(text, origin, layout)) or _read_any(text, origin, layout, wanted)
    table.lenient, table.day_zero = wanted.lenient, found.day_zero
    table.last_row_wins = wanted.published and layout.by_recipe
    if "source_role" in layout.places:
        # An export, in which an apostrophe keeps a name from being run as a formula.
        for end in wanted.schema.required:
            table.columns[end] = pc.replace_substring_regex(table.columns[end], f"^'({FORMULA})", r"\1")
    edge_lists.apply_preamble(table, "\n".join(head[: layout.first_line - 1]), guessed=layout.guessed)
    if layout.guessed and "trust" in table.columns and "trust" not in wanted.schema.chosen and not wanted.scaled:
        edge_lists.settle_value(table)
    _describe(table, found, head, layout, wanted)
    if (ways := table.columns.pop("direction", None)) is not None:
        table.undirected = np.array(pc.match_substring(ways, "undirected", ignore_case=True))
    table.decimal_commas, table.notes = layout.separator == ";", [*table.notes, *found.notes]
    return table


def _with_direction(layout: Layout, head: list[str]) -> Layout:
    """Gephi's tables say in a column Type whether a link is directed."""
    first = next((split(line, layout.separator) for line in head[layout.first_line - 1 :] if is_content(line)), [])
    for place, (heading, cell) in enumerate(zip(layout.header, first, strict=False)):
        if heading.strip().lower() == "type" and cell.strip().lower() in ("directed", "undirected"):
            return replace(layout, places=layout.places | {"direction": place})
    return layout


def _describe(table: Table, found: Text, head: list[str], layout: Layout, wanted: TableRequest) -> None:
    origin, first = found.origin, split(head[layout.first_line - 1], layout.separator) if not layout.header else []
    # A value whose meaning was settled later has the place of the trust.
    places = {meaning: layout.places.get(meaning, layout.places.get("trust", 0)) for meaning in table.columns}
    table.reading = {"format": f"text, separated by {SEPARATORS[layout.separator]}"} | found.reading | table.reading
    table.reading["header"] = f"line {layout.first_line - 1}" if layout.header else "none"
    wanted.schema.describe(table, layout.header or [f"column {n + 1}" for n in range(layout.width)], places)
    if wanted.positions or (first and not layout.guessed):
        table.notes.clear()
    if layout.guessed:
        table.notes.append(
            f"{origin} has no header. It was read from line {layout.first_line} ({', '.join(first)[:80]}) as: "
            f"{', '.join(sorted(places, key=places.__getitem__))}."
        )
    elif first and (titles := [n for n, line in enumerate(head[: layout.first_line - 1], 1) if is_content(line)]):
        table.notes.append(f"{origin} was read from line {layout.first_line}; line {titles[-1]} was taken for a title.")
    rows = [split(line, layout.separator) for line in head[layout.first_line - 1 :] if is_content(line)]
    if first and not layout.guessed and rows and looks_like_header([row for row in rows if row], wanted.schema):
        table.notes.append(
            f"Line {layout.first_line} was read as a row. If it is a header, give --column its headings."
        )
    if stray := above_header(head, layout):
        table.notes.append(
            f"{origin} has its header on line {layout.first_line - 1}. Not read, though like a row: "
            f"line{'s' if len(stray) > 1 else ''} {', '.join(str(number) for number, _ in stray)}."
        )


def _read_regular(text: str, origin: str, layout: Layout) -> Table | None:
    """Many times faster than `_read_any`, and the same, for a table in which every line is a whole row."""
    body, spaced = text.split("\n", layout.first_line - 1)[-1].rstrip("\n").encode(), layout.separator == SPACE
    if spaced and not (body.isascii() and not re.search(rb'["\t\x0b\x0c\x1c-\x1f]|  | \n|\n |^ | $', body)):
        return None
    if b'"' in body and (b' "' in body or body.count(b'"') % 2):
        return None
    columns = [str(place) for place in range(layout.width)]
    used = {"0", *(columns[place] for place in layout.places.values())}
    try:
        read = pyarrow.csv.read_csv(
            pa.py_buffer(body),
            pyarrow.csv.ReadOptions(column_names=columns, block_size=4 * MAX_LINE),
            pyarrow.csv.ParseOptions(delimiter=layout.separator, newlines_in_values=b'"' in body),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(used, pa.large_string()), include_columns=sorted(used)
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(read) != body.count(b"\n") + 1 or _has_filler(read["0"], layout):
        return None
    cells = {meaning: read[str(place)] for meaning, place in layout.places.items()}
    return Table(origin, cells, range(layout.first_line, layout.first_line + len(read)))


def _has_filler(first: pa.ChunkedArray, layout: Layout) -> bool:
    """Whether the first column leaves any doubt that every row is data."""
    unusual = pc.utf8_trim_whitespace(first.filter(pc.invert(pc.ascii_is_decimal(first))))
    starts = pc.unique(pc.utf8_slice_codeunits(unusual, 0, 1)).to_pylist()
    heading = layout.header[0].strip() if layout.header else ""
    doubtful = {"", "-", ":", *(mark[0] for mark in COMMENT)}
    return bool(doubtful & set(starts) or heading.isdecimal() or pc.any(pc.equal(unusual, heading)).as_py())


def _read_any(text: str, origin: str, layout: Layout, wanted: TableRequest) -> Table:
    chunks: dict[str, list[pa.Array]] = {meaning: [] for meaning in layout.places}
    rows: list[list[str]] = []
    lines, problems = array("q"), {}

    def pack() -> None:
        for meaning, place in layout.places.items():
            chunks[meaning].append(text_cells([cells[place] for cells in rows]))
        rows.clear()

    for line, cells, problem in records(text, layout, may_be_cut=True):
        if problem:
            problems[len(lines)] = problem
        lines.append(line)
        rows.append(cells)
        if problem and not wanted.lenient:
            break
        if len(rows) == _ROWS_A_CHUNK:
            pack()
    pack()
    columns = {meaning: pa.chunked_array(parts) for meaning, parts in chunks.items()}
    table = Table(origin, columns, np.asarray(lines), lenient=wanted.lenient)
    for row, problem in problems.items():
        table.reject(row, problem)
    return table


def forgiving_rows(found: Text, wanted: TableRequest) -> Iterator[Record]:
    """For each row, its required cells alone. A bad row does not stop the rest."""
    head = head_of(found.text)
    layout = find_layout(head, found.origin, wanted.schema)
    if not layout.header:
        # Here a line that may be a title costs only a row's status, so none is passed over.
        layout = replace(layout, first_line=1)
    places = [layout.places[meaning] for meaning in wanted.schema.required]
    stray = [(line, cells, "It stands above the header.") for line, cells in above_header(head, layout)]
    return (
        (line, [cells[place].strip() for place in places], sentence(problem))
        for rows in (stray, records(found.text, layout, may_be_cut=False))
        for line, cells, problem in rows
    )


def records(text: str, layout: Layout, *, may_be_cut: bool) -> Iterator[Record]:
    """The rows of data, at full width."""
    lines, position, width = text.split("\n"), layout.first_line - 1, layout.width
    separator, heading = None if layout.separator == SPACE else layout.separator, layout.header[:1]
    while position < len(lines):
        line, problem = lines[position], None
        number = position = position + 1
        cells = line.split(separator)
        # Nearly every row passes this quick test.
        if len(cells) == width and '"' not in line and cells[0][:1].isalnum() and cells[:1] != heading and number > 1:
            yield number, cells, None
            continue
        record, more = _record_at(lines, position - 1, layout)
        if record is None:
            record, problem = [cell.strip('"') for cell in cells], "a quote is opened and never closed."
        position += more
        if is_filler(record, layout) or (number == 1 and "sep=" in line and not is_content(line)):
            continue
        count = f"{len(record)} value{'s' if len(record) > 1 else ''} where {width} belong."
        if "".join(record[width:]).strip():
            problem = problem or f"{count} A value that contains the separator needs quotes around it."
        elif len(record) < width and may_be_cut and position == len(lines):
            problem = problem or f"{count} The file seems to be cut short."
        yield number, record + [""] * (width - len(record)), problem


def _record_at(lines: list[str], position: int, layout: Layout) -> tuple[list[str] | None, int]:
    """A record's cells, or None if its quotes are broken, and how many more lines it takes."""
    if layout.separator == SPACE or lines[position].count('"') % 2 == 0:
        return split(lines[position], layout.separator), 0
    following = (lines[each] + "\n" for each in range(position, len(lines)))
    reader = csv.reader(following, delimiter=layout.separator, skipinitialspace=True, strict=True)
    with suppress(csv.Error):
        cells = next(reader)
        used = (cell for place, cell in enumerate(cells) if place in layout.places.values())
        # A stray quote must not eat rows. A remark may hold anything, but a name does not hold a piece of the table.
        if not any("\n" in cell and layout.separator in cell for cell in used):
            return cells, reader.line_num - 1
    return None, 0
