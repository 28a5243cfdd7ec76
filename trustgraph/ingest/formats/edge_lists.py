"""What the edge lists of SNAP and KONECT say about themselves in comments, and what a nameless value is."""

import ast
import re

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.layout import is_content
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.table import Table, encoded, is_number

_STATED_ROWS = re.compile(r"^(?:# Nodes: \d+ Edges: (\d+)|% (\d+) \d+ \d+) *$", re.MULTILINE)
_UNDIRECTED = re.compile(r"% *sym\b|# Undirected graph")
_COUNTED = re.compile(r"% *a?sym +(unweighted|positive)\b")
_OTHER_KINDS = {
    r"% *bip\b": "is bipartite: its two columns number different things, so it is no network of people",
    r"% *a?sym +dynamic\b": "lists additions and removals of links. Keep only the links that remain",
    r"%%MatrixMarket": "is a matrix. Delete its comments and its line of sizes; if it is symmetric, pass --undirected",
    r"graph *\[|Creator \"": "is in GML. Save it as GraphML, GEXF or CSV",
    r"\*(Vertices|Network)\b": "is in Pajek's format. Save it as GraphML, GEXF or CSV",
}
_WITH_DICTIONARY = re.compile(r"\S+ \S+ \{('.*)?\} *")
_MOST_DISTINCT_WORDS = 50


def refuse_other_kinds(head: list[str], origin: str) -> None:
    for opening, problem in _OTHER_KINDS.items():
        if re.match(opening, head[0], re.IGNORECASE):
            raise InputError(f"{origin} {problem}.")


def has_dictionaries(head: list[str]) -> bool:
    return bool(_WITH_DICTIONARY.fullmatch(next(filter(is_content, head), "")))


def read_dictionaries(found: Text, wanted: TableRequest) -> Table:
    """networkx's edge lists: two names, and a Python dictionary."""
    records = Records(found.origin)
    for number, line in enumerate(found.text.split("\n"), 1):
        if is_content(line):
            try:
                source, target, values = line.split(maxsplit=2)
                record = {str(key): value for key, value in ast.literal_eval(values).items()}
                records.add(number, record | {"source": source, "target": target})
            except (ValueError, SyntaxError, AttributeError, TypeError, RecursionError, MemoryError):
                records.add(number, {}, f"{line[:60]} is not two names and a dictionary of plain values.")
    table = records.table(wanted)
    table.reading = {"format": "networkx's edge list"} | found.reading | table.reading
    return table


def apply_preamble(table: Table, preamble: str, *, guessed: bool) -> None:
    if (stated := _STATED_ROWS.search(preamble)) and len(table) < (rows := int(stated[1] or stated[2])):
        raise InputError(
            f"{table.origin} is cut short: it says that it has {rows:,} rows, and has {len(table):,}. Get it again, "
            f'or, if you cut it yourself, delete its line "{stated[0]}".'
        )
    table.undirected = bool(_UNDIRECTED.match(preamble))
    if guessed and _COUNTED.match(preamble) and "trust" in table.columns:
        table.columns["count"] = table.columns.pop("trust")


def settle_value(table: Table) -> None:
    """A value with no heading is a trust, unless all are signs or levels."""
    cells = encoded([table.columns["trust"]])[1]
    if len(cells) > _MOST_DISTINCT_WORDS:
        return
    words = {cell.strip().casefold() for cell in cells.to_pylist()} - {""}
    negative = {"-1", "-1.0", "-", "distrust", "negative"}
    if words & negative and words <= negative | {"1", "+1", "1.0", "+", "trust", "positive"}:
        table.columns["sign"] = table.columns.pop("trust")
    elif not any(map(is_number, words)):
        table.columns["sign" if words <= {"+", "trust", "positive"} else "level"] = table.columns.pop("trust")
