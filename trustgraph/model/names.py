"""Names are text, and a near miss gets help."""

import difflib
import unicodedata
from collections.abc import Iterable

from trustgraph.errors import UnknownNameError

MAX_NAME_LENGTH = 1000
"""Neo4j indexes about 8,000 bytes of a node's key."""


def as_name(value: object) -> str:
    """The one spelling of a name: its text in Unicode's composed form, without surrounding space."""
    return unicodedata.normalize("NFC", str(value).strip())


def match_name(name: str, known: Iterable[str], *, what: str = "participant", where: str = "") -> str:
    """``name`` as ``known`` spells it. Another letter case is accepted if only one name fits."""
    spellings: dict[str, list[str]] = {}
    for each in known:
        spellings.setdefault(each.casefold(), []).append(each)
    fitting = spellings.get(name.casefold(), [])
    if name in fitting:
        return name
    if len(fitting) == 1:
        return fitting[0]
    nearest = fitting or [
        each for folded in difflib.get_close_matches(name.casefold(), spellings, n=3) for each in spellings[folded]
    ]
    hint = f" Did you mean {', '.join(nearest)}?" if nearest else ""
    if not nearest and spellings:
        hint = f" Names there look like {', '.join(each[0] for each in list(spellings.values())[:3])}."
    error = UnknownNameError(f'No {what} "{name}"{f" in {where}" if where else ""}.{hint}')
    error.likeness = difflib.SequenceMatcher(a=name.casefold(), b=nearest[0].casefold()).ratio() if nearest else 0.0
    raise error
