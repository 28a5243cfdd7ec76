"""Seeded tables and graphs, written in every form, must read as what was written. Damaged ones must be refused."""

import io
import random
from contextlib import suppress

import networkx as nx
import pygraphviz
import pytest

from tests.ingest.writers import FORMS, HEADLESS, NAMES, delimited
from trustgraph import InputError, read
from trustgraph.ingest.candidates import read_candidates
from trustgraph.ingest.formats import delimited as text_reader
from trustgraph.ingest.pairs import read_pairs

SEEDS = range(12)
EVERY_FORM = FORMS | {f"no header, {name}": form for name, form in HEADLESS.items()}


def random_trust(seed, names=NAMES):
    draw = random.Random(seed)
    return {tuple(draw.sample(names, 2)): draw.randint(1, 99) / 100 for _ in range(draw.randint(3, 15))}


def trust_of(network):
    links = network.to_pandas().query("kind == 'functional'")
    return {(link.source, link.target): link.trust for link in links.itertuples()}


@pytest.mark.parametrize("form", EVERY_FORM)
def test_links_participants_pairs_and_candidates_read_alike_in_every_form(write, form):
    save = EVERY_FORM[form]
    for seed in SEEDS:
        # With no header, a line that starts with # is a comment unless it has the shape of a row.
        trust = random_trust(seed, [name for name in NAMES if name[0] != "#" or form in FORMS.keys() - {"white space"}])
        roles = {source: value for (source, _), value in trust.items()}
        people = write(save([["name", "role"], *map(list, roles.items())]), "people")
        network = read(
            write(save([["source", "target", "trust"], *([*ends, v] for ends, v in trust.items())])),
            participants=people,
        )
        assert trust_of(network) == trust, seed
        assert {name: network.role[network.index(name)] for name in roles} == roles, seed

        pairs = read_pairs(write(save([["source", "target"], *map(list, trust)]))).rows
        assert [pair[1:] for pair in pairs] == [(*ends, None) for ends in trust], seed
        among = read_candidates(write(save([["name"], *([name] for name in roles)])))
        assert [each[1:] for each in among] == [(name, None) for name in roles], seed


def graph_file(trust, form, kind=nx.DiGraph):
    graph, buffer = kind(), io.BytesIO()
    graph.add_edges_from((*ends, {"weight": value, "remark": "x"}) for ends, value in trust.items())
    nx.set_node_attributes(graph, 0.25, "role")
    if form == "dot":
        return nx.nx_agraph.to_agraph(graph).to_string()
    {"graphml": nx.write_graphml, "gexf": nx.write_gexf}[form](graph, buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("form", ["graphml", "gexf", "dot"])
def test_graph_files_read_as_networkx_and_graphviz_wrote_them(write, form):
    for seed in SEEDS:
        trust = random_trust(seed)
        network = read(write(graph_file(trust, form)))
        assert (trust_of(network), set(network.role)) == (trust, {0.25}), seed
        one_way = {ends: value for ends, value in trust.items() if ends[::-1] not in trust}
        both = one_way | {ends[::-1]: value for ends, value in one_way.items()}
        assert trust_of(read(write(graph_file(one_way, form, nx.Graph)))) == both, seed


def test_dot_has_the_links_that_graphviz_finds(write):
    parts = ["a -> b", "b -> c -> d;", "{a b} -> {e; f}", "subgraph s { edge [trust=0.2] c -> a }", 'd:p:n -> "x y"']
    parts += [
        "{rank=same; a; b}",
        "node [shape=box]",
        "/* e -> a */",
        "f -> a [trust=.3][label=<<b>x</b>>]",
        "edge [trust=0.7]",
    ]
    parts += [
        "subgraph { subgraph cluster_0 { e -> d } label=x }",
        "é -> 1.5 // b -> a",
        'e -> "q\\"" [label="]", trust="0.9"]',
    ]
    for seed in range(40):
        text = "digraph {\nedge [trust=0.5]\nz -> a\n" + "\n".join(random.Random(seed).sample(parts, 7)) + "\n}"
        graph = pygraphviz.AGraph(string=text)
        expected = {tuple(edge): float(pygraphviz.graphviz.agget(edge.handle, b"trust")) for edge in graph.edges()}
        assert trust_of(read(write(text))) == expected, text


def outcome(file, **options):
    try:
        network = read(file, **options)
    except InputError as error:
        return str(error)
    return network.fingerprint(), network.provenance


def test_the_fast_reader_of_text_equals_the_careful_one(write, monkeypatch):
    pieces = [*"ab1", "0.5", "0.5", '"a"', '"a,b"', " a", "", "#x", "source", '"', "---", "a\nb", '"a\nb"', ' "a"', "é"]
    quick = 0
    regular = text_reader._read_regular

    def counted(*arguments):
        nonlocal quick
        table = regular(*arguments)
        quick += table is not None
        return table

    monkeypatch.setattr(text_reader, "_read_regular", counted)
    for seed in range(400):
        draw = random.Random(seed)
        rows = [["source", "target", "trust"]] * draw.randint(0, 1) + [
            [*draw.sample("abcd12", 2), "0.5"] for _ in range(6)
        ]
        for _ in range(draw.randint(0, 2)):
            draw.choice(rows[1:])[draw.randrange(3)] = draw.choice(pieces)
        file = write("\n".join(map(draw.choice(",;\t ").join, rows)) + "\n" * draw.randint(0, 2))
        found = []
        for size in (0, 10**9):
            monkeypatch.setattr(text_reader, "_ARROW_FROM", size)
            found.append(outcome(file, skip_bad_rows=seed % 2 == 0))
        assert found[0] == found[1], file.read_text()
    assert quick > 150


@pytest.mark.parametrize("form", [*FORMS, "graphml", "gexf", "dot"])
def test_a_damaged_file_is_read_or_refused_and_never_crashes(write, form):
    trust = random_trust(1)
    rows = [["source", "target", "trust"], *([*ends, value] for ends, value in trust.items())]
    whole = FORMS[form](rows) if form in FORMS else graph_file(trust, form)
    whole, refused = whole.encode() if isinstance(whole, str) else whole, 0
    for seed in range(40):
        draw, data = random.Random(seed), bytearray(whole)
        at = draw.randrange(len(data))
        data[at : at + draw.choice([0, 1, 9, len(data)])] = draw.choice(
            [b"", draw.randbytes(1), b'"', b"\n", b",", b"<"]
        )
        refused += isinstance(outcome(write(bytes(data)), skip_bad_rows=seed % 3 == 0), str)
        for reader in (lambda file: list(read_pairs(file).rows), read_candidates):
            with suppress(InputError):
                reader(write(bytes(data)))
    assert refused


def test_skipping_bad_rows_gives_the_network_of_the_good_ones(write):
    bad = ["x,y,high", "x,,0.5", "x,y,", "x,y,0.5,0.6", '"x,y,0.5', "x,y,7", "1.23E+15,y,0.5", "x" * 1001 + ",y,0.5"]
    for seed in SEEDS:
        trust = random_trust(seed, list("abcdefg"))
        lines = delimited([*ends, value] for ends, value in trust.items()).splitlines()
        for each in (chosen := random.Random(seed).sample(bad, 3)):
            lines.insert(seed % len(lines), each)
        file = write("source,target,trust\n" + "\n".join(lines))
        network = read(file, skip_bad_rows=True)
        assert (trust_of(network), network.provenance.skipped) == (trust, {"bad_row": 3}), chosen
        assert {note.split(":")[0] for note in network.provenance.notes} == {
            f"Skipped links.csv, line {lines.index(each) + 2}" for each in chosen
        }
        assert "skip_bad_rows=True" in outcome(file)
