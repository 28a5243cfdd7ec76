"""The experiments: their measures against plain arithmetic, their protocols, and their journal."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import trustgraph
from tests.oracle import worlds
from tests.support import random_links, rated_links
from trustgraph import InputError, Network
from trustgraph.evaluation import measures, otips, qot, triads
from trustgraph.ingest.derive.rederive import without
from trustgraph.solvers.search.hop_limited import between


def signed(seed=0):
    links = rated_links(seed)
    return links.assign(sign=np.where(links.trust > 0.3, 1, -1))


def table(found, name):
    return next(each.table for each in found.findings if each.name == name)


@pytest.mark.parametrize("values", [["trust"], ["sign"], ["count"], ["trust", "kind"], []], ids=str)
def test_a_network_without_some_links_is_as_if_they_had_never_been_loaded(values):
    links = signed().assign(
        count=lambda frame: frame.source % 5,
        kind=lambda frame: np.array(["", "referral", "functional"])[frame.target % 3],
    )
    links = links[["source", "target", *values]]
    network, people = Network.from_pandas(links), pd.DataFrame({"name": range(150)})
    held = np.array([network.index(a) << 32 | network.index(b) for a, b in links.iloc[::5, :2].to_numpy()])
    assert (
        without(network, held).fingerprint() == Network.from_pandas(links.drop(links.index[::5]), people).fingerprint()
    )


def test_learned_beats_the_baselines_and_falls_to_them_when_ratings_are_shuffled(tmp_path):
    network, options = Network.from_pandas(rated_links(0, 200, 3000)), {"metric": "learned", "seeds": 2, "sample": 1000}
    real, shuffled = (
        table(trustgraph.evaluate(network, "accuracy", out=tmp_path, shuffle=shuffle, **options), "accuracy").set_index(
            "predictor"
        )
        for shuffle in (False, True)
    )
    assert real.rmse["learned"] < real.rmse["target's mean"] < real.rmse["constant"] / 1.5
    assert real.f1_micro["learned"] > 0.8
    assert shuffled.rmse["learned"] == pytest.approx(shuffled.rmse["constant"], abs=0.005)
    assert shuffled.f1_micro["learned"] == pytest.approx(shuffled.f1_micro["constant"], abs=0.04)


def test_no_metric_sees_a_link_that_is_held_out(tmp_path):
    """Ratings are random here, and a metric that saw one would repeat it."""
    found = trustgraph.evaluate(Network.from_pandas(random_links(0, 80, 900)), "accuracy", out=tmp_path, seeds=1)
    scores = table(found, "accuracy").set_index("predictor")
    assert len(scores) == 12
    assert scores.correlation.abs().max() < 0.25
    assert found.conclusion.endswith(f"The best metric for this network is {found.best}.")
    assert "no better than" in found.conclusion


def test_a_balanced_test_takes_as_many_of_each_sign_with_enough_common_neighbours(tmp_path):
    links = signed().drop(columns="trust")
    trustgraph.evaluate(
        Network.from_pandas(links),
        "accuracy",
        out=tmp_path,
        balanced=True,
        common=3,
        metric="moletrust",
        seeds=1,
        folds=2,
        hold_out=0.02,
    )
    rows = pd.read_csv(tmp_path / "rows.csv").query("predictor == 'moletrust'")
    neighbours = (
        pd.concat([links, links.rename(columns={"source": "target", "target": "source"})])
        .groupby("source")
        .target.agg(set)
    )
    assert abs(2 * rows.rating.sum() - len(rows)) <= 1
    assert not rows.duplicated(["source", "target"]).any()
    assert min(len(neighbours[a] & neighbours[b]) for a, b in zip(rows.source, rows.target, strict=True)) == 3


def test_measures_on_a_case_worked_by_hand():
    rows = pd.DataFrame(
        {"rating": [0.1, 0.1, 0.1, 0.9], "likeliest": [0.1, 0.1, 0.9, 0.9], "score": [0.1, 0.1, 0.5, 0.6]}
    )
    found = measures.of(pd.concat([rows] * 100).assign(source=range(400), target=0, covered=True), 0)
    # F1 is 4/5 for the three low ratings, and 2/3 for the high one.
    assert [found[key] for key in ("rmse", "f1_micro", "f1_weighted", "mae")] == pytest.approx(
        [0.25, 0.75, (2.4 + 2 / 3) / 4, 0.2]
    )
    assert found["f1_micro_ci"] == pytest.approx(1.96 * (0.75 * 0.25 / 400) ** 0.5, rel=0.2)


def test_triads_equal_a_count_of_all_triples():
    links = rated_links(3, 14, 120).assign(sign=lambda frame: np.where(frame.trust > 0.5, 1, -1))
    links["count"] = np.random.default_rng(0).choice([1, 8, 18, 98], len(links))
    network, band = Network.from_pandas(links), {1: 1.0, 8: 0.35, 18: 0.15, 98: 0.05}
    link = {(network.index(a), network.index(b)): (sign, band[n]) for a, b, _, sign, n in links.itertuples(index=False)}
    closed = [
        (link[a, x], link[x, b], link[a, b][0])
        for a, x, b in permutations(range(14), 3)
        if x < 9 and {(a, x), (x, b), (a, b)} <= link.keys()
    ]
    rows = triads.count(network, np.arange(9))
    for row in rows:
        first, second = zip(triads.TRIADS[row["triad"]], (row["u_first"], row["u_second"]), strict=True)
        own = [third == first[0] * second[0] for one, other, third in closed if (one, other) == (first, second)]
        assert (row["triads"], row["balanced"]) == (len(own), sum(own))
    assert sum(row["triads"] for row in rows) == len(closed) > 100


def test_a_sub_network_keeps_every_path():
    for world, network in worlds(200):
        part = between(network, 0, 1, 4)
        answers = [trustgraph.solve(each, *network.names[:2], max_hops=4, top=1000).paths for each in (network, part)]
        assert answers[0] == answers[1], world


def test_qot_runs_the_papers_requests_and_no_heuristic_beats_the_optimum(tmp_path, monkeypatch):
    monkeypatch.setattr(qot, "REPEATS", 3)
    trustgraph.evaluate(Network.from_pandas(random_links(0, 200, 700)), "qot", out=tmp_path, quick=True)
    rows = pd.read_csv(tmp_path / "rows.csv")
    assert rows.query("algo == 'exact'").groupby("hops").size().to_dict() == dict.fromkeys([4, 5, 6, 7], 24 * 3 + 1)
    assert rows.utility.count() > 100
    assert not (rows.utility > rows.optimum.fillna(0) + 1e-9).any()
    assert (pd.read_csv(tmp_path / "claims.csv").query("rival == 'h-ostp'").worse == 0).all()


def test_otips_leaves_each_link_out(tmp_path):
    found = trustgraph.evaluate(Network.from_pandas(signed()), "otips", out=tmp_path, sample=20)
    rows = pd.read_csv(tmp_path / "rows.csv").dropna(subset="method")
    assert (rows.hops.min(), rows.sign.sum(), len(rows)) == (2, 0, 20 * 5 * 3)
    assert list(table(found, "paths").links) == [20] * 5


def test_the_threshold_is_swept_where_opinions_come_from_article_ratings(write, tmp_path):
    # Each user rates the next one's article once, and the last two distrust.
    ratings, signs = [5, 5, 4, 4, 3], [1, 1, 1, -1, -1]
    links = write("".join(f"{n}\t{n + 1}\t{sign}\t2001/01/10\n" for n, sign in enumerate(signs)), "user_rating.txt")
    write("".join(f"{n + 10}|{n + 1}|\n" for n in range(5)), "mc.txt")
    write("".join(f"{n + 10}\t{n}\t{rating}\t0\n" for n, rating in enumerate(ratings)), "rating.txt")
    found = trustgraph.evaluate(trustgraph.read("epinions", from_=links), "otips", out=tmp_path / "out", sample=4)
    sweep = table(found, "threshold").set_index("threshold")
    assert sweep.loc[3.52].tolist() == pytest.approx([0.75, 1, 0.5])
    assert sweep.loc[4.04].tolist() == pytest.approx([5 / 6, 2 / 3, 1])


def test_subgraph_reports_the_errors_of_explain(tmp_path):
    networks = [Network.from_pandas(random_links(seed, 25, 70), network=f"<n{seed}>") for seed in (0, 1)]
    found = trustgraph.evaluate(networks, "subgraph", out=tmp_path, sample=4)
    rows = pd.read_csv(tmp_path / "rows.csv").query(
        "metric == 'certprop' and method == 'ks' and K == 10 and network == '<n1>'"
    )
    options = {"method": "ks", "strategy": "fixed", "max_hops": 7}
    errors = [
        abs(trustgraph.explain(networks[1], row.source, row.target, **options).difference) for row in rows.itertuples()
    ]
    assert table(found, "error_by_network").set_index(["metric", "network"]).ks["certprop", "<n1>"] == pytest.approx(
        np.mean(errors)
    )
    assert [file.read_bytes()[1:4] for file in found.files if file.suffix == ".png"] == [b"PNG"] * 4
    assert table(found, "evo_ms").shape == (3, 5)
    zero = table(found, "constants").set_index(["metric", "network"]).always_0
    assert zero["certprop", "<n1>"] == pytest.approx(rows.full_score.mean())
    assert zero["appleseed, by rank", "<n1>"] > 5 * zero["appleseed", "<n1>"]
    assert "<n1>" not in (tmp_path / "report.md").read_text()


def test_a_run_that_was_stopped_goes_on_to_the_same_result(tmp_path, monkeypatch):
    network, leave_out, steps = Network.from_pandas(signed()), otips._leave_out, []

    def stopping(*arguments):
        steps.append(arguments)
        if len(steps) == 4:
            raise KeyboardInterrupt
        return leave_out(*arguments)

    whole = trustgraph.evaluate(network, "otips", out=tmp_path / "whole", sample=6)
    monkeypatch.setattr(otips, "_leave_out", stopping)
    with pytest.raises(KeyboardInterrupt):
        trustgraph.evaluate(network, "otips", out=tmp_path / "parts", sample=6)
    with next((tmp_path / "parts").glob(".journal*")).open("a") as journal:
        journal.write('[{"torn": ')
    assert (
        trustgraph.evaluate(network, "otips", out=tmp_path / "parts", sample=6).to_dict()["tables"]
        == whole.to_dict()["tables"]
    )
    assert len(steps) == 7
    assert (
        trustgraph.evaluate(network, "otips", out=tmp_path / "parts", sample=6, seed=1).to_dict()["tables"]
        != whole.to_dict()["tables"]
    )


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("speed", {}, "Choose from: qot"),
        ("qot", {"balanced": True}, "qot does not support balanced=True"),
        ("accuracy", {"folds": 6}, "more than all the links"),
        ("accuracy", {"common": 50}, "too few links to hold out"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(name, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        trustgraph.evaluate(trustgraph.read("example"), name, out=tmp_path, **options)


@pytest.mark.parametrize("experiment", ["qot", "otips", "subgraph", "accuracy"])
def test_every_experiment_runs_on_the_smallest_network(cli, example, experiment, tmp_path):
    ran = cli("evaluate", experiment, "--network", example, "--quick", "--out", tmp_path, "--format", "json")
    assert (ran.code, ran.json["networks"], bool(ran.json["tables"])) == (0, [example], True), ran.err
    assert ran.json["conclusion"] in cli("evaluate", experiment, "--network", example, "--quick", "--out", tmp_path).out
