"""A matrix in which each row rates the columns. It may have titles, totals and columns of attributes."""

import re
from typing import NamedTuple

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.records import MAX_COLUMNS, Records
from trustgraph.ingest.formats.wide.grid import GAPS, Grid, Reading, Row, below_titles
from trustgraph.ingest.table import is_number, parse_number

_MARKS = {"x": "1", "yes": "1", "true": "1", "no": "0", "false": "0"}
_SIGNS = {"+": "1", "-": "-1"}
_MARGIN = re.compile(r"(grand|row|column|col)?(totals?|sums?|summe|means?|average|avg|(in|out)?degree)")
_COMMENT_LINES = 50
_ROWS_SEARCHED, _COLUMNS_SEARCHED = 6, 4


class _Sides(NamedTuple):
    headings: list[str]
    left: int
    """The column of the rows' names."""
    body: list[Row]

    def names(self) -> list[str]:
        return [row.cells[self.left] for row in self.body]

    def matches(self) -> dict[int, str]:
        """For the columns whose headings name a row: that row's name."""
        exact, by_key = set(self.names()), {_key(name): name for name in self.names()}
        later = list(enumerate(self.headings))[self.left + 1 :]
        found = {place: heading if heading in exact else by_key.get(_key(heading)) for place, heading in later}
        return {place: name for place, name in found.items() if name and self.headings[place]}


def _key(name: str) -> str:
    """What a heading keeps of a name: R writes Ann.Lee and X12, and a form puts it in brackets after the question."""
    return re.sub(r"^.*\[(?=.+\]$)|^X(?=\d)|[\W_]", "", name).casefold()


def _find_sides(rows: list[Row]) -> _Sides:
    """The row of headings and the column of names that have the most in common."""
    choices = []
    for top, (_, cells) in enumerate(rows[:_ROWS_SEARCHED]):
        if any(sum(map(bool, title.cells)) >= sum(map(bool, cells)) for title in rows[:top]):
            break
        choices += [_sides_at(rows, top, left) for left in range(min(_COLUMNS_SEARCHED, len(cells)))]
    return max(choices, key=lambda sides: len(sides.matches()))


def _sides_at(rows: list[Row], top: int, left: int) -> _Sides:
    headings, body = rows[top].cells, rows[top + 1 :]
    if all(len(row.cells) == len(headings) + 1 for row in body):
        # R leaves out the corner.
        headings = ["", *headings]
    return _Sides(headings, left, [row for row in body if "".join(row.cells[left : left + 1])])


def is_matrix(grid: Grid) -> bool:
    head = _without_row_numbers(grid.head)
    if _has_names_on_both_sides(_find_sides(head)):
        return True
    width = len(head[0].cells)
    if width < 3 or len(grid.head) > width + 1 or grid.found.text.count("\n") > 2 * width + _COMMENT_LINES:
        return False
    if not (rows := _bare_rows(_without_row_numbers(grid.rows))):
        return False
    values = [[parse_number(cell, 1) for cell in row.cells] for row in rows]
    if all(abs(value) <= 1 for row in values for value in row):
        return True
    if not any(row[place] for place, row in enumerate(values)):
        raise InputError(
            f"{grid.found.origin} could be a matrix with no names for its rows. Say which it is, with --input-format "
            "matrix or --input-format edges."
        )
    return False


def _without_row_numbers(rows: list[Row]) -> list[Row]:
    """R's row names 1, 2 and headings V1, V2 say nothing: it gives them to a list of links too."""
    counted = [str(number) for number in range(1, len(rows))]
    headings = [re.sub(r"^[VX](?=\d)", "V", cell) for cell in rows[0].cells]
    if headings[:3] == ["", "V1", "V2"] and [row.cells[0] for row in rows[1:]] == counted and counted:
        return [Row(line, cells[1:]) for line, cells in rows[1:] if cells[1:]] or rows
    return rows


def _bare_rows(rows: list[Row]) -> list[Row]:
    """The rows of a square of numbers, which may have headings above it; or none."""
    body = rows if all(map(is_number, rows[0].cells)) and len(rows) == len(rows[0].cells) else rows[1:]
    square = all(len(row.cells) == len(body) for row in rows)
    headed = body is rows or (all(rows[0].cells) and not any(map(is_number, rows[0].cells)))
    return body if square and headed and all(is_number(cell) for row in body for cell in row.cells) else []


def _has_names_on_both_sides(sides: _Sides) -> bool:
    names, matches, corner = sides.names(), sides.matches(), sides.headings[sides.left]
    if is_number(corner) or len(set(names)) < len(names) or len(matches) <= max(len(names) / 2, 1):
        return False
    cells = [row.cells[place] for row in sides.body for place in matches if place < len(row.cells)]
    words = [cell for cell in cells if not _is_value(cell)]
    # Words such as high and low are values too, where the empty corner leaves no doubt.
    return 10 * len(words) < len(cells) or not (corner or any(map(is_number, names)) or set(words) & set(names))


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.casefold() in (*GAPS, *_MARKS, *_SIGNS)


def read_matrix(grid: Grid, records: Records, wanted: TableRequest) -> Reading:
    if grid.found.reading.get("format", "").startswith("Excel") and len(grid.rows[0].cells) >= MAX_COLUMNS:
        raise InputError(f"{records.origin} reaches the limit of {MAX_COLUMNS:,} columns in a sheet. Save it as CSV.")
    sides, taken_for = _named_sides(grid.rows)
    columns = _rated_columns(sides)
    rows = [row for row in sides.body if not _MARGIN.fullmatch(_key(row.cells[sides.left]))]
    entries = []
    for line, cells in rows:
        if any(cells[len(sides.headings) :]):
            raise InputError(f"{records.origin}, line {line}: there are more values than the matrix has columns.")
        name, padded = cells[sides.left], cells + [""] * (len(sides.headings) - len(cells))
        entries += [(line, name, other, padded[place]) for place, other in columns.items() if other != name]

    spelt = {cell.casefold() for *_, cell in entries}
    marks = _MARKS | _SIGNS if "+" in spelt else _MARKS
    # On a scale, where a gap can say "no rating", 0 is a rating.
    zero_counts = wanted.scaled and not spelt.isdisjoint(GAPS)
    for line, name, other, cell in entries:
        value = marks.get(cell.casefold(), cell)
        if value.casefold() not in GAPS and (zero_counts or not is_number(value) or parse_number(value, 1)):
            records.add(line, {"source": name, "target": other, "weight": value})

    nothing = "An empty cell is" if zero_counts else "0 and an empty cell are"
    unused = [heading for place, heading in enumerate(sides.headings) if place not in (sides.left, *columns)]
    names = [row.cells[sides.left] for row in rows]
    return Reading(names, f"{taken_for}: each row rates the columns. {nothing} no link", unused)


def _named_sides(rows: list[Row]) -> tuple[_Sides, str]:
    """Rows with no names take those of the columns, or else are numbered."""
    table = below_titles(rows)
    if not (bare := _bare_rows(_without_row_numbers(table))):
        sides = _find_sides(rows)
        return sides if len(sides.matches()) > 1 else _sides_at(table, 0, 0), "a matrix"
    numbered = len(bare) == len(table) or not table[0].cells[0]
    names = [str(number) for number in range(1, len(bare) + 1)] if numbered else table[0].cells
    body = [Row(row.line, [name, *row.cells]) for name, row in zip(names, bare, strict=True)]
    how = "whose rows were numbered from 1" if numbered else "whose rows were named like its columns"
    return _Sides(["", *names], 0, body), f"a matrix {how}"


def _rated_columns(sides: _Sides) -> dict[int, str]:
    """Whom each column stands for. Those before the first that names a row are attributes, as are those of words."""
    matches, names = sides.matches(), [name for name in sides.names() if not _MARGIN.fullmatch(_key(name))]
    first = min(matches, default=sides.left + 1)
    columns = {
        place: matches.get(place, heading)
        for place, heading in list(enumerate(sides.headings))[first:]
        if heading and not _MARGIN.fullmatch(_key(heading))
    }
    numbers = [re.sub(r"^\D*", "", heading) for heading in columns.values()]
    if not matches and numbers == [str(number) for number in range(1, len(names) + 1)]:
        # Headings such as V1 and V2 only count the rows.
        return dict(zip(columns, names, strict=True))

    def has_values(place: int) -> bool:
        return all(_is_value(row.cells[place]) for row in sides.body if place < len(row.cells))

    return {place: name for place, name in columns.items() if place in matches or not matches or has_values(place)}
