"""Directed graphs in the DOT language, as Trustlet's snapshots of Advogato use it."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.table import Table

# The DOT libraries are either bindings to Graphviz, which pip cannot install, or far too slow for 50,000 links.
_GAP = r"(?:\s++|/\*.*?\*/|(?://|\#)[^\n]*+)*+"
_ID = r'"(?:[^"\\]|\\.)*+"|-?[\w.]++'
_OPENING = re.compile(rf"{_GAP}(?:strict\s+)?digraph\b{_GAP}(?:{_ID})?{_GAP}\{{", re.DOTALL | re.IGNORECASE)
_STATEMENT = re.compile(
    rf"""(?P<nodes>(?:{_ID})(?:\s*->\s*(?:{_ID}))*+)(?:\s*=\s*(?P<setting>{_ID}))?
         (?:\s*\[(?P<attributes>(?:{_ID}|[\s=,;])*+)\])?\s*;?""",
    re.DOTALL | re.VERBOSE,
)
_SKIP = re.compile(_GAP, re.DOTALL)
_IDS = re.compile(_ID, re.DOTALL)
_ATTRIBUTE = re.compile(rf"({_ID})\s*=\s*({_ID})", re.DOTALL)


def is_dot(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_dot(text: str, origin: str) -> tuple[Table, set[str]]:
    """The links with their levels, and the names that are declared on their own."""
    rows, lines, declared, default_level = [], [], set(), ""
    for line, statement in _statements(text, origin):
        attributes = {
            _unquoted(key): _unquoted(value) for key, value in _ATTRIBUTE.findall(statement["attributes"] or "")
        }
        level = attributes.get("level", attributes.get("value", default_level))
        names = [_unquoted(name) for name in _IDS.findall(statement["nodes"])]
        if statement["nodes"] == "edge":
            default_level = level
        elif len(names) == 1 and not statement["setting"] and statement["nodes"] not in ("node", "graph"):
            declared.add(names[0])
        for source, target in pairwise(names):
            rows.append((source, target, level))
            lines.append(line)
    if not rows:
        raise InputError(f"{origin} has no links.")
    columns = dict(zip(("source", "target", "level"), np.array(rows, dtype=object).T, strict=True))
    return Table(origin, columns, lines), declared


def _statements(text: str, origin: str) -> Iterator[tuple[int, re.Match[str]]]:
    opening = _OPENING.match(text)
    assert opening is not None
    position, counted, line = opening.end(), 0, 1
    while True:
        gap = _SKIP.match(text, position)
        position = gap.end() if gap else position
        line += text.count("\n", counted, position)
        counted = position
        if text.startswith("}", position):
            return
        statement = _STATEMENT.match(text, position)
        if statement is None:
            if "}" not in text[position:]:
                raise InputError(f"{origin} is cut short: it ends at line {line} without its closing brace.")
            found = text[position : position + 60].partition("\n")[0]
            raise InputError(f'{origin}, line {line}: expected a link such as a -> b [level=Master], found "{found}".')
        yield line, statement
        position = statement.end()


def _unquoted(name: str) -> str:
    return name[1:-1].replace('\\"', '"') if name.startswith('"') else name
