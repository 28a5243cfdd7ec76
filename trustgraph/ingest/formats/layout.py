"""How a table is laid out: its separator, its header, and the lines that are no rows."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import Schema
from trustgraph.ingest.formats.headerless import ends_in_order, is_header, likely_ends, meanings_of
from trustgraph.ingest.table import column_option, is_number

SPACE = " "
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", SPACE: "white space"}
# Backticks fence a table that was copied from a chat or a wiki.
COMMENT = ("#", "%", "```")
_TAGGED_ROW = re.compile(r"[#%][^\s,;|]+[,;|]\S")
"""Such as ``#python,#rust``."""
_EXCEL_HINT = re.compile(r'"?sep=.?"?[,;\t]*')
_SPACED_AND_QUOTED = re.compile(r' *(?:(?:"[^"]*+"|[^\s",;|]++)(?: +|$)){2,}')
"""Such as ``"Lee, Ann" "Ray, Bo" 0.5``."""
_RULE = re.compile(r"[\s:]*---[\s:-]*")
_LINES_SEARCHED = 50
_HEAD_CHARACTERS = 1 << 21


@dataclass(frozen=True)
class Layout:
    separator: str
    first_line: int
    places: dict[str, int]
    header: list[str]
    """Empty if there is none."""
    width: int
    guessed: bool = False
    """Whether the columns' meanings were told from their values."""
    by_recipe: bool = False
    """Whether they were told from a recipe's list."""


def head_of(text: str) -> list[str]:
    return text[:_HEAD_CHARACTERS].split("\n", _LINES_SEARCHED)[:_LINES_SEARCHED]


def is_content(line: str) -> bool:
    """Whether a line is neither blank nor a comment."""
    if not line.strip() or _EXCEL_HINT.fullmatch(line):
        return False
    return not line.startswith(COMMENT) or bool(_TAGGED_ROW.match(line))


def above_header(head: list[str], layout: Layout) -> list[tuple[int, list[str]]]:
    """The lines above the header that could be rows, as where two files were joined, and not just a title."""
    lines = enumerate(head[: layout.first_line - 2] if layout.header else [], 1)
    rows = [(number, split(line, layout.separator)) for number, line in lines if is_content(line)]
    places = sorted(layout.places.values())[:2]
    return [
        (number, cells)
        for number, cells in rows
        if len(cells) == layout.width and _filled(cells) > 1 and all(cells[at].strip() for at in places)
    ]


def find_layout(
    head: list[str], origin: str, schema: Schema, positions: Sequence[str] = (), text: str | None = ""
) -> Layout:
    """``positions`` are the columns' meanings where a recipe knows them.

    The whole ``text`` helps to tell a header from a row. None means that the user has said that there is no header.
    """
    if (not positions or schema.chosen) and (layout := headed_layout(head, origin, schema)):
        return layout

    lines = {number: line for number, line in enumerate(head, 1) if is_content(line)}
    separator = separator_of(list(lines.values()))
    if (
        separator == SPACE
        and len(schema.required) == 1
        and not all(is_number(line.split()[-1]) for line in lines.values())
    ):
        # Names, with spaces in them.
        separator = ","
    rows = {number: cells for number, line in lines.items() if _filled(cells := split(line, separator))}
    if not rows:
        raise InputError(f"{origin} has no rows.")
    width = _commonest([len(cells) for cells in rows.values()])[0]
    # A title has one cell, or, where spaces separate, any number but the right one, and a gap below it.
    apart = any(not line.strip() for line in head[min(rows) : max(rows)])
    titles = len(schema.required) > 1 and width > 1 and (separator != SPACE or apart)
    number = next((each for each in rows if not (titles and _is_title(lines[each], width, separator))), min(rows))
    body = [cells for each, cells in rows.items() if each >= number]
    if lines[number].startswith('"') and body[1:] and all(len(row) == len(body[0]) + 1 for row in body[1:]):
        # R gives its column of row names no heading.
        body[0] = ["", *body[0]]
    cells, width = body[0], max(width, len(body[0]))

    by_heading = any(not place.isdecimal() for place in schema.chosen.values() if place != schema.IGNORED)
    if by_heading and (
        positions or text is None or not (schema.optional and ends_in_order(cells) and is_header(body, schema, text))
    ):
        raise schema.missing(cells, origin)
    places = schema.numbered() or {
        meaning: place for place, meaning in enumerate(positions[:width]) if meaning in schema.meanings
    }
    if schema.chosen.get("time") == schema.IGNORED:
        places.pop("time", None)
    if width < len(schema.required) or max(places.values(), default=0) >= width:
        raise InputError(
            f"{origin} needs the columns {' and '.join(schema.required)}; it begins with: {lines[number][:100]}"
        )
    if not places:
        return _guessed_layout(
            [row[:width] for row in body], Layout(separator, number, {}, [], width), origin, schema, text
        )
    by_recipe = not schema.numbered()
    if schema.choosing({}).is_header(cells):
        # A header that names a value outranks the recipe; "weight" means whatever the recipe says.
        if not schema.chosen and any(cell.strip().casefold() in schema.optional for cell in cells):
            places, by_recipe = schema.match(cells, origin), False
        return Layout(separator, number + 1, places, cells, len(cells), by_recipe=by_recipe)
    return Layout(separator, number, places, [], width, by_recipe=by_recipe)


def _guessed_layout(rows: list[list[str]], shape: Layout, origin: str, schema: Schema, text: str | None) -> Layout:
    """For a table with no heading that we know. A header is used only if its words put the two ends in order."""
    if text is None or not schema.optional or not is_header(rows, schema, text):
        return replace(shape, places=meanings_of(rows, origin, schema, shape.separator), guessed=True)
    header, body = rows[0], rows[1:]
    if len(schema.required) != 2 or not body:
        raise schema.missing(header, origin)
    # A column with no heading holds the numbers of the rows, or else the names of a matrix's rows.
    if not (ends := ends_in_order(header)) or not (header[0] or all(row[0].isdecimal() for row in body)):
        source, target = (header[place].strip() if place < len(header) else "" for place in likely_ends(body))
        other = "a link, pass --input-format edges" if header[0] else "the top of a matrix, pass --input-format matrix"
        if target.endswith("1") and target[:-1] + "2" in header:
            other = "of a questionnaire, with a column for each choice, pass --input-format questionnaire"
        raise InputError(
            f'{origin} has no column "source"; it begins with: {", ".join(header)[:200]}. Say which is which, as in '
            f"{column_option('source', source or 'HEADING')} {column_option('target', target or 'HEADING')}. If that "
            f"line is {other}."
        )
    # In Cypher's r.weight, the property has the meaning.
    headings = [re.sub(r"^\w+\.", "", cell) for cell in header]
    numbered = {"source": str(ends[0] + 1), "target": str(ends[1] + 1)}
    headings[ends[0]], headings[ends[1]] = "source", "target"
    places = schema.match(headings, origin)
    if len(places) == 2 and "." not in header[ends[0]]:
        # The other headings say as little as these, so the values must tell.
        blanked = [[cell if heading else "" for heading, cell in zip(header, row, strict=False)] for row in body]
        places = meanings_of(blanked, origin, schema.choosing({**schema.chosen, **numbered}), shape.separator)
    return replace(shape, first_line=shape.first_line + 1, places=places, header=header, guessed=True)


def _is_title(line: str, width: int, separator: str) -> bool:
    cells = split(line, separator)
    if line.count('"') % 2:
        return False
    return (len(cells) != width and not any(map(is_number, cells))) if separator == SPACE else _filled(cells) == 1


def headed_layout(head: list[str], origin: str, schema: Schema) -> Layout | None:
    # With the columns given by number, a row "1,2" is no header.
    known = schema.choosing({}) if schema.numbered() else schema
    for number, line in enumerate(head, 1):
        for separator in SEPARATORS:
            cells = split(line.lstrip("#% "), separator)
            if separator == SPACE and line.startswith(('"', " ")) and not _spaced_alike(cells, head[number:]):
                # R and pandas give their column of row names no heading.
                cells.insert(0, "")
            # A title such as "Links from buyer to seller" is no header: the rows below are not that wide.
            if (
                known.is_header(cells)
                and max((schema.numbered() or {"": 0}).values()) < len(cells)
                and (separator != SPACE or _spaced_alike(cells, head[number:]))
            ):
                if line.startswith(COMMENT) and separator == "\t" and separator_of(head[number:]) != "\t":
                    separator = SPACE
                places = schema.numbered() or schema.match(cells, origin)
                below = [len(split(each, separator)) for each in head[number:] if is_content(each)]
                # SNAP's comment names the two ends, also where a value follows them.
                if (
                    line.startswith(COMMENT)
                    and places == {"source": 0, "target": 1}
                    and min(below, default=0) > len(cells)
                ):
                    return None
                return Layout(separator, number + 1, places, cells, len(cells))
    return None


def separator_of(lines: list[str]) -> str:
    """The one that splits the most lines alike. Of equals, the one that is least likely within a value."""
    lines = [line for line in lines if is_content(line)]
    if any('"' in line for line in lines) and all(_SPACED_AND_QUOTED.fullmatch(line) for line in lines):
        return SPACE
    words = [line.split() for line in lines]
    # Numbers alone may have tabs and spaces mixed; and "a b 0,5" has a decimal comma.
    if words and all(
        len(row) > 1 and all(word.replace(".", "").lstrip("+-").isdigit() for word in row) for row in words
    ):
        return "\t" if not any(SPACE in line for line in lines) else SPACE
    if words and all(len(row) > 2 and not {*",;|"} & {*row[0], *row[1]} and is_number(row[2]) for row in words):
        return "\t" if all("\t" in line for line in lines) else SPACE

    def alike(separator: str) -> int:
        widths = [width for line in lines if (width := len(split(line, separator))) > 1]
        return _commonest(widths)[1] if widths else 0

    best = max(("\t", ";", "|", ","), key=alike)
    return best if 2 * alike(best) >= alike(SPACE) and alike(best) else SPACE if alike(SPACE) else ","


def is_filler(cells: list[str], layout: Layout) -> bool:
    """Whether a record is blank, a comment, a rule, or the header again."""
    joined = "".join(cells)
    if not joined.strip() or cells == layout.header or _RULE.fullmatch(joined):
        return True
    if not cells[0].startswith(COMMENT):
        return False
    # With a header and a separator, "#rust" is a name, and only a line that is no row is a comment.
    if layout.header and layout.separator != SPACE:
        return len(cells) == 1 < layout.width
    return not is_content(layout.separator.join(cells))


def split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split() if separator == SPACE else [cell.lstrip(" ") for cell in line.split(separator)]
    if separator == SPACE:
        line = line.strip().replace("\t", SPACE)
    with suppress(csv.Error):
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return []


def _filled(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _commonest(widths: list[int]) -> tuple[int, int]:
    """A width and how often it occurs. Of equally common ones, the last, as titles come first."""
    return Counter(reversed(widths)).most_common(1)[0]


def _spaced_alike(cells: list[str], below: list[str]) -> bool:
    rows = [split(line, SPACE) for line in below if is_content(line)]
    return not rows or len(rows[0]) == len(cells)
