"""Names are text, and a near miss gets help."""

import difflib
import heapq
import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping

from trustgraph.errors import UnknownNameError

MAX_NAME_LENGTH = 1000
"""Neo4j indexes about 8,000 bytes of a node's key."""
FORMULA_SIGNS = "-=+@\uff1d\uff0b\uff0d\uff20"
FORMULA = f"'*[{FORMULA_SIGNS}]"
"""The start of a name that an export gives an apostrophe: a spreadsheet would run it, or it could be taken for one
that has been given an apostrophe."""
ACCENT = "[\u0300-\u036f]"
"""In Unicode's decomposed form, where it follows its letter."""


def as_name(value: object) -> str:
    """The one spelling of a name: its text in Unicode's composed form, without surrounding space."""
    return unicodedata.normalize("NFC", str(value).strip())


def as_cell(name: str) -> str:
    """For a CSV file, with an apostrophe if it starts as a `FORMULA`."""
    return f"'{name}" if re.match(FORMULA, name) else name


def plain(text: str) -> str:
    """In lower case, decomposed, and without accents."""
    return re.sub(ACCENT, "", unicodedata.normalize("NFD", text.lower()))


def by_case(known: Iterable[str]) -> dict[str, list[str]]:
    """Names, grouped by what they are regardless of letter case."""
    spellings: dict[str, list[str]] = {}
    for each in known:
        spellings.setdefault(each.casefold(), []).append(each)
    return spellings


def spell(name: str, spellings: Mapping[str, list[str]]) -> str | None:
    """``name`` as it is known. Another letter case is accepted if only one name fits."""
    fitting = spellings.get(name.casefold(), [])
    return name if name in fitting else fitting[0] if len(fitting) == 1 else None


def match_name(name: str, known: Iterable[str], *, what: str = "participant", where: str = "") -> str:
    """`spell` a name, or raise an error with the nearest ones."""
    spellings = by_case(known)
    if (spelling := spell(name, spellings)) is not None:
        return spelling
    raise unknown_name(name, spellings, what=what, where=where)


def unknown_name(
    name: str, spellings: Mapping[str, list[str]], *, what: str = "participant", where: str = ""
) -> UnknownNameError:
    nearest = spellings.get(name.casefold()) or [
        each for folded in _similar(name.casefold(), spellings) for each in spellings[folded]
    ]
    hint = f" Did you mean {', '.join(nearest)}?" if nearest else ""
    if not nearest and spellings:
        hint = f" Known names include {', '.join(each[0] for each in list(spellings.values())[:3])}."
    error = UnknownNameError(f'No {what} "{name}"{f" in {where}" if where else ""}.{hint}')
    error.likeness = difflib.SequenceMatcher(a=name.casefold(), b=nearest[0].casefold()).ratio() if nearest else 0.0
    return error


def _similar(name: str, known: Collection[str]) -> list[str]:
    """Names that are spelt nearly so, or else those of which this is a part, as a first name is."""
    part = plain(name)
    return difflib.get_close_matches(name, known, n=3) or heapq.nsmallest(
        3, (each for each in known if part and part in plain(each)), key=len
    )
