"""What the edge lists of SNAP and KONECT say about themselves in comments, and what a nameless value is."""

import ast
import re

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.layout import is_content
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.table import Table, encoded, is_number, sign_of

_STATED_ROWS = re.compile(r"^(?:# Nodes: \d+ Edges: (\d+)|% (\d+) \d+ \d+) *$", re.MULTILINE)
_UNDIRECTED = re.compile(r"% *sym\b|# Undirected graph")
_CALLED_UNDIRECTED = re.compile(r"^[#%].*\bundirected\b", re.IGNORECASE | re.MULTILINE)
_COUNTED = re.compile(r"% *a?sym +(unweighted|positive)\b")
_WITH_DICTIONARY = re.compile(r"(.+?)([ \t,;|])(\{(?:'.*)?\}) *")
_MOST_DISTINCT_WORDS = 50


def has_dictionaries(head: list[str]) -> bool:
    return bool(_WITH_DICTIONARY.fullmatch(next(filter(is_content, head), "")))


def read_dictionaries(found: Text, wanted: TableRequest) -> Table:
    """networkx's edge lists: two names, and a Python dictionary."""
    records = Records(found.origin)
    for number, line in enumerate(found.text.split("\n"), 1):
        if is_content(line):
            try:
                ends, separator, values = _WITH_DICTIONARY.fullmatch(line).groups()  # type: ignore[union-attr]
                source, target = ends.split(None if separator == " " else separator)
                record = {str(key): value for key, value in ast.literal_eval(values).items()}
                records.add(number, record | {"source": source, "target": target})
            except (ValueError, SyntaxError, AttributeError, TypeError, RecursionError, MemoryError):
                records.add(number, {}, f"{line[:60]} is not two names and a dictionary of plain values.")
    table = records.table(wanted)
    table.reading = {"format": "networkx's edge list"} | found.reading | table.reading
    return table


def apply_preamble(table: Table, preamble: str, wanted: TableRequest, *, guessed: bool) -> None:
    if (stated := _STATED_ROWS.search(preamble)) and len(table) < (rows := int(stated[1] or stated[2])):
        raise InputError(
            f"{table.origin} is cut short: it says that it has {rows:,} rows, and has {len(table):,}. Get it again, "
            f'or, if you cut it yourself, delete its line "{stated[0]}".'
        )
    table.undirected = bool(_UNDIRECTED.match(preamble))
    if not (table.undirected or wanted.undirected) and _CALLED_UNDIRECTED.search(preamble):
        table.notes.append(f"Warning: a comment in {table.origin} calls it undirected. If so, pass --undirected.")
    if guessed and _COUNTED.match(preamble) and "trust" in table.columns:
        table.columns["count"] = table.columns.pop("trust")


def settle_value(table: Table, wanted: TableRequest) -> None:
    """A value with no heading is a trust, unless all are signs or levels."""
    if "trust" not in table.columns or "trust" in wanted.schema.chosen or wanted.scaled:
        return
    cells = encoded([table.columns["trust"]])[1]
    if len(cells) > _MOST_DISTINCT_WORDS:
        return
    words = {cell.strip().casefold() for cell in cells.to_pylist()} - {""}
    signs = set(map(sign_of, words))
    if None not in signs and (-1 in signs or not any(map(is_number, words))):
        meaning = "sign"
    elif not any(map(is_number, words)):
        meaning = "level"
    else:
        return
    table.columns[meaning], table.headings[meaning] = table.columns.pop("trust"), table.headings.get("trust", "3")
