"""How a table is laid out: its separator, its header, and the lines that are no rows."""

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from trustgraph.errors import InputError
from trustgraph.ingest.columns import Schema

SPACE = " "
_SEPARATORS = (",", ";", "\t", "|", SPACE)
# Backticks fence a table that was copied from a chat or a wiki.
COMMENT = ("#", "%", "```")
_TAGGED_ROW = re.compile(r"[#%][^\s,;|]+[,;|]\S")
"""Such as ``#python,#rust``."""
_LINES_SEARCHED = 50
_HEAD_CHARACTERS = 1 << 16


@dataclass(frozen=True)
class Layout:
    separator: str
    first_line: int
    places: dict[str, int]
    header: list[str]
    """Empty if there is none."""
    width: int


def head_of(text: str) -> list[str]:
    return text[:_HEAD_CHARACTERS].split("\n")[:_LINES_SEARCHED]


def is_content(line: str) -> bool:
    """Whether a line is neither blank nor a comment."""
    return bool(line.strip()) and (not line.startswith(COMMENT) or bool(_TAGGED_ROW.match(line)))


def above_header(head: list[str], layout: Layout) -> list[tuple[int, list[str]]]:
    """The lines above the header that could be rows, as where two files were joined, and not just a title."""
    lines = enumerate(head[: layout.first_line - 2] if layout.header else [], 1)
    rows = [(number, split(line, layout.separator)) for number, line in lines if is_content(line)]
    places = sorted(layout.places.values())[:2]
    return [
        (number, cells)
        for number, cells in rows
        if len(cells) == layout.width and all(cells[at].strip() for at in places)
    ]


def find_layout(head: list[str], origin: str, schema: Schema, positions: Sequence[str]) -> Layout:
    if (not positions or schema.chosen) and (layout := headed_layout(head, origin, schema)):
        return layout

    rows = [(number, line) for number, line in enumerate(head, 1) if is_content(line)]
    if not rows:
        raise InputError(f"{origin} has no rows.")
    number, line = rows[0]
    separator = separator_of(line)
    cells = split(line, separator)
    places = schema.numbered() or {meaning: place for place, meaning in enumerate(positions[: len(cells)])}
    if not places or (schema.chosen and not schema.numbered()):
        raise schema.missing(cells, origin)
    if len(places) < len(schema.required) or max(places.values()) >= len(cells):
        raise InputError(f"{origin}, line {number}: too few columns in: {line[:100]}")
    if schema.choosing({}).is_header(cells):
        # A header that names a value outranks the recipe; "weight" means whatever the recipe says.
        if not schema.chosen and any(cell.strip().casefold() in schema.optional for cell in cells):
            places = schema.match(cells, origin)
        return Layout(separator, number + 1, places, cells, len(cells))
    return Layout(separator, number, places, [], len(cells))


def headed_layout(head: list[str], origin: str, schema: Schema) -> Layout | None:
    for number, line in enumerate(head, 1):
        for separator in _SEPARATORS:
            cells = split(line.lstrip("#% "), separator)
            # A title such as "Links from buyer to seller" is no header: the rows below are not that wide.
            if schema.is_header(cells) and (separator != SPACE or _spaced_alike(cells, head[number:])):
                return Layout(separator, number + 1, schema.match(cells, origin), cells, len(cells))
    return None


def separator_of(line: str) -> str:
    return next((each for each in _SEPARATORS if each in line.strip()), ",")


def is_filler(cells: list[str], layout: Layout) -> bool:
    """Whether a record is blank, a comment, or the header again."""
    if not "".join(cells).strip() or cells == layout.header:
        return True
    if not cells[0].startswith(COMMENT):
        return False
    # With a header and a separator, "#rust" is a name, and only a line that is no row is a comment.
    if layout.header and layout.separator != SPACE:
        return len(cells) == 1 < layout.width
    return not is_content(layout.separator.join(cells))


def split(line: str, separator: str) -> list[str]:
    with suppress(csv.Error):
        return line.split() if separator == SPACE else next(_csv([line], separator), [])
    return []


def _csv(lines: Iterator[str] | list[str], separator: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _spaced_alike(cells: list[str], below: list[str]) -> bool:
    rows = [line.split() for line in below if is_content(line)]
    return not rows or len(rows[0]) == len(cells)
