"""Every error that trustgraph raises on purpose. A message says what, where, and what to do next.

A message is written with the command line's flags. In Python it names the keywords instead.
"""

import re
from typing import is_typeddict

from trustgraph import keywords

KEYWORDS = [item for each in vars(keywords).values() if is_typeddict(each) for item in each.__annotations__.items()]
"""The name and type of each option."""
_SWITCHES = {"save", "wait", *(name for name, kind in KEYWORDS if kind is bool)}
_CHOICES = {choice for _, kind in KEYWORDS for choice in re.findall(r"'([\w-]+)'", repr(kind))}
_ONLY_FLAGS = ("host", "memory", "port", "token")
# A flag's value is one of the choices, or has a digit, "=" or "_". What else is quoted is users' text, or a command.
_VALUE = rf" (?:(?:{'|'.join(_CHOICES)})(?![\w-])|\"\w[^\"]*=[^\"]*\"|(?=\S*[\d=_])[^\s,;)\"]*[^\s,;).\"])"
_QUOTED_OR_FLAG = rf'"[^"]*"|`[^`]*`|(?<!\S)--([a-z][a-z\d-]*)((?:{_VALUE} --\1)*{_VALUE})?'


def with_keywords(message: str) -> str:
    """Name the keywords of Python and the routes in place of flags.

    >>> with_keywords("Lower --max-hops, or add --scale 1..5.")
    'Lower max_hops, or add scale="1..5".'
    """

    def keyword(found: re.Match[str]) -> str:
        if found[1] is None or found[1] in _ONLY_FLAGS:
            return found[0]
        name = "from_" if found[1] == "from" else found[1].replace("-", "_")
        if name in _SWITCHES:
            return name if message.startswith(" is ", found.end()) else f"{name}=True{found[2] or ''}"
        texts = [text.strip('"') for text in re.findall(r'"[^"]*"|\S+', found[2] or "")[::2]]
        values = [text if re.fullmatch(r"-?\d+(\.\d+)?", text) else f'"{text}"' for text in texts]
        if len(values) > 1:
            return f"{name}=[{', '.join(values)}]"
        return f"{name}={values[0]}" if values else name

    return re.sub(_QUOTED_OR_FLAG, keyword, message)


class TrustGraphError(Exception):
    """The root of trustgraph's errors."""

    @property
    def message(self) -> str:
        """As the command line shows it."""
        return super().__str__()

    def __str__(self) -> str:
        return with_keywords(self.message)


class InputError(TrustGraphError, ValueError):
    """A file, name or option cannot be used as given."""


class KeywordError(InputError, TypeError):
    """A keyword is misspelt."""


class UnknownNameError(InputError):
    """No participant, network or saved path has that name."""

    likeness = 0.0
    """How like it the nearest known name is, from 0 to 1."""


class UnavailableError(TrustGraphError):
    """Something outside this process cannot be had."""


class DatabaseError(UnavailableError):
    """Neo4j cannot be started, reached or used."""


class UnknownOutcomeError(DatabaseError):
    """Neo4j went away during a write, which may or may not have been made. Repeating the call is safe."""

    write_id: str | None = None
    """The id that the caller gave the write, if any."""

    @property
    def message(self) -> str:
        return (
            f"{super().message} The outcome is unknown: it was made whole, or not at all. "
            "Repeat it as it was, once Neo4j works again; it will not be applied twice."
        )


class DownloadError(UnavailableError):
    """A file cannot be fetched, or did not arrive intact."""
