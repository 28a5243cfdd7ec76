"""CSV files that are more than a plain table of links: Outlook's, APOC's and Neo4j Browser's."""

import csv
import io
from collections.abc import Iterator

import pyarrow.compute as pc

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.graphs import Graph
from trustgraph.ingest.formats.layout import split
from trustgraph.ingest.formats.records import Records
from trustgraph.ingest.formats.text import Text
from trustgraph.ingest.table import Cells, Table
from trustgraph.model.names import FORMULA

_SENDER, _RECIPIENTS = "From: (Address)", ("To: (Address)", "CC: (Address)", "BCC: (Address)")
_APOC = ("_id", "_labels", "_start", "_end")

Rows = Iterator[tuple[int, dict[str, str]]]


def read_exported(found: Text, first_line: str, wanted: TableRequest) -> Table | None:
    """None for any other table."""
    for separator in ",;\t":
        headings = set(split(first_line, separator))
        if headings >= {_SENDER, _RECIPIENTS[0]}:
            return _read_outlook(found, _rows(found, separator), wanted)
        if headings >= set(_APOC):
            return _read_apoc(found, _rows(found, separator), wanted)
    return None


def unescape(table: Table, wanted: TableRequest) -> None:
    """Undo what an export did to the text in a table of links."""
    ends = wanted.schema.required
    if "source_role" in table.columns:
        # In our own, an apostrophe keeps text from being run as a formula.
        for meaning in table.columns.keys() & {*ends, "source_label", "target_label", "topic"}:
            table.columns[meaning] = pc.replace_substring_regex(table.columns[meaning], f"^'({FORMULA})", r"\1")
    elif all(_is_quoted(table.columns[end]) for end in ends):
        table.notes.append("Every name was in quotes, as Neo4j Browser exports text. The quotes were left out.")
        for meaning, cells in table.columns.items():
            table.columns[meaning] = pc.replace_substring_regex(cells, '^"(.*)"$|^null$', r"\1")


def _is_quoted(cells: Cells) -> bool:
    if not any(cell.startswith('"') for cell in cells[:2].to_pylist()):
        return False
    return bool(pc.all(pc.match_substring_regex(cells, '^(".+"|null|)$')).as_py())


def _read_outlook(found: Text, rows: Rows, wanted: TableRequest) -> Table:
    """As with a mailbox, a link counts the messages from one address to another."""
    records, skipped = Records(found.origin), {"no_sender": 0, "no_recipient": 0}
    for line, row in rows:
        recipients = {each.strip().lower() for key in _RECIPIENTS for each in row.get(key, "").split(";")} - {""}
        if not (row.get(_SENDER) and recipients):
            skipped["no_recipient" if row.get(_SENDER) else "no_sender"] += 1
            continue
        for recipient in sorted(recipients):
            records.add(line, {"source": row[_SENDER].lower(), "target": recipient, "count": 1})
    if not len(records):
        raise InputError(f"No message in {found.origin} has both a sender and a recipient.")
    table = records.table(wanted.with_ends_known())
    table.skipped.update(skipped)
    table.reading = {"format": "Outlook's CSV", "columns": "source: From; target: To, CC and BCC; count: messages"}
    return table


def _read_apoc(found: Text, rows: Rows, wanted: TableRequest) -> Table:
    """Nodes and relationships are rows of one table, and each leaves the other's columns empty."""
    graph = Graph(found.origin)
    for line, row in rows:
        values = {key: value for key, value in row.items() if key not in _APOC}
        if "_start" in row:
            graph.edge(line, row["_start"], row.get("_end", ""), values, directed=True)
        elif "_id" in row:
            graph.node(line, row["_id"], values)
    return graph.table("APOC's CSV", wanted)


def _rows(found: Text, separator: str) -> Rows:
    """Each with its last line, and without its empty cells."""
    reader = csv.DictReader(io.StringIO(found.text), delimiter=separator)
    try:
        for row in reader:
            yield reader.line_num, {key: value for key, value in row.items() if key and value}
    except csv.Error as error:
        raise InputError(f"{found.origin}, line {reader.line_num}: {error}.") from None
