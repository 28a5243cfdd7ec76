"""What the columns of a table with no header mean. Where its values do not tell, the user must."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, islice

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import Schema
from trustgraph.ingest.table import KIND_WORDS, SIGN_WORDS, is_number

_WORDS = "buyer|seller|customer|vendor|user|person|member|author|employee|manager|boss|account|email|id|name"
_WORDS += "|node|vertex|col|column"
_HEADING = re.compile(rf"(({_WORDS}|from|to|source|target)[\s_.-]*){{1,3}}([ab]|\d)?", re.IGNORECASE)
_TIME = re.compile(r"\d{9,19}(\.\d+)?|\d{1,4}[./-]\d{1,2}[./-]\d{1,4}([ T].*)?")
_NO_NAME = re.compile(r"0?\.\d*[1-9]|\d{4}-\d\d-\d\d.*")
_CUT_OFF = re.compile(r"[(\[][^)\]]*")
_PROPERTY = re.compile(r"[a-z]\w{0,9}\.(name|id|\w*_id|uuid|username|email)|(element)?id\(\w+\)", re.IGNORECASE)
"""As Cypher names a column."""
_ROWS_THAT_TELL = 10
_COLUMNS_COMPARED = 20
_VALUE_WORDS = {"observer", "apprentice", "journeyer", "master", *SIGN_WORDS} - {"friend"}


def meanings_of(rows: list[list[str]], origin: str, schema: Schema, separator: str) -> dict[str, int]:
    """The names come first. One further column of values is a link's trust, or a participant's role."""
    places = {meaning: int(place) - 1 for meaning, place in schema.chosen.items() if place != schema.IGNORED}
    free = [place for place in range(max(map(len, rows))) if place not in places.values()]
    needed = [meaning for meaning in schema.required if meaning not in places]
    if len(free) < len(needed) or max(places.values(), default=0) >= len(free) + len(places):
        raise schema.missing(rows[0], origin)
    places |= {meaning: free.pop(0) for meaning in needed}
    if not schema.optional:
        return places
    first_line = separator.join(rows[0])
    if _mostly(bool(_CUT_OFF.fullmatch(row[0].strip())) for row in rows):
        raise InputError(
            f"The names in {origin} hold the separator, as in: {first_line[:100]}. Put quotes around them, or tabs "
            "between them."
        )
    if len(schema.required) == 2 and not schema.chosen.keys() & set(schema.required) and _names_are_elsewhere(rows):
        source, target = _likely_ends(rows)
        raise InputError(
            f"{origin} has no header, and its first two columns may not be the two names: {', '.join(rows[0])[:100]}. "
            f"Say which are, as in --column source={source + 1} --column target={target + 1}. If the first name on a "
            "line trusts all the others, pass --input-format adjacency."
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
        elif separator == " ":
            raise InputError(
                f"{origin} has no header, and spaces alone do not show where a name ends in: "
                f"{first_line[:100]}. Put commas between the values, or give a header."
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


def _likely_ends(rows: list[list[str]]) -> tuple[int, int]:
    """The two columns that have the most in common, of those that could hold names."""
    width = min(max(map(len, rows)), _COLUMNS_COMPARED)
    columns = [{row[at].strip() for row in rows if at < len(row)} - {""} for at in range(width)]
    names = [{cell for cell in column if not _NO_NAME.fullmatch(cell)} for column in columns]

    def likeness(pair: tuple[int, int]) -> tuple[bool, int, int]:
        one, other = names[pair[0]], names[pair[1]]
        return bool(one and other), sum(not is_number(cell) for cell in one & other), len(one & other)

    return max(combinations(range(width), 2), key=likeness, default=(0, 1))


def names_ends_in_order(cells: list[str]) -> bool:
    """Whether two headings only count the ends, as V1 and V2 or a.name and b.name do, so that the source is first."""
    first, second, *_ = (cell.strip().casefold() for cell in [*cells, ""])
    counted = len(first) > 1 and first[:-1] == second[:-1] and first[-1:] + second[-1:] in ("12", "01", "ab")
    return counted or bool(_PROPERTY.fullmatch(first) and _PROPERTY.fullmatch(second))


def is_header(rows: list[list[str]], schema: Schema, text: str) -> bool:
    """Whether the first row is unlike the others. Names that occur again in the whole ``text`` are no headings."""
    if looks_like_header(rows, schema):
        return True
    first, *pairs = ([cell.strip() for cell in row[:2]] for row in rows)
    counts = Counter(name for pair in pairs for name in pair)
    if len(schema.required) != 2 or not counts or any(is_number(cell) or cell in counts for cell in first):
        return False
    # Where every other link has a name that recurs, and most names recur often, two that never do stand out.
    dense = len(rows) > _ROWS_THAT_TELL and counts.total() >= 3 * len(counts)
    alone = dense and all(any(counts[name] > 1 for name in pair) for pair in pairs)
    shapes = set(map(_shape, counts))
    uniform = len(shapes) == 1 and len(counts) < counts.total() and len(rows) > 3
    unlike = shapes.isdisjoint(map(_shape, first)) and (uniform or names_ends_in_order(first))
    return (alone or unlike) and not any(_occurs_twice(cell, text) for cell in first)


def _occurs_twice(name: str, text: str) -> bool:
    found = re.finditer(rf"{re.escape(name)}(?<![\w.@-]{re.escape(name)})(?![\w.@-])", text)
    return len(list(islice(found, 2))) == 2


def _shape(name: str) -> str:
    """Which kinds of character it has, such as "Aa " for "Ann Lee" and ".@a" for an address."""
    kinds = ("A" if each.isupper() else "a" if each.isalpha() else "0" if each.isdigit() else each for each in name)
    return "".join(sorted(set(kinds)))


def looks_like_header(rows: list[list[str]], schema: Schema) -> bool:
    """Whether the first row is a header after all, with headings that we do not know."""
    first, ends = [cell.strip() for cell in rows[0]], len(schema.required)
    if not first[0] or schema.knows_any(first):
        return True
    if all(map(_HEADING.fullmatch, first[:ends])):
        # user1 is a name where the other rows have such names too.
        others = [cell.strip() for row in rows[1:] for cell in row[:ends]]
        if not any(cell[-1].isdigit() for cell in first[:ends]):
            return True
        if ends == 2 and others and not any(re.fullmatch(r"\D+\d+", cell) for cell in others):
            return True
    words_above_numbers = [
        bool(cell) and not is_number(cell) and all(is_number(row[place]) for row in rows[1:] if place < len(row))
        for place, cell in enumerate(first)
    ]
    return len(rows) > 1 and (any(words_above_numbers[ends:]) or (len(rows) > 2 and all(words_above_numbers[:ends])))
