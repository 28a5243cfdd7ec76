"""The file formats. Each is recognised by what the file holds, and read into a `Table`."""

import re

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats import dot, json_lines, parquet, sheets, xml_graphs
from trustgraph.ingest.formats.delimited import read_delimited
from trustgraph.ingest.formats.text import Text, codec_of, decode, not_text, read_lines
from trustgraph.ingest.sources.unpack import Content
from trustgraph.ingest.table import Table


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

    codec = codec_of(head, wanted.encoding)
    opening, reading = head.decode(codec, errors="ignore").lstrip("\ufeff \t\r\n"), {"encoding": codec}
    if "\0" in opening:
        raise not_text(origin)
    if re.match(r"<(\?xml|!--|!doctype|html|graphml|gexf)", opening, re.IGNORECASE):
        return _of_links(xml_graphs.read_xml(content, _links(wanted, origin)), {})
    if re.match(r"From\s[^\r\n]*\d:\d\d[^\r\n]*[\r\n]+[\w-]+:", opening):
        raise InputError(f"{origin} looks like mail, but an editor has changed it. Use the mailbox as it was exported.")
    if dot.is_dot(opening):
        text = decode(content.stream.read(), origin, wanted.encoding)
        return _of_links(dot.read_dot(text, origin, _links(wanted, origin)), reading)
    # A JSON array is often written on one line.
    data = content.stream.read() if json_lines.is_array(opening) else read_lines(content.stream, origin)
    found = Text(decode(data, origin, wanted.encoding), origin, reading)
    return json_lines.read_json(found, wanted) if json_lines.is_json(opening) else found


def _links(wanted: TableRequest, origin: str) -> TableRequest:
    if "trust" not in wanted.schema.optional:
        raise InputError(f"{origin} is a graph or a web page, and a table is needed here. Save it as CSV.")
    return wanted


def _of_links(table: Table, reading: dict[str, str]) -> Table:
    if not len(table):
        raise InputError(f"{table.origin} has no links.")
    table.reading |= reading
    return table
