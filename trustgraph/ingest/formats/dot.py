"""Graphs in the DOT language.

Graphviz's own parser splits the unquoted names of Advogato's snapshots, such as 02lakel, in two, and knows no line
numbers; those in Python are far too slow for 50,000 links.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.graphs import Graph
from trustgraph.ingest.table import Table

_GAP = r"(?:\s++|/\*.*?\*/|(?://|\#)[^\n]*+)*+"
_HTML = r"<(?:[^<>]++|<[^<>]*+>)*+>"
_ID = rf'"(?:[^"\\]|\\.)*+"|-?[\w.\x80-\U0010ffff]++|{_HTML}'
_NODE = rf"(?:{_ID})(?:\s*:\s*(?:{_ID}))*+"
_END = rf"(?:\{{(?:[\s,;]|{_NODE})*+\}}|{_NODE}(?:\s*,\s*{_NODE})*+)"
_ARROW = rf"{_GAP}-[->]{_GAP}"
_OPENING = re.compile(rf"{_GAP}(?:strict\s+)?(di)?graph\b{_GAP}(?:{_ID})?{_GAP}\{{", re.DOTALL | re.IGNORECASE)
_SUBGRAPH = re.compile(rf"(?:subgraph\b{_GAP}(?:{_ID})?{_GAP})?\{{", re.DOTALL | re.IGNORECASE)
_STATEMENT = re.compile(
    rf"""(?P<ends>{_END}(?:{_ARROW}{_END})*+)(?:\s*=\s*(?P<setting>{_ID}))?
         (?P<attributes>(?:{_GAP}\[(?:{_GAP}(?:{_ID}|[=,;]))*+{_GAP}\])*+)""",
    re.DOTALL | re.VERBOSE,
)
_SKIP = re.compile(rf"(?:{_GAP};)*+{_GAP}", re.DOTALL)
_ENDS = re.compile(rf"({_END})(?:{_ARROW})?", re.DOTALL)
_NODES = re.compile(rf"({_ID})(?:\s*:\s*(?:{_ID}))*+", re.DOTALL)
_ATTRIBUTE = re.compile(rf"/\*.*?\*/|//[^\n]*+|({_ID})\s*=\s*({_ID})", re.DOTALL)
_MOST_LINKS_A_STATEMENT = 100_000

Defaults = dict[str, dict[str, str]]


def is_dot(text: str) -> bool:
    return _OPENING.match(text) is not None


def read_dot(text: str, origin: str, wanted: TableRequest) -> Table:
    opening, graph = _OPENING.match(text), Graph(origin)
    assert opening is not None
    # A default holds for the nodes that first appear after it. Of a node's values, only its role can come from one.
    role, seen = wanted.role or "role", set[str]()
    for line, statement, defaults in _statements(text, opening.end(), origin):
        pairs = _ATTRIBUTE.findall(statement["attributes"])
        attributes = {_unquoted(key): _unquoted(value) for key, value in pairs if key}
        if (keyword := statement["ends"].lower()) in defaults:
            defaults[keyword] = defaults[keyword] | attributes
        elif not statement["setting"]:
            ends = [list(map(_unquoted, _NODES.findall(end))) for end in _ENDS.findall(statement["ends"])]
            if inherited := {key: value for key, value in defaults["node"].items() if key == role}:
                for name in [name for end in ends for name in end if name not in seen]:
                    graph.node(line, name, inherited)
            seen.update(*ends)
            for name in ends[0] if len(ends) == 1 else ():
                graph.node(line, name, attributes)
            for tails, heads in pairwise(ends):
                if len(tails) * len(heads) > _MOST_LINKS_A_STATEMENT:
                    raise InputError(f"{origin}, line {line}: over {_MOST_LINKS_A_STATEMENT:,} links in one statement.")
                for source, target in product(tails, heads):
                    graph.edge(line, source, target, defaults["edge"] | attributes, directed=bool(opening[1]))
    return graph.table("DOT", wanted)


def _statements(text: str, position: int, origin: str) -> Iterator[tuple[int, re.Match[str], Defaults]]:
    """Each with its line, and with the defaults of its subgraph, which it may change."""
    scopes: list[Defaults] = [{"graph": {}, "node": {}, "edge": {}}]
    counted, line = 0, 1
    while True:
        gap = _SKIP.match(text, position)
        position = gap.end() if gap else position
        line += text.count("\n", counted, position)
        counted = position
        if not scopes:
            if position < len(text):
                raise InputError(f"{origin}, line {line}: there is more after the graph's end. A file holds one graph.")
            return
        statement = None if text[position : position + 8].lower() == "subgraph" else _STATEMENT.match(text, position)
        if text.startswith("}", position):
            scopes.pop()
            position += 1
        elif not statement and (subgraph := _SUBGRAPH.match(text, position)):
            scopes.append(dict(scopes[-1]))
            position = subgraph.end()
        elif statement := statement or _STATEMENT.match(text, position):
            yield line, statement, scopes[-1]
            position = statement.end()
        elif "}" not in text[position:]:
            raise InputError(f"{origin} is cut short: it ends at line {line} without its closing brace.")
        else:
            found = text[position : position + 60].partition("\n")[0]
            raise InputError(f'{origin}, line {line}: expected a link such as a -> b [level=Master], found "{found}".')


def _unquoted(name: str) -> str:
    return name[1:-1].replace("\\\n", "").replace('\\"', '"') if name[0] in '"<' else name
