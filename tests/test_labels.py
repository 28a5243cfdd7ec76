"""Display labels: where they come from, how they are shown, and how they are stored."""

import json
import pickle
import re
from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest

import trustgraph
from trustgraph import InputError, Network, UnknownNameError, read
from trustgraph.exports import export

LINKS = "source,target,rating\n1,2,10\n1,3,-10\n2,3,10\n3,4,10\n2,4,-4\n2,5,8\n5,4,6\n1,5,4\n"
LABELS = {"1": "Ann Lee", "2": "Bo Ray", "3": '=Mal [red]<b>&"é', "4": "Tom", "5": "Bo Ray"}


@pytest.fixture
def network(write):
    people = write(pd.Series(LABELS, name="label").rename_axis("name").to_csv(), "people.csv")
    return read(write(LINKS), participants=people, scale="-10..10")


@pytest.mark.parametrize(
    ("people", "options"),
    [
        ("Id,Label\n1,Ann\n2,\n", {}),
        ("id,name\n1,Ann\n2,2\n", {}),
        ("name,id,label\n1,a,Ann\n2,b,\n", {}),
        ("personId:ID(Person),name,:LABEL\n1,Ann,Person\n2,2,Person\n", {}),
        ('name,Anzeige\n1," Ann\t"\n', {"column": "label=Anzeige"}),
    ],
)
def test_a_table_of_participants_gives_labels(write, people, options):
    found = read(write("1,2\n"), participants=write(people, "people.csv"), **options)
    assert (found.names, found.labels) == (("1", "2"), {"1": "Ann"})


@pytest.mark.parametrize(
    ("content", "options", "labels"),
    [
        (r'digraph { a [label="Ann\nLee"]; b [label="\N"]; c [label=Alone]; a -> b }', {}, {"a": "Ann Lee"}),
        ("digraph { 0 [label=Bo]; 1 [label=Bo]; 0 -> 1 }", {}, {"0": "Bo", "1": "Bo"}),
        ("digraph { 0 [label=Ann]; 1 [label=Bo]; 0 -> 1 }", {}, {}),
        ("digraph { 0 [label=Ann]; 1 [label=Bo]; 0 -> 1 }", {"column": "name=id"}, {"0": "Ann", "1": "Bo"}),
        ("digraph { a [label=x, nick=Ann]; a -> b }", {"column": "label=nick"}, {"a": "Ann"}),
        ("digraph { a [label=x]; a -> b }", {"column": "label=-"}, {}),
        (f"digraph {{ a [label={'x' * 300}]; a -> b }}", {}, {"a": "x" * 197 + "..."}),
        ("from,to,source_label,target_label\na,b,,Bo\na,c,Ann,\n", {}, {"a": "Ann", "b": "Bo"}),
    ],
    ids=range(8),
)
def test_a_graph_or_its_links_give_labels(write, content, options, labels):
    assert read(write(content), **options).labels == labels


@pytest.mark.parametrize("form", ["csv", "parquet", "graphml"])
def test_an_export_keeps_labels(network, tmp_path, form):
    for labels in (LABELS, LABELS | {"5": "Cy"}, {"4": "Tom"}):
        again = read(export(replace(network, labels=labels), tmp_path / f"copy.{form}"))
        assert (again.fingerprint(), again.labels) == (network.fingerprint(), labels)


def test_other_libraries_and_pickles_keep_labels(network):
    assert Network.from_pandas(network.to_pandas(), network.participants()).labels == LABELS
    assert Network.from_networkx(network.to_networkx()).labels == LABELS
    assert nx.get_node_attributes(network.to_networkx(), "label") == LABELS
    assert pickle.loads(pickle.dumps(network)).labels == LABELS


def test_a_name_outranks_a_label_and_a_shared_label_is_refused(network):
    assert [network.names[network.index(each)] for each in ("ann LEE", "Bo Ray [5]", "2")] == ["1", "5", "2"]
    assert replace(network, labels={"5": "2"}).index("2") == network.index("2")
    with pytest.raises(UnknownNameError, match=re.escape('have the label "Bo Ray": Bo Ray [2], Bo Ray [5].')):
        network.index("Bo Ray")
    with pytest.raises(UnknownNameError, match=re.escape("Did you mean Tom [4]?")):
        network.index("Tmo")
    rows = list(trustgraph.batch(network, [("Ann Lee", "Tom"), ("1", "Bo Ray")], workers=1))
    assert (rows[0].nodes, rows[0].labels["4"]) == (["1", "2", "3", "4"], "Tom")
    assert "have the label" in rows[1].error


def test_labels_change_nothing_in_json_but_their_own_key(network):
    def content(result):
        return {key: value for key, value in result.to_dict().items() if key not in ("stats", "labels")}

    for ask in (trustgraph.ask, trustgraph.solve, trustgraph.infer, trustgraph.explain):
        found = ask(network, "Ann Lee", "Tom")
        assert content(found) == content(ask(replace(network, labels={}), "1", "4"))
        assert found.to_dict()["labels"].items() >= {"1": "Ann Lee", "4": "Tom"}.items()
        assert "Tom [4]" in found._repr_html_()
    assert "5" not in trustgraph.solve(network, "1", "4").labels


def test_every_command_shows_a_label_wherever_it_shows_the_name(db, name, network, cli, write, tmp_path):
    names = {number: f"person{number}" for number in network.names}
    db.load(replace(network, names=tuple(names.values()), labels={names[n]: f"L{n}" for n in names}), network=name)
    pairs, picture = write("L1,L4\n", "pairs.csv"), tmp_path / "picture.svg"
    commands = [["ask", "L1", "L4", "--plot", picture], ["query", "L1", "L4", "--top", 3, "--disjoint"]]
    commands += [[each, "L1", "L4", "--avoid", "L5"] for each in ("infer", "explain")]
    commands += [["compare", "L1", "L4", "--algo", "shortest"], ["query", "L4", "L1"], ["check", "L1", "L3", "L4"]]
    commands += [["rank", "L1"], ["rank", "L1", "--metric", "ask"], ["info", "L4"], ["paths", "list"]]
    commands += [["batch", pairs, "--workers", 1, "--format", "table", *more] for more in ([], ["--metric", "ask"])]
    commands += [["link", "set", "L1", "L4", "--trust", 1]]
    for command in commands:
        shown = cli(*command, "--network", name).out
        assert "L4 [person4]" in shown, command
        # A command to copy has the bare names.
        assert not re.search(r"(?<!\[)person\d", re.sub(r"  trustgraph ask person\d person\d ", "", shown)), shown
    db.query("L1", "L4", network=name)
    assert "L1 [person1]" in cli("paths", "show", db.paths(network=name)[0].path_id).out
    assert picture.read_text().count(">L2 [person2]</text>") == 1
    answer = json.loads(cli("query", "L1", "L4", "--network", name, "--format", "json").out)
    assert (answer["target"], answer["labels"]["person4"]) == ("person4", "L4")


def test_labels_are_stored_searched_and_dropped(db, name, network, cypher):
    db.load(network, network=name)
    assert db.network(name).labels == LABELS
    assert db.names("ray", network=name) == ["2", "5"]
    assert db.labels(["4", "9"], network=name) == {"4": "Tom"}
    with pytest.raises(UnknownNameError, match="have the label"):
        db.set_link("Bo Ray", "Tom", trust=1, network=name)
    assert db.set_link("Ann Lee", "Tom", trust=1, network=name).links[0][:2] == ("1", "4")

    cypher("MATCH (p:Participant {network: $name, name: '4'}) SET p.label = 'Thomas'", name=name)
    assert db.query("1", "thomas", network=name, save=False).labels["4"] == "Thomas"
    db.drop(name)
    assert cypher("MATCH (p {network: $name}) RETURN count(p)", name=name) == [(0,)]


def test_loading_the_same_links_again_changes_only_the_labels(db, name, network):
    bare = replace(network, labels={})
    db.load(bare, network=name)
    db.query("1", "4", network=name)
    outcomes = [db.load(each, network=name).outcome for each in (network, network, bare)]
    assert (outcomes, db.network(name).labels) == (["labels_changed", "unchanged", "unchanged"], LABELS)
    [path] = db.paths(network=name)
    assert (path.stale, path.labels["4"]) == (False, "Tom")
    assert db.load(bare, network=name, replace=True).outcome == "labels_changed"
    assert db.network(name).labels == {}


def test_an_append_brings_its_labels(db, example, write):
    db.load(write("source,target,trust,target_label\nA,Z,0.5,Zoë\n"), network=example, append=True)
    assert db.query("A", "zoë", network=example, save=False).labels == {"Z": "Zoë"}
    with pytest.raises(InputError, match="which is the label of Z"):
        db.load(write("A,Zoë\n"), network=example, append=True)
    info = db.load(write("source,target,target_label\nA,Z,Zed\n"), network=example, append=True)
    assert "Zoë [Z] is now Zed" in info.provenance.notes[-1]


def test_a_label_property_of_the_users_own_is_left_alone(db, name, network, cypher):
    db.load(replace(network, labels={}), network=name)
    cypher("MATCH (p:Participant {network: $name, name: '4'}) SET p.label = 'mine'", name=name)
    assert "labels were not stored" in db.load(network, network=name).provenance.notes[-1]
    assert db.query("1", "4", network=name, save=False).labels == {}
    db.drop(name)
    kept = cypher("MATCH (p:DetachedParticipant {network: $name}) WITH p, p.label AS it DELETE p RETURN it", name=name)
    assert kept == [("mine",)]


def test_an_attribute_that_no_node_has_is_refused(write):
    with pytest.raises(InputError, match='has a "nick"'):
        read(write("digraph { a -> b }"), column="label=nick")
