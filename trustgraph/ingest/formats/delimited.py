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
from trustgraph.ingest.formats import edge_lists, exported, unsupported, wide
from trustgraph.ingest.formats.describe import describe
from trustgraph.ingest.formats.layout import (
    COMMENT,
    SPACE,
    Layout,
    above_header,
    find_layout,
    head_of,
    headed_layout,
    is_content,
    is_filler,
    split,
)
from trustgraph.ingest.formats.text import MAX_LINE, Text
from trustgraph.ingest.table import Record, Table, sentence, text_cells

_ARROW_FROM = 1 << 16
_ROWS_A_CHUNK = 200_000
# In the languages that Gephi is translated into.
_NOT, _DIRECTED = "un|non |no |não ", "directed|orienté|gerichtet|dirigid[ao]|direcionad[ao]|orientat[ao]"

csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))


def read_delimited(found: Text, wanted: TableRequest) -> Table:
    text, origin, head = found.text, found.origin, head_of(found.text)
    if wanted.of_links and not wanted.positions and (other := _read_other_shape(found, head, wanted)) is not None:
        return other
    layout = find_layout(head, origin, wanted.schema, wanted.positions, text if wanted.form is None else None)
    layout = _with_direction(layout, head)
    table = (len(text) > _ARROW_FROM and _read_regular(text, origin, layout)) or _read_any(text, origin, layout, wanted)
    table.lenient, table.day_zero = wanted.lenient, found.day_zero
    table.last_row_wins = wanted.published and layout.by_recipe
    exported.unescape(table, wanted)
    preamble = "\n".join(head[: layout.first_line - 1])
    edge_lists.apply_preamble(table, preamble, wanted, guessed=layout.guessed)
    if layout.guessed:
        edge_lists.settle_value(table, wanted)
    describe(table, found, head, layout, wanted)
    if (ways := table.columns.pop("direction", None)) is not None:
        table.undirected = np.array(pc.match_substring_regex(ways, f"({_NOT})({_DIRECTED})", ignore_case=True))
    table.decimal_commas, table.notes = layout.separator == ";", [*table.notes, *found.notes]
    return table


def _read_other_shape(found: Text, head: list[str], wanted: TableRequest) -> Table | None:
    """None for a table with two names and some values on each line."""
    if wanted.form in wide.FORMS:
        return wide.read_wide(found, wanted)
    if edge_lists.has_dictionaries(head):
        return edge_lists.read_dictionaries(found, wanted)
    if wanted.form or "target" in wanted.schema.chosen:
        return None
    if (table := exported.read_exported(found, head[0], wanted)) is not None:
        return table
    if headed_layout(head, found.origin, wanted.schema):
        return None
    unsupported.refuse_by_shape(found.text, found.origin)
    return wide.read_wide(found, wanted)


def _with_direction(layout: Layout, head: list[str]) -> Layout:
    """Gephi's tables say in a column Type whether a link is directed."""
    first = next((split(line, layout.separator) for line in head[layout.first_line - 1 :] if is_content(line)), [])
    for place, (heading, cell) in enumerate(zip(layout.header, first, strict=False)):
        if heading.strip().lower() in ("type", "typ", "tipo") and re.fullmatch(
            f"({_NOT})?({_DIRECTED})", cell.strip().lower()
        ):
            return replace(layout, places=layout.places | {"direction": place})
    return layout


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
    extra = set[str]()

    def pack() -> None:
        for meaning, place in layout.places.items():
            chunks[meaning].append(text_cells([cells[place] for cells in rows]))
        rows.clear()

    for line, cells, problem in records(text, layout, may_be_cut=True):
        if problem:
            problems[len(lines)] = problem
            extra.update(cells[layout.width :])
        lines.append(line)
        rows.append(cells)
        if len(problems) == _ROWS_A_CHUNK and not wanted.lenient:
            break
        if len(rows) == _ROWS_A_CHUNK:
            pack()
    pack()
    columns = {meaning: pa.chunked_array(parts) for meaning, parts in chunks.items()}
    table = Table(origin, columns, np.asarray(lines), lenient=wanted.lenient)
    table.reject_all(problems, extra)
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
            problem = (
                problem
                or f"{count} Every line needs the same columns, and a value that contains the separator needs quotes."
            )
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
