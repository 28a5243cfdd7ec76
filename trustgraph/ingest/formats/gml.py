"""GML, which networkx parses."""

import re
from itertools import accumulate

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.graphs import MAX_DEPTH, Graph, arrowheads, plain_attributes
from trustgraph.ingest.formats.records import cell_text
from trustgraph.ingest.table import Table

_OPENING = re.compile(r'(?:\s*(?:#.*\n|(?!graph\b)\w+[ \t]+(?:"[^"]*"|[\d.]+)))*+\s*graph\s*\[')
_BRACKETS = re.compile(r'"[^"]*"|#.*|([\[\]])')
_NUMBERS = re.compile(r'"[^"]*"|(?<=\s)(?:([+-]?\d+)([eE][+-]?\d+)|(NaN|[+-]?Inf))(?=[\s\]])')


def is_gml(opening: str) -> bool:
    return _OPENING.match(opening) is not None


def read_gml(text: str, origin: str, wanted: TableRequest) -> Table:
    import networkx as nx

    steps = (1 if bracket == "[" else -1 for bracket in _BRACKETS.findall(text) if bracket)
    if any(depth > MAX_DEPTH for depth in accumulate(steps)):
        raise InputError(f"{origin} is nested more than {MAX_DEPTH} deep.")
    # networkx refuses a repeated pair unless the file announces it, and anything but ASCII.
    if (opening := _OPENING.match(text)) and not re.search(r"\bmultigraph\s+1", text):
        text = f"{opening[0]} multigraph 1 " + re.sub(r"\bmultigraph\s+0", "", text[opening.end() :])
    text = _NUMBERS.sub(_for_networkx, text)
    try:
        parsed = nx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label="id")
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"{origin} is GML, but cut short or damaged ({str(error)[:200]}).") from None
    graph = Graph(origin, "edge")
    for position, (node, values) in enumerate(parsed.nodes(data=True), 1):
        graph.node(position, cell_text(node), plain_attributes(values))
    for position, (source, target, values) in enumerate(parsed.edges(data=True), 1):
        ends = cell_text(source), cell_text(target)
        graph.edge(
            position, *ends, plain_attributes(values) | _arrows(values.get("graphics")), directed=parsed.is_directed()
        )
    return graph.table("GML", wanted)


def _for_networkx(found: re.Match[str]) -> str:
    """It would read 1e-05 as 1, and knows NaN only in capitals."""
    return f"{found[1]}.0{found[2]}" if found[1] else found[0].upper() if found[3] else found[0]


def _arrows(graphics: object) -> dict[str, str]:
    if not isinstance(graphics, dict) or graphics.keys().isdisjoint(("sourceArrow", "targetArrow")):
        return {}
    return arrowheads(graphics.get("sourceArrow"), graphics.get("targetArrow"))
