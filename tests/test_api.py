import doctest
import json
import pickle
import sys

import networkx as nx
import pandas as pd
import pytest

import trustgraph
from trustgraph import InputError, Network, api


@pytest.fixture(scope="module")
def network():
    return trustgraph.read("example")


def test_every_public_name_exists():
    assert [getattr(trustgraph, name).__name__ for name in trustgraph.__all__] == trustgraph.__all__


def test_the_docstrings_examples_run():
    assert doctest.testmod(api) == (0, 8)


def test_a_network_survives_pandas_networkx_and_pickle(network):
    trustgraph.solve(network, "A", "M")
    copies = [
        Network.from_pandas(network.to_pandas(), network.participants()),
        Network.from_networkx(network.to_networkx()),
        pickle.loads(pickle.dumps(network)),
    ]
    for copy in copies:
        pd.testing.assert_frame_equal(copy.to_pandas(), network.to_pandas())
        pd.testing.assert_frame_equal(copy.participants(), network.participants())


def test_a_network_cannot_be_changed(network):
    with pytest.raises(ValueError, match="read-only"):
        network.referral.trust[0] = 1


def test_an_undirected_graph_is_linked_both_ways_and_keeps_its_isolated_nodes():
    graph = nx.Graph([(1, 2, {"weight": 0.5}), (2, 3, {"weight": 0.8})])
    graph.add_node(4, role=0.25)
    network = Network.from_networkx(graph)
    assert trustgraph.solve(network, 3, 1).paths[0].trust == pytest.approx(0.4)
    assert trustgraph.solve(network, 1, 4).status == "no_path"
    assert network.role[network.index(4)] == 0.25


def test_whole_numbers_that_pandas_made_floats_stay_the_same_names():
    frame = pd.DataFrame({"source": [1, 2], "target": [2.0, 3.0], "kind": [None, "functional"]})
    assert Network.from_pandas(frame).names == ("1", "2", "3")


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"source": ["a"], "target": ["b"], "trust": [2]}, index=["x"]), "links, row x: trust is 2"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "row 1: source is empty"),
        (pd.DataFrame({"source": ["a"], "whom": ["b"]}), 'no column "target"'),
        (pd.DataFrame({"source": [], "target": []}), "no links"),
    ],
)
def test_a_bad_frame_is_refused_by_row(frame, message):
    with pytest.raises(InputError, match=message):
        Network.from_pandas(frame)


def test_an_answer_converts_to_json_pandas_networkx_and_py2neo(network):
    answer = trustgraph.solve(network, "a", "m")
    hops = [("A", "E", "referral"), ("E", "F", "referral"), ("F", "M", "functional")]

    plain = answer.to_dict()
    assert json.loads(json.dumps(plain)) == plain
    assert (plain["source"], plain["direct"], plain["target_ratings"]) == ("A", None, {"positive": 5, "negative": 1})
    assert plain["stats"].keys() == {"nodes", "links", "scanned", "pull_ms", "solve_ms", "revision"}
    assert list(answer.to_pandas()[["source", "target", "kind"]].itertuples(index=False)) == hops
    assert list(answer.to_networkx().edges(data="kind")) == hops
    relationships = answer.to_py2neo().relationships
    assert sorted((r.start_node["name"], r.end_node["name"], type(r).__name__.lower()) for r in relationships) == hops


def test_an_answer_with_no_path_converts_to_empty_forms(network):
    answer = trustgraph.solve(network, "M", "A")
    assert (len(answer.to_pandas()), len(answer.to_networkx()), answer.to_py2neo()) == (0, 0, None)


def test_a_missing_extra_names_its_install_command(network, monkeypatch):
    monkeypatch.setitem(sys.modules, "py2neo", None)
    with pytest.raises(InputError, match="pip install"):
        trustgraph.solve(network, "A", "M").to_py2neo()


def test_none_stands_for_an_options_default():
    assert trustgraph.Inquiry("A", "M", metric=None, avoid=None, timeout=None) == trustgraph.Inquiry("A", "M")


def test_ask_names_an_unknown_keyword(network):
    with pytest.raises(InputError, match="ask does not support max_hops"):
        trustgraph.ask(network, "A", "M", max_hops=3)


def test_a_result_that_was_pickled_before_a_field_was_added_gets_its_default(network):
    answer = trustgraph.solve(network, "A", "M")
    del answer.__dict__["warnings"]
    assert pickle.loads(pickle.dumps(answer)).to_dict()["warnings"] == []
