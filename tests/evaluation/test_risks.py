"""The forward test and the test under fake accounts."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

import trustgraph
from tests.evaluation.test_experiments import table
from tests.verdicts.markets import START, marketplace, rated
from trustgraph import InputError
from trustgraph.evaluation import attacks, baselines, measures
from trustgraph.metrics.registry import METRICS

SMALL = {"members": 120, "deals": 1200}


def test_auc_and_calibration_error_equal_plain_arithmetic():
    generator = np.random.default_rng(0)
    risk = generator.integers(8, size=300) / 8
    bad = generator.random(300) < risk
    assert measures.auc(bad, risk) == pytest.approx(mannwhitneyu(risk[bad], risk[~bad])[0] / bad.sum() / (~bad).sum())
    bins = measures.calibration_bins(np.arange(20) >= 10, np.repeat([0.1, 0.6], 10))
    assert measures.calibration_error(bins) == pytest.approx((0.1 + 0.4) / 2)


def test_the_baselines_take_the_means():
    links = rated([("a", "b", 10), ("a", "c", 10), ("c", "b", -10)]).functional
    pairs = np.array([0, 1], np.int32), np.array([1, 0], np.int32)
    found = {name: baselines.predict(name, links, links.trust, 0.5, *pairs) for name in baselines.NAMES}
    # With one usual rating more, a gives 2.5 of 3, and b gets 1.5 of 3.
    expected = [[0.5, 0.5], [0.5, np.nan], [1, np.nan], [2.5 / 3, np.nan]]
    np.testing.assert_allclose(list(found.values()), expected)


def test_no_predictor_of_the_forward_test_sees_the_future(tmp_path):
    """Each pair rates each other alike at one moment, at random. Whoever saw one rating would know the other."""
    real, generator = marketplace(0, **SMALL), np.random.default_rng(0)
    real = real[real.source < real.target].assign(rating=lambda frame: generator.choice([-5, 5], len(frame)))
    network = rated(pd.concat([real, real.rename(columns={"source": "target", "target": "source"})]))
    found = trustgraph.evaluate(network, "forward", quick=True, sample=300, out=tmp_path)
    scores = table(found, "forward").set_index("predictor")
    assert set(scores.index) == {"ask", "path", *METRICS, *baselines.NAMES}
    assert (scores.auc - 0.5).abs().max() < 0.2
    assert (tmp_path / "calibration.png").stat().st_size > 1000


@pytest.mark.parametrize(("shape", "links"), [("star", 7), ("chain", 8), ("clique", 72)])
def test_an_attack_adds_its_links_and_nothing_else(shape, links):
    network = rated([("a", "b", 3, START), ("b", "c", 5, START + 1), ("c", "a", -1, START)])
    attacked = attacks.rating(network, 2, np.array([0, 1]), 9, shape, trust=0.0)
    graph = nx.DiGraph(attacked.to_networkx())
    fakes = set(graph) - set("abc")
    assert list(attacked.names) == sorted(attacked.names)
    assert graph.subgraph(fakes).number_of_edges() == links
    assert sorted(source for source, _ in nx.edge_boundary(graph, "abc")) == ["a", "b"]
    assert fakes <= nx.descendants(graph, "a")
    assert attacked.ratings(attacked.index("c")) == (1, 9)
    assert attacked.latest_time == network.latest_time


def test_fakes_move_certprop_far_and_ask_little(tmp_path):
    network = rated(marketplace(0, **SMALL), scale=(1, 5))
    found = trustgraph.evaluate(network, "fakes", quick=True, metric=["ask", "certprop"], out=tmp_path)
    moves = table(found, "fakes").set_index(["attack", "predictor"])
    assert moves["1 near"]["slander", "ask"] < 0.1 < 0.2 < moves["1 near"]["slander", "certprop"]
    assert moves["many less few"]["boosting", "ask"] < 0.03
    assert table(found, "poisoning").query("duped_links == 1").move.max() < 0.1


@pytest.mark.parametrize(
    ("experiment", "options", "message"),
    [
        ("forward", {}, "has no times"),
        ("fakes", {}, "nobody to attack"),
        ("fakes", {"every": 5}, "Only forward can"),
        ("accuracy", {"metric": "ask"}, "a command of its own"),
    ],
)
def test_what_cannot_be_tested_is_refused(experiment, options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        trustgraph.evaluate(trustgraph.read("example"), experiment, out=tmp_path, **options)
