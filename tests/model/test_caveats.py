"""The warnings of every question, in memory. tests/store/test_pull.py holds those through Neo4j to them."""

import pickle

import networkx as nx
import pandas as pd
import pytest

import trustgraph
from tests.support import network_of, random_links
from trustgraph import Network
from trustgraph.metrics.infer import infer
from trustgraph.model.inquiry import Inquiry

OWN_DISTRUST = ["me ann 10", "me mal -10", "ann mal 10", "mal tom 10"]
METRICS = ["certprop", "appleseed", "tidaltrust", "moletrust", "eigentrust"]


def rated(rows):
    frame = pd.DataFrame([row.split() for row in rows], columns=["source", "target", "rating"])
    return Network.from_pandas(frame, scale="-10..10")


def fan(hub, count, rating=10, target="t"):
    return [row for each in range(count) for row in (f"{hub} {hub}{each} 10", f"{hub}{each} {target} {rating}")]


def texts(result):
    return [each.text for each in result.warnings]


def named(result, kind):
    return [each.names for each in result.warnings if each.kind == kind]


def test_every_question_names_a_distrusted_intermediary():
    network, pair = rated(OWN_DISTRUST), ("me", "tom")
    results = [
        trustgraph.solve(network, *pair),
        trustgraph.solve(network, *pair, min_intimacy=0.99),
        trustgraph.check(network, "me", "ann", "mal", "tom"),
        trustgraph.compare(network, *pair, algo="shortest"),
        trustgraph.infer(network, *pair),
        trustgraph.explain(network, *pair),
        *trustgraph.rank(network, "me", among=["tom"]).ranking,
        *trustgraph.rank(network, "me", among=["tom"], metric="certprop").ranking,
        *trustgraph.batch(network, [pair]),
        *trustgraph.batch(network, [pair], metric="certprop"),
    ]
    assert len(results) == 10
    for result in results:
        (warning,) = pickle.loads(pickle.dumps(result)).to_dict()["warnings"]
        assert (warning["kind"], warning["names"]) == ("through_distrusted", ["mal"])
        assert warning["text"].endswith("through mal, whom me distrusts (-10).")


@pytest.mark.parametrize("kind", ["referral", "functional"])
def test_a_negative_link_of_either_kind_is_distrust(kind):
    network = network_of({"s a": (1, 1), "a b": (1, 1), "b t": (1, 1), "s b": (0.1, 1, kind, -1)})
    assert named(trustgraph.solve(network, "s", "t"), "through_distrusted") == [("b",)]
    assert named(trustgraph.solve(network, "s", "b", indirect=True), "own_distrust") == [()]


@pytest.mark.parametrize(
    ("ratings", "expected"),
    [
        ([-3], "1 of the 501 ratings of t is negative (-3)."),
        ([-3, -3], "2 of the 502 ratings of t are negative (each -3)."),
        ([-3, -10], "2 of the 502 ratings of t are negative (the worst is -10)."),
        ([-10, -1, -10], "3 of the 503 ratings of t are negative (the worst is -10, given 2 times)."),
    ],
)
def test_no_number_of_positive_ratings_silences_the_negative(ratings, expected):
    network = rated([*fan("s", 500), *(f"victim{each} t {rating}" for each, rating in enumerate(ratings))])
    assert texts(trustgraph.solve(network, "s", "t")) == texts(trustgraph.infer(network, "s", "t")) == [expected]


def test_warnings_about_the_target_need_no_path():
    network = rated(["s a 1", "b t -4"])
    for result in (trustgraph.solve(network, "s", "t"), trustgraph.infer(network, "s", "t")):
        assert (result.status[:3], texts(result)) == ("no_", ["The only rating of t is negative (-4)."])


def test_a_witness_who_is_not_listed_is_warned_of():
    found = trustgraph.infer(rated([*fan("s", 30), "s mal -9", "mal t 10"]), "s", "t")
    assert "mal" not in [each.name for each in found.witnesses]
    assert texts(found) == ["Under 1% of the weight comes from or through mal, whom s distrusts (-9)."]


@pytest.mark.parametrize("metric", METRICS)
def test_fake_accounts_behind_one_link_are_traced_to_it(metric):
    network = rated(["s a 5", "s b 5", "a dupe 5", "b dupe 4", "dupe crook 2", *fan("crook", 60)])
    results = [
        trustgraph.infer(network, "s", "t", metric=metric),
        trustgraph.explain(network, "s", "t", metric=metric),
        *trustgraph.rank(network, "s", among=["t", "a"], metric=metric).ranking,
    ]
    expected = (
        "100% of the weight, from 60 witnesses, passes one link: from dupe to crook (+2). They all depend on crook."
    )
    assert [texts(each) for each in results if each.warnings] == [[expected]] * 3


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param(["s a 5", "a b 5", "b t 5"], id="a single path"),
        pytest.param(["s a 5", "s b 5", *fan("a", 5), *fan("b", 5)], id="an even split"),
        pytest.param(["s a 9", "s b 1", *fan("a", 5), *(f"b a{each} 1" for each in range(5))], id="other ways"),
    ],
)
def test_no_link_is_blamed_unless_several_witnesses_depend_on_it(rows):
    assert trustgraph.infer(rated(rows), "s", "t").warnings == []


@pytest.mark.parametrize("metric", [*METRICS, "fusion"])
def test_warnings_about_witnesses_agree_with_their_listed_paths(metric):
    seen = set()
    for seed in range(60):
        links = random_links(seed, 14, 34).astype({"source": str, "target": str})
        links["sign"] = [-1 if trust < 0.25 else 1 for trust in links.trust]
        # MoleTrust hears only those who are trusted well.
        links["trust"] **= 0.3
        network, (source, target) = Network.from_pandas(links), (links.source.iloc[0], links.target.iloc[-1])
        if source == target:
            continue
        found = infer(network, Inquiry(source, target, metric), witnesses=100)
        paths = {each.name: each.path.nodes for each in found.witnesses if each.weight}
        distrusted = set(links.target[(links.source == source) & (links.sign < 0)])
        met = distrusted & {name for path in paths.values() for name in path[1:-1]}
        assert {name for names in named(found, "through_distrusted") for name in names} == met

        trusted = nx.from_pandas_edgelist(links[links.sign > 0], create_using=nx.DiGraph)
        trusted.add_node(source)
        hops = min(map(len, paths.values()), default=0) - 2 if metric in ("tidaltrust", "moletrust") else 5
        blamed = []
        for link in {link for path in paths.values() for link in nx.utils.pairwise(path[:-1])}:
            rest = nx.restricted_view(trusted, [link[1], target], [])
            reached = nx.single_source_shortest_path_length(rest, source, hops if found.inquiry.max_hops else None)
            behind = [each for each in found.witnesses if link in nx.utils.pairwise(paths.get(each.name, []))]
            weights = [each.weight for each in behind if each.name not in reached]
            if len(weights) > 1 and sum(weights) > 0.500001:
                blamed.append(link)
        assert set(named(found, "one_link")) <= set(blamed)
        assert bool(named(found, "one_link")) == bool(blamed)
        seen |= {each.kind for each in found.warnings}
    # Fusion's paths share no link.
    assert ("through_distrusted" if metric == "fusion" else "one_link") in seen


def test_compare_says_whose_path_a_warning_is_about():
    network = rated(["s a 10", "a t 10", "s mal -1", "mal t 10"])
    assert texts(trustgraph.compare(network, "s", "t", algo=["shortest"])) == []
    network = rated(["s a 10", "a b 10", "b c 10", "c t 10", "s d 1", "d mal 1", "mal t 1", "s mal -1"])
    found = trustgraph.compare(network, "s", "t", algo=["shortest"], weights=(1, 0, 0))
    assert texts(found) == ["With shortest: The path runs through mal, whom s distrusts (-1)."]


def test_bitcoin_names_the_distrusted_and_blames_no_link_for_a_well_known_member(data):
    network = trustgraph.read("bitcoin-otc")
    assert named(trustgraph.solve(network, "3759", "1566"), "through_distrusted") == [("1318",)]
    assert named(trustgraph.infer(network, "7", "35"), "one_link") == []
