"""Pajek's .net files. networkx's reader knows no comments, lists or line numbers, and mixes up arcs and edges."""

import re

from trustgraph.errors import InputError
from trustgraph.ingest.columns.meanings import TableRequest
from trustgraph.ingest.formats.graphs import Graph
from trustgraph.ingest.table import Table, is_number

_OPENING = re.compile(r"(?:\s*[%#].*\n)*+\s*\*(vertices|network)\b", re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"\\]|\\.)*)"|(\S+)')
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")


def is_pajek(opening: str) -> bool:
    return _OPENING.match(opening) is not None


def read_pajek(text: str, origin: str, wanted: TableRequest) -> Table:
    """Sections other than vertices and links, such as a project's partitions, are passed over."""
    graph, section, size, row = Graph(origin), "", -1, 0
    first_mode, relation = 0, dict[str, str]()
    for line, content in enumerate(text.split("\n"), 1):
        words = [quoted.replace('\\"', '"') or plain for quoted, plain in _WORD.findall(content)]
        if not words or content.lstrip().startswith(("%", "#")):
            continue
        if content.lstrip().startswith("*"):
            previous, section, row = section, words[0][1:].lower(), 0
            relation = {"relation": words[-1]} if "".join(words[1:2]).startswith(":") else {}
            if section == "vertices" and previous in ("partition", "vector", "permutation"):
                section = previous
            elif section == "vertices":
                if size >= 0 or not re.fullmatch(r"[0-9]{1,18}", "".join(words[1:2])):
                    raise InputError(
                        f"{origin}, line {line}: a file needs one network, and one *Vertices with a number."
                    )
                # In a two-mode network, a matrix has the first vertices as rows and the others as columns.
                size, first_mode = (
                    int(words[1]),
                    int(words[2]) if re.fullmatch("[0-9]{1,18}", "".join(words[2:3])) else 0,
                )
        elif section == "vertices":
            graph.node(line, words[0], {"label": words[1]} if words[1:] else {})
        elif section in _LINK_SECTIONS:
            row += 1
            for source, target, weight in _links(section, words, row, first_mode):
                for end in (source, target):
                    if end not in graph.nodes and not (re.fullmatch("[0-9]{1,18}", end) and 0 < int(end) <= size):
                        raise InputError(f'{origin}, line {line}: "{end[:60]}" is not the number of a vertex.')
                    graph.node(line, end, {})
                graph.edge(
                    line, source, target, {"weight": weight} | relation, directed=not section.startswith("edges")
                )
    for number, (_, values) in graph.nodes.items():
        values.setdefault("label", number)
    graph.edges.drop_unit_weights()
    return graph.table("Pajek", wanted)


def _links(section: str, words: list[str], row: int, first_mode: int) -> list[tuple[str, str, str]]:
    """Those of one line. A link with no weight has 1."""
    if section == "matrix":
        cells = enumerate(words, first_mode + 1)
        return [(str(row), str(column), cell) for column, cell in cells if not re.fullmatch(r"-?0(\.0*)?", cell)]
    if section.endswith("list"):
        return [(words[0], target, "1") for target in words[1:]]
    source, target, weight, *_ = [*words, "", ""]
    return [(source, target, weight if is_number(weight) else "1")]
