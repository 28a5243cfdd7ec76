"""Names are text, and a near miss gets help."""

import difflib
import heapq
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from itertools import chain, islice

from trustgraph.errors import UnknownNameError
from trustgraph.model.keys import addresses_in, digits_of, is_key, key_id, nostr_key_error

MAX_NAME_LENGTH = 1000
"""Neo4j indexes about 8,000 bytes of a node's key."""
MAX_LABEL_LENGTH = 200
FORMULA_SIGNS = "-=+@\uff1d\uff0b\uff0d\uff20"
FORMULA = f"'*[{FORMULA_SIGNS}]"
"""The start of a name that an export gives an apostrophe: a spreadsheet would run it, or it could be taken for one
that has been given an apostrophe."""
ACCENT = "[\u0300-\u036f]"
"""In Unicode's decomposed form, where it follows its letter."""

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")
_NAMES_SHOWN = 10


def as_name(value: object) -> str:
    """The one spelling of a name: its text in Unicode's composed form, without surrounding space."""
    return unicodedata.normalize("NFC", str(value).strip())


def as_cell(name: str) -> str:
    """For a CSV file, with an apostrophe if it starts as a `FORMULA`."""
    return f"'{name}" if re.match(FORMULA, name) else name


def plain(text: str) -> str:
    """In lower case, decomposed, and without accents."""
    return re.sub(ACCENT, "", unicodedata.normalize("NFD", text.lower()))


def as_label(value: object, length: int = MAX_LABEL_LENGTH) -> str:
    """A label is only shown, so one that is unfit is tidied and not refused: it becomes one short line."""
    label = as_name(" ".join(_UNPRINTABLE.sub(" ", str(value)).split()))
    return label if len(label) <= length else label[: length - 3] + "..."


def with_label(name: str, label: str | None) -> str:
    """The name is always shown too, since anyone can take another's label. Round brackets would pass for a rating."""
    return f"{label} [{key_id(name)}]" if label else name


class Directory:
    """Finds a name in any letter case. A text that is no name may be a key's id, an alias, a label, or its address.

    ``hint`` is added to the error about a text that fits nobody.
    """

    def __init__(
        self,
        names: Iterable[str],
        labels: Mapping[str, str] | None = None,
        aliases: Mapping[str, Iterable[str]] | None = None,
        *,
        what: str = "participant",
        where: str = "",
        hint: str = "",
    ) -> None:
        self._hint = hint
        self._labels, self._what, self._where = labels or {}, what, f" in {where}" if where else ""
        self._names, by_label = defaultdict[str, list[str]](list), defaultdict[str, list[str]](list)
        for name in names:
            self._names[name.casefold()].append(name)
        for name, label in self._labels.items():
            texts = label, with_label(name, label), *addresses_in(label), *(aliases or {}).get(name, ())
            for text in {each.casefold() for each in texts}:
                by_label[text].append(name)
        self._known = {**self._names, **{text: each for text, each in by_label.items() if text not in self._names}}

    def candidates(self, text: str) -> list[str]:
        if text.casefold() not in self._names and (digits := digits_of(text)) and self._keys:
            # Anyone can put another's key id in their label, so labels are not tried.
            return self._names.get(digits) or self._keys.get(digits, [])
        if text.casefold() not in self._names and nostr_key_error(text):
            return []
        if text.casefold() not in self._known and text.startswith("<") and text.endswith(">"):
            text = text[1:-1]
        fitting = self._known.get(text.casefold(), [])
        return [text] if text in fitting else fitting

    @cached_property
    def _keys(self) -> dict[str, list[str]]:
        """The names that are keys, by their long and their short ids."""
        by_id = defaultdict[str, list[str]](list)
        for name in filter(is_key, chain.from_iterable(self._names.values())):
            by_id[key_id(name).lower()].append(name)
            by_id[key_id(name, 8).lower()].append(name)
        return dict(by_id)

    def find(self, text: str) -> str | None:
        """None unless exactly one name fits."""
        fitting = self.candidates(text)
        return fitting[0] if len(fitting) == 1 else None

    def match(self, text: str) -> str:
        if (name := self.find(text)) is None:
            raise self.unknown(text)
        return name

    def is_shared_label(self, text: str) -> bool:
        return text.casefold() not in self._names and len(self.candidates(text)) > 1

    def unknown(self, text: str) -> UnknownNameError:
        """The error for a text that is not found, with the nearest names."""
        if problem := nostr_key_error(text):
            return UnknownNameError(problem)
        nearest, keys = self.candidates(text), [text.casefold()]
        # A key that looks like the one that was asked for is what an impostor would have.
        is_id = bool(digits_of(text) and self._keys)
        if not (nearest or is_id):
            keys = _similar(text.casefold(), self._known)
            nearest = list(dict.fromkeys(name for key in keys for name in self._known[key]))
        if self.is_shared_label(text) and is_id:
            whole = ", ".join(f"{name} ({self._labels.get(name, 'no label')})" for name in nearest[:_NAMES_SHOWN])
            message = f'{len(nearest):,} keys{self._where} have the id "{text}": {whole}. Give the whole fingerprint.'
        elif self.is_shared_label(text):
            message = f'{len(nearest):,} {self._what}s{self._where} have the label "{text}": {self._some(nearest)}. '
            message += "Give the name in brackets."
        else:
            message = f'No {self._what} "{text}"{self._where}. {self._hint}'.strip()
            if nearest:
                message += f" Did you mean {self._some(nearest)}?"
            elif self._names and not is_id:
                known = [each[0] for each in islice(self._names.values(), _NAMES_SHOWN if self._what == "topic" else 3)]
                message += f" Known names include {self._some(known)}."
        error = UnknownNameError(message)
        error.likeness = difflib.SequenceMatcher(a=text.casefold(), b=keys[0]).ratio() if keys else 0.0
        return error

    def _some(self, names: list[str]) -> str:
        shown = ", ".join(with_label(name, self._labels.get(name)) for name in names[:_NAMES_SHOWN])
        return shown + (f" and {len(names) - _NAMES_SHOWN:,} more" if len(names) > _NAMES_SHOWN else "")


def match_name(name: str, known: Iterable[str], *, what: str = "participant", where: str = "") -> str:
    """``name`` as it is known, or an error with the nearest ones."""
    return Directory(known, what=what, where=where).match(name)


def _similar(name: str, known: Collection[str]) -> list[str]:
    """Names that are spelt nearly so, or else those of which this is a part, as a first name is."""
    part = plain(name)
    return difflib.get_close_matches(name, known, n=3) or heapq.nsmallest(
        3, (each for each in known if part and part in plain(each)), key=len
    )
