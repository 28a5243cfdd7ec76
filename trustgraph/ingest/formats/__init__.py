"""The file formats. Each is recognised by what the file holds, and read into a `Table`."""

import re
from collections.abc import Callable

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats import (
    dot,
    gml,
    json_lines,
    matrix_market,
    node_link,
    pajek,
    parquet,
    sheets,
    unsupported,
    xml_graphs,
)
from trustgraph.ingest.formats.delimited import read_delimited
from trustgraph.ingest.formats.text import Text, codec_of, decode, not_text, read_lines
from trustgraph.ingest.sources.unpack import Content
from trustgraph.ingest.table import Table

_TEXT_GRAPHS: dict[str, tuple[Callable[[str], bool], Callable[[str, str, TableRequest], Table | None]]] = {
    "dot": (dot.is_dot, dot.read_dot),
    "gml": (gml.is_gml, gml.read_gml),
    "pajek": (pajek.is_pajek, pajek.read_pajek),
    "matrix-market": (matrix_market.is_matrix_market, matrix_market.read_matrix_market),
    "node-link": (node_link.is_one_object, node_link.read_node_link),
}
"""For each format: how its start is recognised, and its reader."""
_BY_LINES = ("pajek", "matrix-market")


def read_table(content: Content, wanted: TableRequest) -> Table:
    found = read_content(content, wanted)
    table = read_delimited(found, wanted) if isinstance(found, Text) else found
    if not len(table):
        raise InputError(f"{table.origin} has a header but no rows.")
    table.reading = ({"packing": ", ".join(content.packing)} if content.packing else {}) | table.reading
    return table


def read_content(content: Content, wanted: TableRequest) -> Table | Text:
    """A table where the format names its columns. Otherwise text, in which the header has yet to be found."""
    head, origin = content.head(), content.origin
    if sheets.is_workbook(head):
        return sheets.read_sheet(content, wanted)
    if wanted.sheet is not None:
        raise InputError(f"--sheet was given, but {origin} is no workbook.")
    if head.startswith(b"PAR1") and b"\0" in head:
        return parquet.read_parquet(content, wanted)

    unsupported.refuse_binary(head, origin)
    codec = codec_of(head, wanted.encoding)
    opening, reading = head.decode(codec, errors="ignore").lstrip("\ufeff \t\r\n"), {"encoding": codec}
    if "\0" in opening:
        raise not_text(origin)
    unsupported.refuse_by_opening(opening, origin)
    if re.match(r"<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|graph|svg)\b)", opening, re.IGNORECASE):
        return _of_links(xml_graphs.read_xml(content, _links(wanted, origin)), {})
    if re.match(r"From\s[^\r\n]*\d:\d\d[^\r\n]*[\r\n]+[\w-]+:", opening):
        raise InputError(f"{origin} looks like mail, but an editor has changed it. Use the mailbox as it was exported.")
    form = wanted.form or next((form for form, (is_it, _) in _TEXT_GRAPHS.items() if is_it(opening)), None)
    if form in _TEXT_GRAPHS and (wanted.of_links or form != "node-link"):
        data = read_lines(content.stream, origin) if form in _BY_LINES else content.stream.read()
        text = decode(data, origin, wanted.encoding)
        if (table := _TEXT_GRAPHS[form][1](text, origin, _links(wanted, origin))) is not None:
            return _of_links(table, reading)
        content.stream.seek(0)
    # A JSON array is often written on one line.
    data = content.stream.read() if json_lines.is_array(opening) else read_lines(content.stream, origin)
    found = Text(decode(data, origin, wanted.encoding), origin, reading)
    return json_lines.read_json(found, wanted) if json_lines.is_json(opening) else found


def _links(wanted: TableRequest, origin: str) -> TableRequest:
    if not wanted.of_links:
        raise InputError(f"{origin} is a graph, and a table is needed here. Save it as CSV.")
    return wanted


def _of_links(table: Table, reading: dict[str, str]) -> Table:
    if not len(table):
        raise InputError(f"{table.origin} has no links.")
    table.reading |= reading
    return table
