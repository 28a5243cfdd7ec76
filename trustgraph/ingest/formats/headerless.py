"""What the columns of a table with no header mean. Where its values do not tell, the user must."""

import re
from collections.abc import Iterable

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import KIND_WORDS, Schema
from trustgraph.ingest.table import is_number

_WORDS = "buyer|seller|customer|vendor|user|person|member|author|employee|manager|boss|account|email|id|name"
_WORDS += "|node|vertex|col|column"
_HEADING = re.compile(rf"(({_WORDS}|from|to|source|target)[\s_.-]*){{1,3}}([ab]|\d)?", re.IGNORECASE)
_TIME = re.compile(r"\d{9,19}(\.\d+)?|\d{1,4}[./-]\d{1,2}[./-]\d{1,4}([ T].*)?")
_NO_NAME = re.compile(r"0?\.\d*[1-9]|\d{4}-\d\d-\d\d.*")
_VALUE_WORDS = {"observer", "apprentice", "journeyer", "master", "+", "-", "trust", "distrust", "positive", "negative"}


def meanings_of(rows: list[list[str]], origin: str, schema: Schema, *, spaced: bool) -> dict[str, int]:
    """The names come first. One further column of values is a link's trust, or a participant's role."""
    places = {meaning: int(place) - 1 for meaning, place in schema.chosen.items() if place != schema.IGNORED}
    free = [place for place in range(max(map(len, rows))) if place not in places.values()]
    needed = [meaning for meaning in schema.required if meaning not in places]
    if len(free) < len(needed) or max(places.values(), default=0) >= len(free) + len(places):
        raise schema.missing(rows[0], origin)
    places |= {meaning: free.pop(0) for meaning in needed}
    if not schema.optional:
        return places
    if looks_like_header(rows, schema):
        raise schema.missing(rows[0], origin)

    if len(schema.required) == 2 and not schema.chosen.keys() & set(schema.required) and _names_are_elsewhere(rows):
        raise InputError(
            f"{origin} has no header, and its first two columns may not be the two names: {', '.join(rows[0])[:100]}. "
            "Say which are, as in --column source=2 --column target=3."
        )

    value, values = "trust" if "trust" in schema.optional else "role", []
    for place in free:
        cells = [cell for row in rows if place < len(row) and (cell := row[place].strip().casefold())]
        if not cells:
            continue
        if _mostly(cell in KIND_WORDS for cell in cells) and "kind" in schema.optional:
            places.setdefault("kind", place)
        elif _mostly(bool(_TIME.fullmatch(cell.upper())) for cell in cells) and "time" in schema.optional:
            places.setdefault("time", place)
        elif _mostly(is_number(cell) or cell in _VALUE_WORDS for cell in cells):
            values.append(place)
        elif spaced:
            raise InputError(
                f"{origin} has no header, and spaces alone do not show where a name ends in: "
                f"{' '.join(rows[0])[:100]}. Put commas between the values, or give a header."
            )
    if len(values) > 1:
        numbers = " ".join(f"--column {meaning}={place + 1}" for meaning, place in places.items())
        raise InputError(
            f"{origin} has no header, and several columns of values. Add a header, or say what each means, as in "
            f"{numbers} --column {value}={values[0] + 1}."
        )
    if values and value not in schema.chosen:
        places[value] = values[0]
    return {meaning: place for meaning, place in places.items() if schema.chosen.get(meaning) != schema.IGNORED}


def _names_are_elsewhere(rows: list[list[str]]) -> bool:
    """Whether a date or a fraction stands where a name should, or a later column holds the same words as those."""
    ends = [cell.strip() for row in rows for cell in row[:2]]
    words = {cell for cell in ends if cell and not is_number(cell)}
    later = {cell.strip() for row in rows for cell in row[2:]}
    columns = ([row[place].strip() for row in rows if len(row) > 1] for place in (0, 1))
    return bool(words & later) or any(all(map(_NO_NAME.fullmatch, column)) for column in columns)


def _mostly(verdicts: Iterable[bool]) -> bool:
    answers = list(verdicts)
    return 2 * sum(answers) >= len(answers)


def looks_like_header(rows: list[list[str]], schema: Schema) -> bool:
    """Whether the first row is a header after all, with headings that we do not know."""
    first, ends = [cell.strip() for cell in rows[0]], len(schema.required)
    if (
        not first[0]
        or schema.knows_any(first)
        or all(_HEADING.fullmatch(cell) and not cell[-1:].isdigit() for cell in first[:ends])
    ):
        return True
    if (
        ends == 2
        and all(map(_HEADING.fullmatch, first[:2]))
        and not {*first[:2]} & {c for row in rows[1:] for c in row}
    ):
        return not any(_HEADING.fullmatch(row[0]) for row in rows[1:]) and len(rows) > 1
    words_above_numbers = [
        bool(cell) and not is_number(cell) and all(is_number(row[place]) for row in rows[1:] if place < len(row))
        for place, cell in enumerate(first)
    ]
    return len(rows) > 1 and (any(words_above_numbers[ends:]) or (len(rows) > 2 and all(words_above_numbers[:ends])))
