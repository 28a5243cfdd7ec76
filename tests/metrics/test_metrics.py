"""Published values, real networks, limits and refusals."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import trustgraph
from tests.metrics.reference import SHARES, VARIANTS, label
from tests.support import network_of, random_links
from trustgraph import InputError
from trustgraph.metrics import eigentrust, flow
from trustgraph.solvers.search.timer import time_limit


def trusting(links):
    return network_of({ends: (trust, 0.5) for ends, trust in links.items()})


@pytest.mark.parametrize(
    ("links", "energies"),
    [
        (dict.fromkeys(["a b", "a c", "b d", "x y"], 0.8), {"b": 84.01, "c": 84.01, "d": 31.73}),
        ({"a b": 0.8, "b c": 0.8, "b d": 0.4}, {"b": 136.55, "c": 42.20, "d": 21.10}),
        (dict.fromkeys(["a b", "a c", "b d", "b e", "c d"], 0.8), {"b": 68.86, "c": 68.86, "d": 44.01, "e": 18.01}),
    ],
)
def test_appleseed_agrees_with_the_npm_package_appleseed_metric(links, energies):
    found = {name: trustgraph.infer(trusting(links), "a", name, metric="appleseed").score * 200 for name in energies}
    assert found == pytest.approx(energies, abs=0.2)


def test_tidaltrust_on_a_worked_example():
    ends = ["1 2", "1 3", "1 4", "2 5", "3 5", "3 6", "4 5", "4 6", "5 7", "6 7"]
    network = trusting(dict(zip(ends, [1.0, 0.8, 0.9, 0.9, 1.0, 1.0, 0.8, 0.9, 0.8, 0.6], strict=True)))
    assert trustgraph.infer(network, 1, 7, metric="tidaltrust").score == pytest.approx(0.705263, abs=1e-6)


def test_eigentrust_on_a_worked_example_with_two_pretrusted():
    trust = np.array([0.75, 1.0, 1.0])
    flow_graph = flow.FlowGraph(np.array([0, 0, 1], np.int32), np.array([1, 2, 2], np.int32), trust, trust)
    with time_limit(60) as timer:
        found, _ = eigentrust.global_trust(flow_graph, np.array([50.0, 100.0, 0.0]), timer)
    assert found == pytest.approx([0.217054, 0.480620, 0.302326], abs=1e-6)


def test_eigentrust_is_personalised_pagerank_on_advogato(data):
    network = trustgraph.read("advogato")
    links = network.to_pandas().query("kind == 'referral'")
    graph = nx.from_pandas_edgelist(links, edge_attr="trust", create_using=nx.DiGraph)
    expected = nx.pagerank(graph, 0.5, {"raph": 1}, weight="trust", tol=1e-16, max_iter=1000)
    found = {row.name: row.score for row in trustgraph.rank(network, "raph", metric="eigentrust", top=10**5).ranking}
    assert found.keys() == nx.descendants(graph, "raph")
    assert found == pytest.approx({name: expected[name] for name in found}, abs=1e-11)


@pytest.mark.parametrize("variant", VARIANTS + SHARES, ids=label)
def test_no_evidence_is_not_a_score_of_0_and_distrust_is(variant):
    network = network_of({"s a": (0.9, 1), "a t": (0.0, 1, "", -1), "x y": (0.9, 1), "s t": (0.0, 1, "", -1)})
    unknown, distrusted = (trustgraph.infer(network, "s", target, **variant) for target in "yt")
    assert (unknown.score, unknown.status, unknown.why_not.reason) == (None, "no_evidence", "target_cut_off")
    assert distrusted.status == "found"
    assert distrusted.score < 0.1
    assert distrusted.heard.negative
    assert distrusted.direct.sign == -1


def test_a_negative_rating_takes_energy_away():
    praise = {"s a": (0.9, 1), "s b": (0.9, 1), "a t": (0.9, 1), "b x": (0.9, 1)}
    alone, disputed = (
        trustgraph.infer(network_of(links), "s", "t", metric="appleseed").score
        for links in (praise, praise | {"b t": (0.1, 1, "", -1)})
    )
    assert 0 < disputed < alone / 2


def test_a_path_through_someone_trusted_too_little_is_told_from_no_path():
    found = trustgraph.infer(trusting({"s a": 0.4, "a t": 0.9}), "s", "t", metric="moletrust")
    assert (found.score, found.why_not.reason) == (None, "no_weight")


@pytest.fixture(scope="module")
def dense():
    return trustgraph.Network.from_pandas(random_links(2, 3000, 150_000))


@pytest.mark.parametrize("variant", VARIANTS + SHARES, ids=label)
def test_running_out_of_time_is_reported(dense, variant):
    ranking = trustgraph.rank(dense, 0, timeout=1e-9, **variant)
    assert ranking.status == "timeout"
    assert ranking.unfinished > 0
    # For one pair, these three are done before they first look at the clock.
    if variant["metric"] not in ("fusion", "tidaltrust", "moletrust"):
        assert trustgraph.infer(dense, 0, 1, timeout=1e-9, **variant).to_dict()["cut_short"] == "timeout"


def test_fusion_stops_at_its_budget(dense):
    found = trustgraph.infer(dense, 0, 1, metric="fusion", budget=3)
    assert (found.cut_short, sum(found.heard)) == ("budget", 3)


def test_every_metric_ends_on_the_two_busiest_of_epinions(data):
    network = trustgraph.read("epinions")
    source, target = (network.names[np.bincount(end).argmax()] for end in network.functional[:2])
    for variant in VARIANTS + SHARES:
        found = trustgraph.infer(network, source, target, max_hops=20, indirect=True, timeout=1, **variant)
        assert found.status == "timeout" or 0 <= found.score <= 1
        assert found.cut_short or variant.get("strategy") != "fixed"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"metric": "pagerank"}, 'No metric "pagerank". Choose from: certprop, appleseed'),
        ({"metric": "appleseed", "strategy": "fixed"}, 'appleseed has no strategy "fixed"'),
        ({"budget": 10}, 'certprop with strategy="selection" does not support budget'),
        ({"strategy": "fixed", "budget": 0}, "budget is 0"),
        ({"min_trust": 0.5}, "A metric does not support min_trust"),
        ({"avoid": "M"}, 'Cannot avoid "M"'),
    ],
)
def test_an_option_that_cannot_be_supported_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        trustgraph.infer(trustgraph.read("example"), "A", "M", **options)


def test_each_given_candidate_is_ranked_or_accounted_for():
    among = ["m", "L", "A", "B", "nobody", "", "M", "G"]
    ranking = trustgraph.rank(trustgraph.read("example"), "A", among=among, new=True, avoid="G", metric="certprop")
    assert [row.name for row in ranking.ranking] == ["M"]
    statuses = ["rated", "source", "no_evidence", "unknown_name", "bad_row", "avoided"]
    assert [(row.line, row.status) for row in ranking.unranked] == list(zip([2, 3, 4, 5, 6, 8], statuses, strict=True))


@pytest.mark.parametrize("variant", [VARIANTS[0], SHARES[0]], ids=label)
def test_a_batch_gives_the_scores_of_infer(variant):
    network, pairs = trustgraph.read("example"), [("A", "M"), ("M", "A"), ("A", "nobody"), ("A", "A")]
    rows = pd.DataFrame(row.row() for row in trustgraph.batch(network, pairs, **variant))
    assert list(rows.status) == ["found", "no_evidence", "unknown_name", "bad_row"]
    assert rows.score[0] == trustgraph.infer(network, "A", "M", **variant).score
    assert rows.score[1:].isna().all()


@pytest.mark.parametrize("variant", [{"metric": "path"}, *VARIANTS, *SHARES], ids=label)
def test_ranking_nobody_is_no_evidence(variant):
    ranking = trustgraph.rank(trustgraph.read("example"), "A", among=["nobody"], max_hops=3, **variant)
    assert (ranking.status, ranking.ranking, ranking.candidates) == ("no_evidence", [], 0)


def test_rows_whose_paths_there_is_no_time_for_keep_their_scores_and_say_so(monkeypatch):
    network = trustgraph.read("example")
    whole = trustgraph.rank(network, "A", metric="moletrust").ranking
    clock = itertools.count(step=100).__next__
    monkeypatch.setattr("trustgraph.metrics.rank.time", SimpleNamespace(monotonic=clock, perf_counter=clock))
    late = trustgraph.rank(network, "A", metric="moletrust").ranking
    assert [(row.score, row.path, row.cut_short) for row in late] == [(row.score, None, "timeout") for row in whole]


def test_a_candidate_who_gets_no_rank_is_named_once():
    ranking = trustgraph.rank(trustgraph.read("example"), "A", among=["nobody", "a", "nobody", "A"])
    assert [(each.name, each.line) for each in ranking.unranked] == [("nobody", 1), ("A", 2)]


def test_threads_may_share_a_network():
    network = trustgraph.Network.from_pandas(random_links(2, 300, 2500))
    ways = [
        *(partial(trustgraph.infer, **variant) for variant in [*VARIANTS, *SHARES]),
        partial(trustgraph.explain, method="ps", top=3),
        lambda network, source, _, **options: trustgraph.rank(network, source, top=3, **options),
    ]
    requests = [(way, target) for target in range(1, 15) for way in ways]

    def answer(request):
        way, target = request
        found = way(network, 0, target, max_hops=2 + target % 4, avoid=[target + 20]).to_dict()
        return {key: found.get(key) for key in ("score", "witnesses", "links", "ranking")}

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answer, requests)) == list(map(answer, requests))
