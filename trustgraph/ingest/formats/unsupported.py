"""Formats that are not read. Each is named, since it would otherwise pass for an edge list and load as nonsense."""

import re
from collections.abc import Callable

from trustgraph.errors import InputError
from trustgraph.ingest.formats.layout import is_content
from trustgraph.ingest.table import is_number

_WITH_GEPHI = "Open it in Gephi, and export it as GraphML"
_WITH_NETWORKX = "networkx converts it, with read_{} and write_graphml"
_OPENINGS = {
    r"version https://git-lfs": "is a Git LFS pointer, and not the file itself. Run `git lfs pull`, or download it raw",
    r"(<[?!][^>]*>\s*)*<(!doctype html|html|head|body|table)\b": "is a saved web page, and not the data. On GitHub and "
    "the like, download the raw file. Copy a table into a spreadsheet",
    r"(nodedef|edgedef)>": f"is in GUESS's GDF format, which is not read. {_WITH_GEPHI}",
    r"dl[\s,]+(n[rcm]?[\s=,]+\d|format\s*=)": f"is in UCINET's DL format, which is not read. {_WITH_GEPHI}. "
    'If its format is edgelist1, it is enough to delete the lines up to "data:"',
    r"\*(node|tie) data\b": f"is in NetDraw's VNA format, which is not read. {_WITH_GEPHI}",
    r"% *bip\b": "is bipartite: its two columns number different things, so it is no network of people",
    r"% *a?sym +dynamic\b": "lists additions and removals of links. Keep only the links that remain",
    r"(.*\n-+\n)?pub   \w+(/\w+)? \d{4}-\d\d-\d\d": "is GnuPG's listing for people. Load the output of "
    "`gpg --export`, or of `gpg --with-colons --check-sigs`",
    r">>graph6<<": f"is in graph6 format, which is not read. {_WITH_NETWORKX.format('graph6')}",
    r">>sparse6<<": f"is in sparse6 format, which is not read. {_WITH_NETWORKX.format('sparse6')}",
    r"(c\b.*\n)*p +(edge|max|sp|min|col) +\d+ +\d+": "is in DIMACS format, which is not read. Keep its lines that "
    "start with a or e, and pass --column source=2 --column target=3",
    r"(#.*\n)*LEDA\.GRAPH": f"is in LEDA's format, which is not read. {_WITH_NETWORKX.format('leda')}",
    r"\\(documentclass|begin\{)": "is LaTeX, and not the data. Save the links as CSV",
    r"[╙╟]── ": "is networkx's drawing in text, and not the data. Save the graph with write_graphml",
    r"""[\w, ]+\n"?\[?(\(:\w+ \{|\{"*\w+"*:)""": "holds whole nodes, as Neo4j Browser exports them. Export a query "
    "that ends in RETURN a.name AS source, b.name AS target",
}
_BINARY_OPENINGS = {
    rb"\x80[\x02-\x05]": "a Python pickle, which is not safe to open",
    rb"ARROW1|FEA1": "a Feather file",
    rb"ORC\n.*\0": "an ORC file",
    rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01\0": "a Stata file",
    rb"\$FL[23]@": "an SPSS file",
    rb"RDX[23]\n|X\n\0": "an R data file",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x89HDF": "an HDF5 file",
    rb"SQLite format 3\0": "an SQLite database",
    rb"%PDF-\d": "a PDF",
}
_MOST_CHARACTERS = 1 << 19
"""A larger file is judged by its start, so that a large table is not slowed down."""

Rows = list[list[str]]


def refuse_binary(head: bytes, origin: str) -> None:
    for opening, name in _BINARY_OPENINGS.items():
        if re.match(opening, head, re.DOTALL):
            raise InputError(f"{origin} is {name}. Save the links as CSV, with the program that wrote it.")


def refuse_by_opening(opening: str, origin: str) -> None:
    start = opening[:10_000].replace("\r\n", "\n")
    for pattern, problem in _OPENINGS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(f"{origin} {problem}.")


def refuse_by_shape(text: str, origin: str) -> None:
    """For text with no header. These formats have no signature."""
    lines = text[:_MOST_CHARACTERS].split("\n")
    lines = lines[:-1] if len(text) > _MOST_CHARACTERS or not lines[-1] else lines
    for matches, problem in _SHAPES.items():
        if matches(lines):
            otherwise = "--column source=1 --column target=3" if matches is _is_sif else "--input-format edges"
            raise InputError(f"{origin} seems to be {problem}. If it has one link on each line, pass {otherwise}.")


def _words(lines: list[str]) -> Rows:
    return [line.split() for line in lines if is_content(line)]


def _is_tgf(lines: list[str]) -> bool:
    """The nodes, a line with only a hash, and the edges."""
    divider = len(lines) - 1 - lines[::-1].index("#") if "#" in lines else 0
    ids = [row[0] for row in _words(lines[:divider])]
    ends = {end for row in _words(lines[divider:][:1000]) for end in row[:2]} if ids else set()
    return bool(ends) and len(set(ids)) == len(ids) and ends <= set(ids)


def _is_lgl(lines: list[str]) -> bool:
    """A hash and a name, and then a line for each neighbour, perhaps with a weight."""
    lines = [line for line in lines[:1000] if line.strip()]
    heads, rows = [line[2:].strip() for line in lines if line.startswith("#")], _words(lines)
    if not (rows and lines[0].startswith("# ")) or any(len(head.split()) != 1 for head in heads):
        return False
    if any(len(row) > 2 or re.search("[,;|]", row[0]) or not all(map(is_number, row[1:])) for row in rows):
        return False
    # Two whole numbers are also a link below a comment of one word. Then it takes names among the rows to tell.
    like_links = all(len(row) == 2 and row[1].isdecimal() for row in rows)
    return not like_links or (len(heads) > 1 and not {row[0] for row in rows}.isdisjoint(heads))


def _is_sif(lines: list[str]) -> bool:
    """A name, a type of relation, and one or more names."""
    rows = [line.split("\t") if "\t" in line else line.split() for line in lines[:1000] if is_content(line)]
    rows = [row for row in rows if len(row) > 1]
    if len(rows) < 2 or any(len(row) < 3 or "," in row[0] or ";" in row[0] for row in rows):
        return False
    sources, relations = {row[0] for row in rows}, {row[1] for row in rows}
    targets = {name for row in rows for name in row[2:]}
    few = len(relations) <= max(len(rows) // 3, 1) and not any(map(is_number, relations))
    return few and relations.isdisjoint(sources | targets) and not sources.isdisjoint(targets)


def _is_metis(lines: list[str]) -> bool:
    """The numbers of nodes and edges, and then a line of neighbours for each node."""
    first = next((line for line in lines if not line.startswith("%")), "")
    if not re.fullmatch(r"\s*\d{1,9}\s+\d{1,9}(\s+[01]{1,3})?(\s+\d)?\s*", first):
        return False
    nodes, edges, *form = first.split()
    lines = [line for line in lines if not line.startswith("%")]
    if not 2 < len(lines) <= int(nodes) + 2 or not all(word.isdecimal() for word in " ".join(lines).split()):
        return False
    node_weights, edge_weights = map(int, "".join(form[:1]).zfill(2)[-2:])
    rows = [line.split()[node_weights :: 1 + edge_weights] for line in lines[1:]]
    pairs = {(str(node), other) for node, row in enumerate(rows, 1) for other in row}
    return len(pairs) == 2 * int(edges) > 0 and all((other, node) in pairs for node, other in pairs)


def _is_multiline_adjacency(lines: list[str]) -> bool:
    """A name and its number of neighbours, and then a line for each, with a dictionary."""
    rows = [line for line in lines[:1000] if is_content(line)]
    heads = [row for row in rows if not row.rstrip().endswith("}")]
    return len(heads) < len(rows) and heads[:1] == rows[:1] and all(re.search(r"\W\d+\s*$", row) for row in heads)


_SHAPES: dict[Callable[[list[str]], bool], str] = {
    _is_tgf: f"in the Trivial Graph Format (TGF), which is not read. {_WITH_GEPHI}",
    _is_lgl: "in LGL format, which is not read. igraph converts it: "
    'igraph.Graph.Read_Lgl("FILE", directed=False).write_graphml("new.graphml")',
    _is_sif: "in Cytoscape's SIF format, which is not read. Export it from Cytoscape as GraphML",
    _is_metis: "in METIS format, which is not read. Delete its first line, start each of the others with its number, "
    "and pass --input-format adjacency",
    _is_multiline_adjacency: "networkx's multi-line adjacency list, which is not read. "
    + _WITH_NETWORKX.format("multiline_adjlist"),
}
