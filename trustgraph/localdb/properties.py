"""Java's properties syntax, in which Neo4j's settings are written."""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from trustgraph import progress
from trustgraph.errors import DatabaseError

Setting = tuple[str, str]

_DOTTED = r"[\w-]+(?:\.[\w-]+)+"
# Java would take any line for a setting. These forms tell one from a stray sentence.
_FORMS = (rf"({_DOTTED})\s*[=:]\s*(.*)", r"([^\s=]+)\s*=\s*(.*)", rf"({_DOTTED})\s+(\S+)\s*")
# Java would drop the backslashes of C:\data, which nobody who writes it means.
_WINDOWS_PATH = re.compile(r"(?<![\w.])[A-Za-z]:\\(?!\\)")
_ESCAPES = {"t": "\t", "n": "\n", "r": "\r", "f": "\f"}


def read_properties(file: Path) -> Iterator[Setting]:
    """Each name and value, in order and with repeats. A line that is not a setting is skipped with a notice."""
    for number, line in _logical_lines(_decode(file.read_bytes())):
        where = f"{file}, line {number}"
        if "\0" in line:
            raise DatabaseError(f"{where}: this is not text, or the file mixes encodings. Save it as UTF-8.")
        match = next(filter(None, (re.fullmatch(form, line) for form in _FORMS)), None)
        if not match:
            progress.say(f"{where} is ignored, because it is not of the form name=value.")
            continue
        name, value = match.groups()
        yield name, (value if _WINDOWS_PATH.search(value) else _unescape(value)).strip()


def format_properties(settings: Iterable[Setting]) -> str:
    """In ASCII, which every release of Neo4j reads alike."""
    return "".join(f"{_escape(name)}={_escape(value)}\n" for name, value in settings)


def _decode(data: bytes) -> str:
    try:
        # JSON's rule fits any text that starts in ASCII: UTF-8, -16 or -32, with a byte-order mark or without.
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines without blanks and comments. A line that ends in a lone backslash is joined to the next."""
    lines = enumerate(map(str.lstrip, re.split(r"\r\n|\r|\n", text.replace("\ufeff", ""))), 1)
    for number, line in lines:
        if not line or line.startswith(("#", "!")):
            continue
        while (len(line) - len(line.rstrip("\\"))) % 2 and not _WINDOWS_PATH.search(line):
            line = line[:-1] + next(lines, (0, ""))[1]
        yield number, line


def _unescape(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        return chr(int(match[1], 16)) if match[1] else _ESCAPES.get(match[2], match[2])

    return re.sub(r"\\(?:u([0-9a-fA-F]{4})|(.))", character, text)


def _escape(text: str) -> str:
    def code(match: re.Match[str]) -> str:
        return "\\u" + match[0].encode("utf-16-be", "surrogatepass").hex(" ", 2).replace(" ", "\\u")

    return re.sub(r"[^ -~]", code, text.replace("\\", "\\\\"))
