"""Pictures, read back from Graphviz's own layout."""

import json
from functools import partial
from itertools import combinations
from xml.etree import ElementTree

import pandas as pd
import pygraphviz
import pytest

import trustgraph
from tests.support import network_of, random_links
from trustgraph import InputError

NAMES = ["<img src=x onerror=alert(1)>", "王小明", 'a"b\\', "R&D &amp; &x;", "\\N \\G", "%5", "node", "محمد", "]]> <b>"]


def laid_out(result, folder):
    text = trustgraph.plot(result, folder / "picture.dot").read_text(encoding="utf-8")
    layout = json.loads(pygraphviz.AGraph(string=text).draw(format="json", prog="dot"))
    nodes = {each["_gvid"]: each for each in layout["objects"] if "pos" in each}
    edges = {(nodes[each["tail"]]["name"], nodes[each["head"]]["name"]): each for each in layout["edges"]}
    return layout, {each["name"]: each for each in nodes.values()}, edges


def text_boxes(*things):
    for step in (step for thing in things for step in thing["_ldraw_"]):
        if step["op"] == "F":
            height = step["size"] * 0.8
        elif step["op"] == "T":
            left = step["pt"][0] - step["width"] * "lcr".index(step["align"]) / 2
            yield left, step["pt"][1], left + step["width"], step["pt"][1] + height


def assert_readable(result, folder):
    layout, nodes, edges = laid_out(result, folder)
    across = sorted(nodes, key=lambda name: float(nodes[name]["pos"].split(",")[0]))
    assert (across[0], across[-1]) == (result.source, result.target)
    assert edges.keys() == set(result.to_networkx().edges)
    for one, other in combinations(text_boxes(layout, *nodes.values(), *edges.values()), 2):
        assert one[2] <= other[0] + 1 or other[2] <= one[0] + 1 or one[3] <= other[1] or other[3] <= one[1]


def test_thirty_long_names_do_not_overlap(tmp_path):
    links = random_links(4, 60, 400)
    for end in ("source", "target"):
        links[end] = [f"{each} {'Александра 東京都渋谷区 ' * (each % 7)}".strip() for each in links[end]]
    found = trustgraph.explain(trustgraph.Network.from_pandas(links), 0, 7, method="ks", top=60)
    assert len(found.nodes) >= 30
    assert_readable(found, tmp_path)


def test_the_pair_of_yao_and_others_is_drawn_with_ks_20_and_evo_10(data, tmp_path):
    network = trustgraph.read("advogato", from_=next(data.rglob("advogato-graph-2000-02-25.dot")))
    ks = trustgraph.explain(network, "Adrian", "terop", method="ks", top=20)
    evo = trustgraph.explain(network, "Adrian", "terop", method="evo", top=20, links=10)
    assert (len(ks.paths), len(evo.links)) == (20, 10)
    assert {each.link for each in evo.links} < {each.link for each in ks.links}
    for found in (ks, evo):
        assert_readable(found, tmp_path)


def test_strength_kind_and_distrust_show_without_colour(tmp_path):
    _, _, edges = laid_out(trustgraph.explain(trustgraph.read("example"), "A", "M"), tmp_path)
    assert float(edges["A", "G"]["penwidth"]) > float(edges["A", "E"]["penwidth"]) > float(edges["A", "B"]["penwidth"])
    assert {ends for ends, edge in edges.items() if edge.get("style") == "dashed"} == {*map(tuple, ["AI", "IJ", "KM"])}
    assert {ends for ends, edge in edges.items() if edge.get("arrowtail")} == {(each, "M") for each in "BDFHJK"}


@pytest.mark.parametrize(
    "question", [trustgraph.solve, trustgraph.explain, partial(trustgraph.compare, algo="shortest")]
)
def test_the_caption_has_the_warnings(question, tmp_path):
    drawn = trustgraph.plot(question(trustgraph.read("example"), "A", "M"), tmp_path / "p.dot")
    assert "Warning: 1 of the 6 ratings of M is negative" in drawn.read_text(encoding="utf-8")


@pytest.mark.parametrize("ends", [NAMES[:2], NAMES[2:4], [NAMES[4], NAMES[-1]]])
def test_names_stay_text(ends, tmp_path):
    source, target = ends
    between = [*(name for name in NAMES if name not in ends), "bell\x07\uffff"]
    rows = [{"source": a, "target": b, "trust": 0.9} for name in between for a, b in ((source, name), (name, target))]
    network = trustgraph.Network.from_pandas(pd.DataFrame(rows))
    svg = ElementTree.parse(trustgraph.plot(trustgraph.solve(network, source, target, top=9), tmp_path / "p.svg"))
    texts = [each.text for each in svg.findall(".//{*}text")]
    assert {each.tag.rpartition("}")[2] for each in svg.iter()} <= {
        *["svg", "g", "title", "text", "path", "polygon", "ellipse"]
    }
    labels = [" ".join(each.text for each in node.findall("{*}text")) for node in svg.findall(".//{*}g[@class='node']")]
    assert sorted(labels) == sorted([*NAMES, "bell\\x07\\uffff"])
    assert f"{source} reaches {target}" in " ".join(texts)
    assert "Legend" in texts


@pytest.mark.parametrize(
    ("form", "start"), [("PNG", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml"), ("dot", b"digraph")]
)
def test_the_extension_chooses_the_format(form, start, tmp_path):
    network = trustgraph.read("example")
    for result in (trustgraph.compare(network, "A", "M", algo="shortest"), trustgraph.solve(network, "M", "A")):
        assert trustgraph.plot(result, tmp_path / f"p.{form}").read_bytes().startswith(start)


def test_a_picture_that_cannot_be_made_is_refused(tmp_path):
    links = {ends: (0.9, 1) for each in range(200) for ends in (f"s w{each}", f"w{each} t")}
    answer = trustgraph.solve(network_of(links), "s", "t", top=200)
    for file, message in (("p.gif", "must end in one of .svg"), ("no/p.svg", "no such folder"), ("p.svg", "400 links")):
        with pytest.raises(InputError, match=message):
            trustgraph.plot(answer, tmp_path / file)
    assert not list(tmp_path.iterdir())
