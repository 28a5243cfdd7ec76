"""The learned metric: that it learns, and that it cannot have seen the answer."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import trustgraph
from tests.support import rated_links
from trustgraph import InputError, Network
from trustgraph.metrics.learned import Learner, features, model, ratings

CUTS = np.array([0.1, 0.4, 0.7])


@pytest.fixture(scope="module")
def network():
    return Network.from_pandas(rated_links(0))


def test_a_training_links_features_do_not_change_with_its_rating(network):
    rows, labels, aside = model.examples_of(network, CUTS, 0, 10**6)
    for link in (0, 700, 1400):
        trust = network.functional.trust.copy()
        trust[link] = 0.55
        changed = network.functional._replace(trust=trust)
        other_rows, other_labels, _ = model.examples_of(
            replace(network, referral=changed, functional=changed), CUTS, 0, 10**6
        )
        [own] = (labels != other_labels).nonzero()[0]
        assert np.array_equal(rows[own], other_rows[own], equal_nan=True)
        # Other links see it, unless it is one for validation.
        assert np.array_equal(rows, other_rows, equal_nan=True) == (own < aside)


def test_features_equal_plain_counts():
    links = rated_links(1, 12, 90).assign(sign=lambda frame: np.where(frame.trust > 0.3, 1, -1))
    network = Network.from_pandas(links)
    rating = {(network.index(a), network.index(b)): trust for a, b, trust, _ in links.itertuples(index=False)}
    pairs = np.array([(a, b) for a in range(12) for b in range(12) if a != b], np.int32)
    graph = ratings.RatingGraph.of(12, network.functional, network.referral, signs=False, cuts=CUTS)
    rows = features.features_of(graph, *pairs.T, features.notes_for(12))
    first = dict(zip(features.GROUPS, np.cumsum([0, *features.GROUPS.values()]), strict=False))
    for (a, b), row in zip(pairs.tolist(), rows, strict=True):
        gets = [value for (tail, head), value in rating.items() if head == b and tail != a]
        ways = [(rating[a, x], rating[x, b]) for x in range(12) if (a, x) in rating and (x, b) in rating]
        signs = [
            sum((one < 0.3, other < 0.3) == kind for one, other in ways) for kind in ((0, 0), (0, 1), (1, 0), (1, 1))
        ]
        assert row[first["target_gets"] :][:2] == pytest.approx([len(gets), np.mean(gets)])
        assert row[first["reverse"]] == pytest.approx(rating.get((b, a), np.nan), nan_ok=True)
        assert list(row[first["triads"] :][:4]) == signs
        assert row[first["paths"] + 4] == pytest.approx(max([0, *(one * other for one, other in ways if one > 0.3)]))


def test_fairness_and_goodness_meet_their_definition(network):
    links = network.functional
    fairness, goodness = ratings.fairness_and_goodness(len(network.names), links.source, links.target, links.trust)
    weight = 2 * links.trust - 1
    for node in range(20):
        gets, gives = links.target == node, links.source == node
        assert goodness[node] == pytest.approx(np.mean(fairness[links.source[gets]] * weight[gets]), abs=1e-3)
        assert fairness[node] == pytest.approx(
            1 - np.mean(abs(weight[gives] - goodness[links.target[gives]])) / 2, abs=1e-3
        )


def test_infer_rank_and_batch_agree_and_the_drivers_add_up(network):
    ranking = trustgraph.rank(network, 0, metric="learned", top=200).ranking
    rows = trustgraph.batch(network, [(0, row.name) for row in ranking], metric="learned")
    assert [(row.score, row.row()["likeliest"]) for row in rows] == [
        (pytest.approx(row.score), row.likeliest) for row in ranking
    ]
    assert (ranking[0].likeliest, ranking[-1].likeliest) == (0.9, 0.1)
    assert ranking[0].path.nodes[-1] == ranking[0].name
    found = trustgraph.infer(network, 0, ranking[0].name, metric="learned")
    assert found.drivers.typical + sum(found.drivers.effects.values()) == pytest.approx(found.score)
    assert next(iter(found.drivers.effects)) in ("target_gets", "fairness_goodness")


def test_where_there_are_only_signs_the_score_is_their_probability():
    links = rated_links(2)
    network = Network.from_pandas(links.assign(sign=np.where(links.trust > 0.3, 1, -1)).drop(columns="trust"))
    ranking = trustgraph.rank(network, 0, metric="learned", top=200).ranking
    assert (ranking[0].score > 0.95, ranking[-1].score < 0.2, ranking[-1].likeliest) == (True, True, 0)
    assert trustgraph.infer(network, 0, 1, metric="learned").drivers.probability


def test_a_model_is_kept_as_text_and_a_damaged_one_is_not_used(network):
    learner = Learner.of(network)
    rows, content = learner.features(*network.functional[:2]), learner.model.to_bytes()
    assert np.array_equal(model.Model.from_bytes(content).score(rows), learner.model.score(rows))
    assert model.Model.from_bytes(content[:-9]) is model.Model.from_bytes(pickle.dumps(1)) is None


def test_what_cannot_be_learnt_or_supported_is_refused(network):
    refusals = {
        "too few to learn from": lambda: trustgraph.infer(trustgraph.read("example"), "A", "M", metric="learned"),
        "it takes 200": lambda: trustgraph.batch(trustgraph.read("example"), [("A", "M")], metric="learned"),
        "nothing to learn": lambda: trustgraph.rank(
            Network.from_pandas(rated_links(0).assign(trust=1)), 0, metric="learned"
        ),
        "does not support avoid": lambda: trustgraph.infer(network, 0, 1, metric="learned", avoid="2"),
        "says what drove it": lambda: trustgraph.explain(network, 0, 1, metric="learned"),
    }
    for message, ask in refusals.items():
        with pytest.raises(InputError, match=message):
            ask()


def test_the_database_keeps_the_model_until_a_link_changes(cli, db, name, cypher):
    db.load(Network.from_pandas(rated_links(0, 60, 400)), network=name)
    ask = ("infer", 0, 1, "--network", name, "--metric", "learned", "--format", "json")
    first, again = cli(*ask), cli(*ask)
    assert ("Learning from" in first.err, "Learning from" in again.err) == (True, False)
    assert first.json["score"] == again.json["score"]
    cypher("MATCH (:Participant {network: $n, name: '5'})-[r:FUNCTIONAL]->() SET r.trust = 0.1", n=name)
    retrained = cli(*ask[:-2])
    assert ("Learning from" in retrained.err, "What drove it" in retrained.out) == (True, True)
    assert cypher("MATCH (:TrustNetwork {name: $n})-->(m:TrustModel) RETURN count(m)", n=name) == [(1,)]
    db.drop(name)
    assert cypher("MATCH (m:TrustModel) WHERE NOT EXISTS { (m)--() } RETURN count(m)") == [(0,)]
