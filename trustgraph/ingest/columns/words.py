"""A column of trust that holds words, such as high and low, or numbers on a scale that was not given."""

from collections.abc import Iterable, Mapping, Sequence

from trustgraph.errors import InputError
from trustgraph.ingest.table import SIGN_WORDS, Table, encoded, is_number, parse_number, plain_numbers, text_cells

_COLUMNS = ("level", "trust", "rating")
_MOST_WORDS = 12
_USUAL_SCALES = ((1, 5), (0, 5), (-1, 1), (-2, 2), (-5, 5), (1, 10), (0, 10), (-10, 10), (0, 100), (-100, 100))


def parse_levels(levels: Mapping[str, float] | Iterable[str]) -> dict[str, float]:
    """``{"high": 0.9}``, from that or from ``["high=0.9"]``."""
    entries = [levels] if isinstance(levels, str) else levels
    pairs = entries.items() if isinstance(entries, Mapping) else (entry.rpartition("=")[::2] for entry in entries)
    words = {}
    for word, value in pairs:
        if not (str(word).strip() and is_number(str(value))):
            raise InputError(f'--level "{word}={value}" is not understood. Write WORD=NUMBER, as in high=0.9.')
        words[str(word).strip().casefold()] = parse_number(str(value).strip(), percent=1)
    return words


def replace_words(table: Table, words: Mapping[str, float], *, scaled: bool) -> None:
    """Put the user's numbers in place of their words. A column of levels becomes one of trust, or of ratings."""
    if not (present := [column for column in _COLUMNS if column in table.columns]):
        raise InputError(f"--level was given, but {table.origin} has no column of levels. Pass --column level=HEADING.")
    column = present[0]
    codes, cells = encoded([table.columns.pop(column)])
    numbers = text_cells(str(words.get(cell.strip().casefold(), cell)) for cell in cells.to_pylist())
    meaning = column if column != "level" else "rating" if scaled else "trust"
    table.columns[meaning], table.headings[meaning] = numbers.take(codes), table.headings.get(column, column)


def refuse_words(table: Table, levels: Mapping[str, float], *, replaced: bool) -> None:
    """Where a whole column is of words that have no number, its rows are not at fault, and the remedy is an option."""
    for column in _COLUMNS:
        if column not in table.columns or (not replaced and plain_numbers(table.columns[column][:1000]) is not None):
            continue
        cells = {cell.strip().casefold() for cell in encoded([table.columns[column]])[1].to_pylist()} - {""}
        words = {cell for cell in cells if not is_number(cell)}
        if not 0 < len(words) <= _MOST_WORDS or (column == "level" and words & levels.keys()):
            continue
        if (words == cells and len(words) > 1) or (not table.lenient and (replaced or words == cells)):
            remedy = _remedy(table, column, words, {} if replaced else {"sign": SIGN_WORDS, "level": levels})
            raise InputError(f"In {table.origin}, {column} holds words: {', '.join(sorted(words))[:200]}. {remedy}")


def _remedy(table: Table, column: str, words: set[str], known: Mapping[str, Mapping[str, float]]) -> str:
    for meaning, its_words in known.items():
        if words <= its_words.keys():
            return f"Pass {table.option_for(meaning, column)}."
    options = " ".join(f"--level {word}=X" if word.isalnum() else f'--level "{word[:60]}=X"' for word in sorted(words))
    return f"Give each its trust, from 0 to 1: {options}. For distrust, use numbers from -1 to 1 with --scale -1..1."


def usual_scale(values: Sequence[float]) -> str:
    """The narrowest usual scale that holds the values, as an example."""
    low, high = min(values, default=1), max(values, default=5)
    least, most = next((each for each in _USUAL_SCALES if each[0] <= low and high <= each[1]), (low, high))
    return f"{least:g}..{most:g}"
