"""What the columns of a table with no header mean. Where its values do not tell, the user must."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import combinations, islice, pairwise, product

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import Schema
from trustgraph.ingest.table import KIND_WORDS, SIGN_WORDS, is_number

_WORDS = "buyer|seller|customer|vendor|user|person|member|author|employee|manager|boss|account|email|id|name"
_WORDS += "|node|vertex|col|column"
_HEADING = re.compile(rf"(({_WORDS}|from|to|source|target)[\s_.-]*){{1,3}}([ab]|\d)?", re.IGNORECASE)
_TIME = re.compile(r"\d{9,19}(\.\d+)?|\d{1,4}[./-]\d{1,2}[./-]\d{1,4}([ T].*)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?/\d\d?/\d{4}")
_NO_NAME = re.compile(rf"0?\.\d*[1-9]|({_DATE.pattern}).*")
_CODED = re.compile(r"[\d@]")
"""In an id or an address."""
_CUT_OFF = re.compile(r"[(\[][^)\]]*")
_PROPERTY = re.compile(r"[a-z]\w{0,9}\.(name|id|\w*_id|uuid|username|email)|(element)?id\(\w+\)", re.IGNORECASE)
"""As Cypher names a column."""
_BITS = set(product("01", repeat=2))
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
    pairs = [tuple(row[places[end]].strip() for end in schema.required if places[end] < len(row)) for row in rows]
    if free and len(set(pairs)) > 1 and set(pairs) <= _BITS and not {("0", "0"), ("1", "1")}.isdisjoint(pairs):
        raise InputError(f"{origin} seems to be a matrix that is not square. Give its rows and its columns names.")
    if len(schema.required) == 2 and not schema.chosen.keys() & set(schema.required) and _names_are_elsewhere(rows):
        source, target = likely_ends(rows)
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


def likely_ends(rows: list[list[str]]) -> tuple[int, int]:
    """The two columns that have the most in common, of those that could hold names."""
    width = min(max(map(len, rows), default=0), _COLUMNS_COMPARED)
    columns = [[row[at].strip() if at < len(row) else "" for row in rows] for at in range(width)]
    names = [{cell for cell in column if cell and not _NO_NAME.fullmatch(cell)} for column in columns]

    def likeness(pair: tuple[int, int]) -> tuple[bool, int, int, int]:
        one, other = names[pair[0]], names[pair[1]]
        worded = sum(not all(map(is_number, each)) for each in (one, other))
        fit = bool(one and other) and columns[pair[0]] != columns[pair[1]]
        return fit, sum(not is_number(cell) for cell in one & other), worded, len(one & other)

    return max(combinations(range(width), 2), key=likeness, default=(0, 1))


def ends_in_order(header: list[str]) -> tuple[int, int] | None:
    """The places of two headings that only count the ends, as V1 and V2 or a.name and b.name do."""
    headings = [cell.strip().casefold() for cell in header]
    if len(properties := [place for place, each in enumerate(headings) if _PROPERTY.fullmatch(each)]) == 2:
        return properties[0], properties[1]
    # R and pandas give their column of row names no heading.
    start = 0 if headings[0] else 1
    first, second, *_ = [*headings[start:], "", ""]
    pattern = ("01",) if len(first) == 1 else ("12", "01", "ab")
    return (start, start + 1) if first[:-1] == second[:-1] and first[-1:] + second[-1:] in pattern else None


def is_header(rows: list[list[str]], schema: Schema, text: str) -> bool:
    """Whether the first row is unlike the others. Names that occur again in the whole ``text`` are no headings."""
    if looks_like_header(rows, schema):
        return True
    first, *pairs = ([cell.strip() for cell in row[:2]] for row in rows)
    counts = Counter(name for pair in pairs for name in pair)
    if len(schema.required) != 2 or not counts or any(map(is_number, rows[0])) or counts.keys() & first:
        return False
    # Where every other link has a name that recurs, and most names recur often, two that never do stand out.
    dense = len(rows) > _ROWS_THAT_TELL and counts.total() >= 3 * len(counts)
    alone = dense and all(any(counts[name] > 1 for name in pair) for pair in pairs)
    coded = len(rows) > 3 and all(map(_CODED.search, counts)) and not any(map(_CODED.search, first))
    counted = bool(ends_in_order(first)) and set(map(_shape, counts)).isdisjoint(map(_shape, first))
    return (alone or coded or counted) and not any(_occurs_twice(cell, text) for cell in first)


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
    if sum(bool(_PROPERTY.fullmatch(cell)) for cell in first) > 1:
        return True
    if len(rows) < 2:
        return False
    columns = [[row[place].strip() for row in rows[1:] if place < len(row)] for place in range(len(first))]
    if first == list(map(str, range(len(first)))) and first[1:]:
        # pandas numbers columns that have no headings.
        return not any(is_number(cell) for column in columns[:ends] for cell in column)
    for one, other in pairwise(first[1:]):
        # Such as Choice 1 and Choice 2.
        stem = one.removesuffix("1")
        if one[:1].isalpha() and other == stem + "2" and not any(stem in cell for row in rows[1:] for cell in row):
            return True
    words = [bool(cell) and not is_number(cell) and not _TIME.fullmatch(cell) for cell in first]
    above_numbers = [word and all(map(is_number, column)) for word, column in zip(words, columns, strict=True)]
    above_dates = [word and all(map(_DATE.match, column)) for word, column in zip(words, columns, strict=True)]
    return any(above_dates) or any(above_numbers[ends:]) or (len(rows) > 2 and all(above_numbers[:ends]))
