"""A column that was not used may plainly change what the links mean. Then a note gives the option that uses it."""

import re
from collections.abc import Callable, Sequence

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import EVIDENCE, TableRequest
from trustgraph.ingest.columns.words import usual_scale
from trustgraph.ingest.table import KIND_WORDS, Table, column_option, is_number, parse_number, sign_of

SAMPLE_ROWS = 1000
AGAINST = re.compile(r"[dm]istrust|dislike|block|enem[yi]|(\b|_)(least|not|never|worst|foes?|avoid)(\b|_|\d)|n't", re.I)
"""In a heading, words that ask for distrust."""

_ANSWERS = dict.fromkeys(("1", "yes", "y", "true"), True) | dict.fromkeys(("0", "no", "n", "false"), False)
_MOST_WORDS = 12
_DATE = re.compile(r"\d{4}-\d\d-\d\d([ t].*)?|\d\d?([./])\d\d?\2\d{4}( .*)?")


def review_columns(
    table: Table,
    header: Sequence[str],
    places: dict[str, int],
    sample: Callable[[int], list[str]],
    wanted: TableRequest,
) -> None:
    """``sample`` gives some cells of a column."""

    def words_of(place: int) -> set[str]:
        return {cell.strip().casefold() for cell in sample(place)} - {""}

    unused = {at: heading.strip() or str(at + 1) for at, heading in enumerate(header) if at not in places.values()}
    ends = places["source"], places["target"]
    if len(unused) > 1 and "source" not in wanted.schema.chosen and all(_are_dates(words_of(end)) for end in ends):
        source, target, *_ = unused.values()
        raise InputError(
            f"In {table.origin}, the columns {header[ends[0]]} and {header[ends[1]]} hold dates. Say which hold the "
            f"names, as in {column_option('source', source)} {column_option('target', target)}."
        )
    valued = not places.keys().isdisjoint({*EVIDENCE, "sign"})
    for place, heading in unused.items():
        words = words_of(place)
        meaning, content, more = _meaning_of(heading, words, valued=valued, sampled=len(table) > SAMPLE_ROWS)
        if meaning and meaning not in places and wanted.schema.chosen.get(meaning) != wanted.schema.IGNORED:
            option = column_option(meaning, heading) + more
            table.notes.append(f"Warning: the column {heading} {content}, and was not used. Pass {option}.")
    spaces = [re.findall(r"_ID\((.+)\)", header[end]) for end in ends]
    if all(spaces) and spaces[0] != spaces[1]:
        table.notes.append(
            f"Warning: a {spaces[0][0]} and a {spaces[1][0]} with the same id were read as one participant."
        )


def _meaning_of(heading: str, words: set[str], *, valued: bool, sampled: bool) -> tuple[str, str, str]:
    """The meaning, what to say of the column, and any further options.

    ``valued``: another column says how much each is trusted. ``sampled``: there may be other words too.
    """
    signs, distrust = set(map(sign_of, words)), {word for word in words - {"-"} if sign_of(word) == -1}
    if len(words) == 2 and words <= _ANSWERS.keys() and (AGAINST.search(heading) or "trust" in heading.casefold()):
        bad = bool(AGAINST.search(heading))
        levels = "".join(f" --level {word}={-1 if _ANSWERS[word] == bad else 1}" for word in sorted(words))
        return "level", "seems to tell trust from distrust", f"{levels} --scale -1..1"
    if words and None not in signs:
        if distrust or signs == {1, -1} or (sampled and any(map(str.isalpha, words))):
            return "sign", "says who is trusted and who is distrusted", ""
    elif words and all(map(is_number, words)):
        if not valued and any(word.startswith("-") for word in words):
            scale = usual_scale([parse_number(word, 1) for word in words])
            return "rating", "has negative numbers, which may mean distrust", f" --scale {scale}"
    elif any(map(str.isalpha, distrust)) and len(words) <= _MOST_WORDS:
        return "level", "has words for distrust", ""
    elif words and words <= set(KIND_WORDS):
        return "kind", "says which links are referrals", ""
    elif _are_dates(words):
        return "time", "holds dates", ""
    return "", "", ""


def _are_dates(words: set[str]) -> bool:
    return bool(words) and all(map(_DATE.fullmatch, words))
