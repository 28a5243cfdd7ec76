"""Seeded networks, saved by networkx, igraph, SciPy and pandas: each file reads as written, or its format is named."""

import json
import random
import warnings
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.io import mmwrite

from trustgraph import InputError, read

SEPARATORS = {"commas": ",", "semicolons": ";", "tabs": "\t", "bars": "|", "spaces": " "}
FIRST_NAMES = [start + end for start in ("an", "bo", "cy", "de", "el", "fa") for end in ("", "n", "ra", "vid")]
NAMINGS = [
    lambda number: FIRST_NAMES[number],
    lambda number: str(number),
    lambda number: f"{FIRST_NAMES[number]}@example.org",
    lambda number: str(number + 1),
    lambda number: f"u{number}",
    lambda number: f"{FIRST_NAMES[number].title()}é",
]
UNSTATED = 2 / 3
"""The trust of a link that has no value."""


def seeds_for(name, count):
    """Other ones for each writer."""
    return random.Random(name).sample(range(1000), count)


def random_graph(seed):
    """In turn: each way to name the nodes, with and without weights, and small and large."""
    draw = random.Random(seed)
    names = list(map(NAMINGS[seed % 6], range(draw.randint(3, 5) if seed % 24 < 12 else draw.randint(10, 24))))
    pairs = [(name, draw.choice(names[:at])) for at, name in enumerate(names) if at]
    pairs += [draw.sample(names, 2) for _ in range(draw.randint(1, 3 * len(names)))]
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    for pair in pairs:
        graph.add_edge(*pair, **({"weight": draw.randint(1, 99) / 100} if seed % 12 < 6 else {}))
    return graph


class Writer(NamedTuple):
    save: object
    first: int | None = None
    """The number of the first node, if the file has no names."""
    weights: bool = True
    directed: bool = True
    accents: bool = True
    refusal: str | None = None
    """What the message calls the format, if the file is not read."""


def _igraph(method, **options):
    def save(graph, file):
        converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        if method in ("ncol", "lgl"):
            # igraph allows only ASCII there.
            converted.vs["name"] = [name.replace("é", "e") for name in converted.vs["name"]]
        if method == "pajek":
            converted.vs["id"] = converted.vs["name"]
        with warnings.catch_warnings(action="ignore"):
            getattr(converted, f"write_{method}")(str(file), **options)

    return save


def _json(convert, **options):
    return lambda graph, file: file.write_text(json.dumps(convert(graph), **options))


def _edges(method, **options):
    return lambda graph, file: getattr(nx.to_pandas_edgelist(graph), f"to_{method}")(file, **options)


def _matrix(method, **options):
    return lambda graph, file: getattr(nx.to_pandas_adjacency(graph), f"to_{method}")(file, **options)


def _market(convert):
    def save(graph, file):
        with file.open("wb") as stream:
            mmwrite(stream, convert(graph))

    return save


def _undirected(write):
    return lambda graph, file: write(graph.to_undirected(), file)


def _separated(separator):
    return {
        "networkx, dictionaries": Writer(partial(nx.write_edgelist, delimiter=separator)),
        "networkx, pairs": Writer(partial(nx.write_edgelist, delimiter=separator, data=False), weights=False),
        "networkx, weights": Writer(partial(nx.write_weighted_edgelist, delimiter=separator)),
        "networkx, adjacency": Writer(partial(nx.write_adjlist, delimiter=separator), weights=False),
        "networkx, multi-line": Writer(partial(nx.write_multiline_adjlist, delimiter=separator), refusal="multi-line"),
        "pandas": Writer(_edges("csv", sep=separator, index=False)),
        "pandas, index": Writer(_edges("csv", sep=separator)),
        "pandas, no header": Writer(_edges("csv", sep=separator, index=False, header=False)),
        "pandas, matrix": Writer(_matrix("csv", sep=separator)),
        "pandas, matrix with a corner": Writer(_matrix("csv", sep=separator, index_label="who")),
        "numpy": Writer(lambda graph, file: np.savetxt(file, nx.to_numpy_array(graph), delimiter=separator), first=1),
    }


WRITERS = {
    **{f"{name}, {word}": each for word, mark in SEPARATORS.items() for name, each in _separated(mark).items()},
    "networkx, GML": Writer(nx.write_gml),
    "networkx, GraphML": Writer(nx.write_graphml),
    "networkx, GEXF": Writer(nx.write_gexf),
    "networkx, Pajek": Writer(nx.write_pajek),
    "networkx, DOT": Writer(nx.nx_agraph.write_dot),
    "networkx, undirected GML": Writer(_undirected(nx.write_gml), directed=False),
    "networkx, undirected Pajek": Writer(_undirected(nx.write_pajek), directed=False),
    "networkx, undirected node-link": Writer(_undirected(_json(nx.node_link_data)), directed=False),
    "networkx, node-link": Writer(_json(nx.node_link_data)),
    "networkx, node-link, sorted": Writer(_json(partial(nx.node_link_data, edges="links"), sort_keys=True, indent=1)),
    "networkx, adjacency JSON": Writer(_json(nx.adjacency_data), refusal="adjacency JSON"),
    "networkx, Cytoscape": Writer(_json(nx.cytoscape_data), refusal="Cytoscape"),
    "networkx, dictionary of lists": Writer(_json(nx.to_dict_of_lists), refusal="JSON"),
    "networkx, dictionary of dictionaries": Writer(_json(nx.to_dict_of_dicts, indent=1), refusal="JSON"),
    "networkx, graph6": Writer(_undirected(nx.write_graph6), refusal="graph6"),
    "networkx, sparse6": Writer(_undirected(nx.write_sparse6), refusal="sparse6"),
    "networkx, LaTeX": Writer(nx.write_latex, refusal="LaTeX"),
    "networkx, drawn in text": Writer(lambda graph, file: nx.write_network_text(graph, str(file)), refusal="drawing"),
    "SciPy, sparse": Writer(_market(nx.to_scipy_sparse_array), first=1),
    "SciPy, dense": Writer(_market(nx.to_numpy_array), first=1),
    "igraph, pairs": Writer(_igraph("edgelist"), first=0, weights=False),
    "igraph, NCOL": Writer(_igraph("ncol"), accents=False),
    "igraph, GraphML": Writer(_igraph("graphml")),
    "igraph, packed GraphML": Writer(_igraph("graphmlz")),
    "igraph, GML": Writer(_igraph("gml")),
    "igraph, DOT": Writer(_igraph("dot")),
    "igraph, Pajek": Writer(_igraph("pajek")),
    "igraph, matrix": Writer(_igraph("adjacency"), first=1, weights=False),
    "igraph, LGL": Writer(_igraph("lgl"), refusal="LGL"),
    "igraph, LEDA": Writer(_igraph("leda"), refusal="LEDA"),
    "igraph, DIMACS": Writer(_igraph("dimacs", source=0, target=1), refusal="DIMACS"),
    "igraph, SVG": Writer(_igraph("svg", layout="circle"), refusal="svg"),
    "igraph, pickle": Writer(_igraph("pickle"), refusal="pickle"),
    "pandas, Excel": Writer(_edges("excel", engine="openpyxl")),
    "pandas, matrix in Excel": Writer(_matrix("excel", engine="openpyxl")),
    "pandas, Parquet": Writer(_edges("parquet")),
    "pandas, aligned": Writer(_edges("string", index=False)),
    "pandas, aligned, index": Writer(_edges("string")),
    "pandas, aligned matrix": Writer(_matrix("string")),
    "pandas, JSON records": Writer(_edges("json", orient="records")),
    "pandas, JSON lines": Writer(_edges("json", orient="records", lines=True)),
    "pandas, JSON values": Writer(_edges("json", orient="values")),
    **{
        f"pandas, JSON {orient}": Writer(_edges("json", orient=orient), refusal='orient="records"')
        for orient in ("columns", "index", "split", "table")
    },
    "pandas, HTML": Writer(_edges("html"), refusal="web page"),
    "pandas, XML": Writer(_edges("xml", parser="etree"), refusal="<data>"),
    "pandas, Feather": Writer(_edges("feather"), refusal="Feather"),
    "pandas, ORC": Writer(_edges("orc"), refusal="ORC"),
    "pandas, Stata": Writer(_edges("stata", version=118), refusal="Stata"),
    "pandas, old Stata": Writer(_edges("stata"), refusal="Stata"),
    "pandas, pickle": Writer(_edges("pickle"), refusal="pickle"),
}


def expected_trust(graph, writer):
    graph = graph if writer.directed else graph.to_undirected().to_directed()
    if writer.first is not None:
        graph = nx.relabel_nodes(graph, {name: str(number) for number, name in enumerate(graph, writer.first)})
    if not writer.accents:
        graph = nx.relabel_nodes(graph, lambda name: name.replace("é", "e"))
    weights = graph.edges(data="weight", default=UNSTATED)
    return {(source, target): weight if writer.weights else UNSTATED for source, target, weight in weights}


def trust_of(network):
    links = network.to_pandas().query("kind == 'functional'")
    return {(link.source, link.target): link.trust for link in links.itertuples()}


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_gives_the_network_that_was_saved_or_its_format_is_named(tmp_path, name):
    writer, file = WRITERS[name], tmp_path / "network"
    for seed in seeds_for(name, 4):
        graph = random_graph(seed)
        writer.save(graph, file)
        shown = f"seed {seed}: {file.read_bytes()[:300]}"
        try:
            found = trust_of(read(file))
        except InputError as error:
            found = error.message
        if writer.refusal:
            assert isinstance(found, str), shown
            assert writer.refusal in found, shown
        else:
            assert found == pytest.approx(expected_trust(graph, writer)), shown


PIECES = [b"", b'"', b"\n", b",", b"<", b"[", b"]", b"{", b"}", b" ", b"*", b"#", b"-1", b"9" * 30, b"1e999", b"\xff"]


@pytest.mark.parametrize("name", [name for name in WRITERS if not name.endswith(("bars", "semicolons"))])
def test_a_damaged_copy_is_read_or_refused_and_never_crashes(tmp_path, name):
    file, outcomes = tmp_path / "network", set()
    for seed in seeds_for(name, 5):
        draw = random.Random(f"{name} {seed}")
        WRITERS[name].save(random_graph(seed), file)
        data = bytearray(file.read_bytes())
        for _ in range(draw.randint(1, 3)):
            at = draw.randrange(len(data) + 1)
            data[at : at + draw.choice([0, 1, 2, 9, len(data)])] = draw.choice([*PIECES, draw.randbytes(1)])
        file.write_bytes(data)
        outcome = "refused"
        with suppress(InputError):
            outcome = read(file, skip_bad_rows=seed % 3 == 0).link_count > 0
        outcomes.add(outcome)
    assert outcomes <= {"refused", True}
