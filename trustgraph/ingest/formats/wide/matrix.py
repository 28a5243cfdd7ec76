"""A matrix in which each row rates the columns, with names on both sides or on neither."""

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import MAX_COLUMNS, Records
from trustgraph.ingest.formats.wide.grid import GAPS, Grid, Row, below_titles
from trustgraph.ingest.table import is_number, parse_number

_MARKS = {"x": "1", "yes": "1", "true": "1", "no": "0", "false": "0"}
_COMMENT_LINES = 50


def is_matrix(grid: Grid) -> bool:
    if _has_names_on_both_sides(below_titles(grid.head)):
        return True
    width = len(grid.head[0].cells)
    if width < 3 or grid.found.text.count("\n") > 2 * width + _COMMENT_LINES or not _is_square(grid.rows):
        return False
    if not all(is_number(cell) for row in grid.rows for cell in row.cells):
        return False
    values = [[parse_number(cell, 1) for cell in row.cells] for row in grid.rows]
    if all(abs(value) <= 1 for row in values for value in row):
        return True
    if not any(row[place] for place, row in enumerate(values)):
        raise InputError(
            f"{grid.found.origin} could be a matrix with no names. Say which it is, with --input-format matrix or "
            "--input-format edges."
        )
    return False


def _is_square(rows: list[Row]) -> bool:
    return all(len(row.cells) == len(rows) for row in rows)


def _column_names(rows: list[Row]) -> list[str]:
    """R leaves out the corner."""
    top = rows[0].cells
    return top if any(len(row.cells) > len(top) for row in rows) else top[1:]


def _has_names_on_both_sides(rows: list[Row]) -> bool:
    columns, names = _column_names(rows), [row.cells[0] for row in rows[1:]]
    corner = rows[0].cells[0] if len(columns) < len(rows[0].cells) else ""
    if is_number(corner) or len(set(names)) < len(names) or len(set(names) & set(columns)) <= max(len(names) / 2, 1):
        return False
    cells = [cell for row in rows[1:] for cell in row.cells[1:]]
    words = [cell for cell in cells if not is_number(cell) and cell.casefold() not in (*GAPS, *_MARKS)]
    # Words such as high and low are values too, where the empty corner leaves no doubt.
    return 10 * len(words) < len(cells) or not (corner or any(map(is_number, names)) or set(words) & set(names))


def read_matrix(grid: Grid, records: Records, wanted: TableRequest) -> tuple[list[str], str]:
    rows, origin = below_titles(grid.rows), records.origin
    if grid.found.reading.get("format", "").startswith("Excel") and len(rows[0].cells) >= MAX_COLUMNS:
        raise InputError(f"{origin} reaches the limit of {MAX_COLUMNS:,} columns in a sheet. Save it as CSV.")
    if _is_square(rows) and is_number(rows[0].cells[0]):
        columns = [str(number) for number in range(1, len(rows) + 1)]
        rows = [Row(row.line, [name, *row.cells]) for name, row in zip(columns, rows, strict=True)]
        taken_for = "a matrix with no names, whose rows were numbered from 1"
    else:
        columns, rows, taken_for = _column_names(rows), rows[1:], "a matrix"

    entries = []
    for line, (name, *cells) in rows:
        if any(cells[len(columns) :]):
            raise InputError(f"{origin}, line {line}: there are more values than the matrix has columns.")
        entries += [(line, name, other, cell) for other, cell in zip(columns, cells, strict=False) if other != name]
    # On a scale, where a gap can say "no rating", 0 is a rating.
    zero_counts = wanted.scaled and any(cell.casefold() in GAPS for *_, cell in entries)
    for line, name, other, cell in entries:
        value = _MARKS.get(cell.casefold(), cell)
        if value.casefold() not in GAPS and (zero_counts or not is_number(value) or parse_number(value, 1)):
            records.add(line, {"source": name, "target": other, "weight": value})
    nothing = "An empty cell is" if zero_counts else "0 and an empty cell are"
    return [*columns, *(row.cells[0] for row in rows)], f"{taken_for}: each row rates the columns. {nothing} no link"
