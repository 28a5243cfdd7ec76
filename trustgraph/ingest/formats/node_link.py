"""Node-link JSON, as networkx and D3 write it. networkx's reader would misread D3's links by position."""

import json
import re
from typing import Any, TypeGuard

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.graphs import Graph, plain_attributes
from trustgraph.ingest.formats.json_lines import not_json
from trustgraph.ingest.formats.records import cell_text
from trustgraph.ingest.table import Table

_OTHER_GRAPHS = {"elements": "Cytoscape's JSON", "adjacency": "networkx's adjacency JSON", "children": "a JSON tree"}
_KEYS = ("nodes", "links", "edges", *_OTHER_GRAPHS)


def is_one_object(opening: str) -> bool:
    """In JSON Lines, further lines start an object. They may in a graph too, but then its keys tell."""
    if not re.match(r'\{\s*"', opening):
        return False
    return "\n{" not in opening or bool(re.search(rf'"({"|".join(_KEYS)})"\s*:\s*[\[{{]', opening))


def read_node_link(text: str, origin: str, wanted: TableRequest) -> Table | None:
    """None if the text is JSON Lines after all."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        if getattr(error, "msg", "") == "Extra data" and not wanted.form:
            return None
        raise not_json(origin, error) from None
    content = content if isinstance(content, dict) else {}
    nodes, links = content.get("nodes", []), content.get("links", content.get("edges"))
    if not (_are_objects(links) and _are_objects(nodes)):
        if content.keys().isdisjoint(_KEYS) and plain_attributes(content) and not wanted.form:
            return None
        kind = next((name for key, name in _OTHER_GRAPHS.items() if key in content), "one JSON object")
        raise InputError(
            f'{origin} is {kind}, and not node-link JSON, which has a list of objects in "nodes" and in "links" or '
            '"edges". Save a graph with networkx.node_link_data, and a data frame with to_json(orient="records").'
        )
    graph = Graph(origin, "link")
    ids = [_name(node.get("id", node.get("key", position))) for position, node in enumerate(nodes)]
    for position, (identity, node) in enumerate(zip(ids, nodes, strict=True), 1):
        graph.node(position, identity, plain_attributes(node))
    ends = [[link.get(key, link.get(other)) for key, other in (("source", "from"), ("target", "to"))] for link in links]
    names, known = [end for pair in ends for end in pair], set(ids)
    by_position = all(type(end) is int and 0 <= end < len(ids) for end in names) and not all(
        str(end) in known for end in names
    )
    by_name = {node["name"]: each for each, node in zip(ids, nodes, strict=True) if type(node.get("name")) is str}

    options = content.get("options")
    all_directed = content.get("directed") is not False and not (
        isinstance(options, dict) and options.get("type") == "undirected"
    )

    def identity_of(end: Any) -> str:
        name = ids[end] if by_position else _name(end.get("id") if isinstance(end, dict) else end)
        return name if name in known else by_name.get(name, name)

    for position, (link, (source, target)) in enumerate(zip(links, ends, strict=True), 1):
        values = {key: value for key, value in plain_attributes(link).items() if key not in ("from", "to", "key")}
        directed = all_directed and values.pop("undirected", "") != "True"
        graph.edge(position, identity_of(source), identity_of(target), values, directed=directed)
    return graph.table("node-link JSON", wanted)


def _are_objects(items: object) -> TypeGuard[list[dict[str, Any]]]:
    return isinstance(items, list) and all(isinstance(item, dict) for item in items)


def _name(value: Any) -> str:
    return json.dumps(value) if isinstance(value, list | dict) else cell_text(value)
