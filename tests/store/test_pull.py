from collections import Counter
from itertools import product
from typing import get_args

import pandas as pd
import pytest

import trustgraph
from tests.oracle import World, random_request
from tests.support import random_links
from trustgraph import InputError, Network
from trustgraph.explainers.registry import METHODS
from trustgraph.metrics.registry import METRICS
from trustgraph.model.findings import Reason
from trustgraph.solvers import registry
from trustgraph.store import pull

ALGORITHMS = list(registry.ALGORITHMS)
LINK = "MATCH (:Participant {network: $n, name: 'A'})-[r:REFERRAL]->(:Participant {name: 'E'}) "


def same_in_both(db, network, source, target, **options):
    pulled = db.query(source, target, network=network.name, save=False, **options).to_dict()
    in_memory = trustgraph.solve(network, source, target, **options).to_dict()
    assert pulled | {"stats": None} == in_memory | {"stats": None}, options
    return pulled


def test_an_answer_through_neo4j_equals_the_answer_in_memory_on_small_networks(db, name):
    worlds = [World.random(seed) for seed in range(150)]
    links, people = zip(*(world.frames(f"{seed}:") for seed, world in enumerate(worlds)), strict=True)
    network = Network.from_pandas(pd.concat(links), pd.concat(people), network=name)
    db.load(network)
    seen = Counter()
    for seed, world in enumerate(worlds):
        for turn, algo in enumerate(["exact", ALGORITHMS[seed % 3], ALGORITHMS[seed % len(ALGORITHMS)]]):
            source, target, options = random_request(world, (seed, turn), algo)
            options["avoid"] = [f"{seed}:{each}" for each in options["avoid"]]
            options |= [{}, {"top": 4}, {"disjoint": seed % 5 == 0}][turn]
            answer = same_in_both(db, network, f"{seed}:{source}", f"{seed}:{target}", **options)
            seen.update([answer["status"], answer["why_not"] and answer["why_not"]["reason"]])
    assert min(seen[status] for status in ("found", "no_path", "infeasible")) > 10
    # Only a metric gives that reason.
    assert min(seen[reason] for reason in get_args(Reason) if reason != "no_weight") > 0, seen


def test_an_answer_through_neo4j_equals_the_answer_in_memory_where_only_a_part_is_pulled(db, name):
    network = Network.from_pandas(random_links(7, 3000, 9000), network=name)
    db.load(network)
    answers = [
        same_in_both(
            db,
            network,
            network.names[turn],
            network.names[-turn - 1],
            algo=ALGORITHMS[turn % len(ALGORITHMS)],
            max_hops=5 + turn // 12,
        )
        for turn in range(48)
    ]
    assert sum(answer["status"] == "found" for answer in answers) > 10
    assert max(answer["stats"]["links"] for answer in answers) < network.link_count / 5


@pytest.mark.parametrize("data_set", ["advogato", "bitcoin-otc"])
def test_real_data_comes_back_whole_and_gives_the_same_answers(db, name, data, data_set):
    network = trustgraph.read(data_set, network=name)
    info = db.load(network)
    assert db.network(name).fingerprint() == network.fingerprint()
    assert same_in_both(db, network, *info.try_pair)["paths"][0]["hops"] > 1
    for turn in range(1, 13):
        options = {"algo": ALGORITHMS[turn]} if turn < 12 else {"min_trust": 0.3, "min_intimacy": 0.05, "min_role": 0.3}
        same_in_both(db, network, network.names[turn * 37], network.names[-turn * 91], **options)
    if data_set == "bitcoin-otc":
        check_local_verdicts(db, name)


def test_compare_and_check_through_neo4j_equal_those_in_memory(db, example):
    network, options = db.network(example), {"min_trust": 0.3, "min_role": 0.3, "avoid": ["e"]}
    pulled, in_memory = (
        each.to_pandas().drop(columns=["solve_ms", "scanned"])
        for each in (db.compare("a", "M", network=example, **options), trustgraph.compare(network, "A", "M", **options))
    )
    pd.testing.assert_frame_equal(pulled, in_memory)
    assert db.compare("M", "A", network=example, algo="mcba").to_dict()["why_not"]["reason"] == "target_cut_off"
    for names in ("aefm", "AIJM", "AELM", "BAM", "ACEFDM", "AEFEFM"):
        assert db.check(*names, network=example).to_dict() == trustgraph.check(network, *names).to_dict()
    assert db.paths(network=example) == []


def test_warnings_through_neo4j_equal_those_in_memory(db, name):
    links = random_links(3, 40, 130)
    links["sign"] = [-1 if trust < 0.3 else 1 for trust in links.trust]
    links["kind"] = [["", "", "referral", "functional"][row % 4] for row in range(len(links))]
    network, seen = Network.from_pandas(links, network=name), set()
    db.load(network)
    for turn, (source, target) in enumerate(zip(network.names, reversed(network.names), strict=True)):
        metric = ["certprop", "tidaltrust"][turn % 2]
        answer = trustgraph.solve(network, source, target, top=5)
        pairs = [
            (db.query(source, target, network=name, save=False, top=5), answer),
            (
                db.infer(source, target, network=name, metric=metric),
                trustgraph.infer(network, source, target, metric=metric),
            ),
            (db.explain(source, target, network=name, save=False), trustgraph.explain(network, source, target)),
            *(
                (db.check(path.nodes, network=name), trustgraph.check(network, path.nodes))
                for path in answer.paths[-1:]
            ),
        ]
        for pulled, in_memory in pairs:
            assert pulled.warnings == in_memory.warnings
            seen |= {each.kind for each in pulled.warnings}
    assert seen == {"own_distrust", "through_distrusted", "negative_ratings", "one_link"}


def without_stats(result):
    return result.to_dict() | {"stats": None}


def test_scores_and_explanations_through_neo4j_show_the_values_that_their_metrics_do_not_read(db, name):
    links = random_links(11, 60, 260)
    links["sign"] = [-1 if trust < 0.2 else 1 for trust in links.trust]
    links["time"] = [f"2020-01-{1 + row % 28:02}" for row in range(len(links))]
    network, shown = Network.from_pandas(links, network=name), 0
    db.load(network)
    metrics = [(each.name, way) for each in METRICS.values() if not each.whole for way in each.strategies or [None]]
    for turn, ((metric, strategy), method) in enumerate(product(metrics, METHODS)):
        ends, options = (
            (network.names[turn % 30], network.names[-1 - turn % 29]),
            {"metric": metric, "strategy": strategy},
        )
        pulled, in_memory = db.infer(*ends, network=name, **options), trustgraph.infer(network, *ends, **options)
        assert (pulled.witnesses, without_stats(pulled)) == (in_memory.witnesses, without_stats(in_memory)), options
        pulled = db.explain(*ends, network=name, save=False, method=method, **options)
        assert without_stats(pulled) == without_stats(trustgraph.explain(network, *ends, method=method, **options))
        shown += any(each.link.kind == "referral" for each in pulled.links)
    assert shown > 25


def test_a_score_reports_an_impossible_value_only_if_it_reads_or_shows_it(db, name, cypher):
    links = pd.DataFrame({"source": list("SSABR"), "target": list("ABRRT"), "trust": [0.9, 0.6, 0.9, 0.6, 0.8]})
    db.load(Network.from_pandas(links, network=name))
    before = db.infer("S", "T", network=name)
    assert [each.path.nodes for each in before.witnesses] == [list("SART")]
    edit = "MATCH ({network: $n, name: 'S'})-[r:REFERRAL]->({name: $target}) SET r += $values"

    cypher(edit, n=name, target="B", values={"intimacy": "close"})
    assert db.infer("S", "T", network=name).score == before.score
    cypher(edit, n=name, target="B", values={"trust": 7})
    with pytest.raises(InputError, match='REFERRAL link from "S" to "B"'):
        db.infer("S", "T", network=name)

    cypher(edit, n=name, target="B", values={"trust": 0.6})
    cypher(edit, n=name, target="A", values={"intimacy": "close"})
    with pytest.raises(InputError, match='REFERRAL link from "S" to "A"'):
        db.infer("S", "T", network=name)


def test_a_link_deleted_by_hand_between_a_score_and_its_paths_is_not_shown(db, example, cypher, monkeypatch):
    shown = pull.shown

    def after_an_edit(*arguments):
        cypher(LINK + "DELETE r", n=example)
        return shown(*arguments)

    assert any(each.path.nodes[:2] == ["A", "E"] for each in db.infer("A", "M", network=example).witnesses)
    monkeypatch.setattr(pull, "shown", after_an_edit)
    found = db.infer("A", "M", network=example)
    assert found.witnesses == trustgraph.infer(db.network(example), "A", "M").witnesses


def test_a_score_shows_a_participant_whose_name_was_set_to_a_number(db, example, cypher):
    cypher("MATCH (p:Participant {network: $n, name: 'E'}) SET p.name = 42", n=example)
    network, found = db.network(example), db.infer("A", "M", network=example)
    assert any("42" in each.path.nodes for each in found.witnesses)
    assert without_stats(found) == without_stats(trustgraph.infer(network, "A", "M"))
    explained = db.explain("A", "M", network=example, save=False)
    assert without_stats(explained) == without_stats(trustgraph.explain(network, "A", "M"))


def test_the_reason_for_no_path_leaves_out_nodes_that_are_not_of_the_network(db, name, cypher):
    network = Network.from_pandas(
        pd.DataFrame({"source": list("SR"), "target": list("AT"), "trust": 0.9}), network=name
    )
    db.load(network)
    cypher(
        "MATCH (a:Participant {network: $n, name: 'A'}), (r:Participant {network: $n, name: 'R'}) "
        "CREATE (a)-[:REFERRAL {trust: 1}]->(:Shop {test: $n})-[:REFERRAL {trust: 1}]->(r)",
        n=name,
    )
    try:
        assert same_in_both(db, network, "S", "T")["why_not"]["reason"] == "target_cut_off"
        assert db.infer("S", "T", network=name).why_not == trustgraph.infer(network, "S", "T").why_not
    finally:
        cypher("MATCH (shop:Shop {test: $n}) DETACH DELETE shop", n=name)


def test_a_tiny_expertise_is_not_lost_in_the_bound(db, name):
    links = pd.DataFrame({"source": list("SSBCAD"), "target": list("ABCDTT"), "trust": 1})
    people = pd.DataFrame({"name": list("STABCD"), "role": [0, 0, 1e-17, 1e-16, 1e-16, 1e-16]})
    network = Network.from_pandas(links, people, network=name)
    db.load(network)
    assert same_in_both(db, network, "S", "T", weights=(0, 0, 1), max_hops=4)["paths"][0]["nodes"] == list("SBCDT")


def test_the_links_pulled_for_warnings_are_not_counted_and_stop_no_question(db, example, cypher):
    before = db.query("A", "M", network=example)
    cypher(
        "MATCH (a:Participant {network: $n, name: 'A'}), (f:Participant {network: $n, name: 'F'}), "
        "(l:Participant {network: $n, name: 'L'}) "
        "CREATE (a)-[:FUNCTIONAL {trust: 0, sign: -1}]->(f), (a)-[:FUNCTIONAL {trust: 7, sign: -1}]->(l)",
        n=example,
    )
    after = db.query("A", "M", network=example)
    assert (after.stats.nodes, after.stats.links, after.paths) == (before.stats.nodes, before.stats.links, before.paths)
    assert after.warnings[-1].names == ("F",)


def test_constraints_are_pushed_down(db, example):
    loose, tight = (db.query("A", "M", network=example, save=False, min_trust=floor) for floor in (0, 0.8))
    assert tight.paths[0].nodes == ["A", "C", "D", "M"]
    assert tight.stats.links < loose.stats.links


def test_an_edit_in_neo4j_counts_at_once(db, example, cypher):
    cypher(LINK + "SET r.trust = 0.01, r.intimacy = 0", n=example)
    assert db.query("A", "M", network=example).paths[0].nodes == ["A", "C", "D", "M"]


def test_a_participant_and_links_added_by_hand_need_only_a_name_and_trust(db, example, cypher):
    cypher(
        "MATCH (a:Participant {network: $n, name: 'A'}), (m:Participant {network: $n, name: 'M'}) "
        "CREATE (a)-[:REFERRAL {trust: 1}]->(:Participant {network: $n, name: 'New'})-[:FUNCTIONAL {trust: 0.99}]->(m)",
        n=example,
    )
    answer = same_in_both(db, db.network(example), "A", "M", weights=(1, 0, 0), min_intimacy=0.01)
    assert (answer["paths"][0]["nodes"], answer["paths"][0]["trust"]) == (["A", "New", "M"], 0.99)
    db.drop(example)
    assert cypher("MATCH (p {network: $n}) RETURN count(p)", n=example) == [(0,)]


@pytest.mark.parametrize(
    "edit",
    [
        "SET r.trust = 7",
        "SET r.trust = -1",
        "SET r.trust = 'high'",
        "REMOVE r.trust",
        "SET r.intimacy = 2",
        "SET r.sign = 0",
        "SET r.belief = 0.1",
        "WITH startNode(r) AS a, endNode(r) AS e CREATE (a)-[:REFERRAL {trust: 0.6}]->(e)",
    ],
)
def test_an_impossible_value_is_an_error_that_names_the_link(db, example, cypher, edit):
    cypher(LINK + edit, n=example)
    with pytest.raises(InputError, match='REFERRAL link from "A" to "E"'):
        db.query("A", "M", network=example, min_trust=0.1)


def test_a_path_never_leaves_its_network(db, example, cypher):
    db.load("example", network=f"{example}-2")
    cypher(
        "MATCH (a:Participant {network: $n, name: 'A'}), (x:Participant {network: $n + '-2', name: 'L'}), "
        "(m:Participant {network: $n, name: 'M'}) "
        "CREATE (a)-[:REFERRAL {trust: 1, intimacy: 1}]->(x)-[:FUNCTIONAL {trust: 1, intimacy: 1}]->(m)",
        n=example,
    )
    answer = db.query("A", "M", network=example)
    assert (answer.paths[0].nodes, answer.target_ratings) == (["A", "E", "F", "M"], (5, 1))


@pytest.mark.parametrize("algo", ["exact", "max-trust"])
@pytest.mark.parametrize(
    "outsider",
    [
        ":Participant {network: 'other', name: 'X', role: 1}",
        ":Participant {network: $n, role: 1}",
        ":Participant {network: $n, name: 'X', role: 1, version: 'old'}",
        ":Shopper {network: $n, name: 'X', role: 1}",
    ],
)
def test_a_better_path_through_an_outsider_does_not_hide_the_best_one(db, example, cypher, algo, outsider):
    before = db.query("A", "M", network=example, algo=algo, save=False).paths
    cypher(
        "MATCH (a:Participant {network: $n, name: 'A'}), (m:Participant {network: $n, name: 'M'}) "
        f"CREATE (a)-[:REFERRAL {{trust: 1, intimacy: 1}}]->(x{outsider})-[:REFERRAL {{trust: 1, intimacy: 1}}]->"
        "(:Participant {network: $n, name: 'Z', role: 1})-[:FUNCTIONAL {trust: 1, intimacy: 1}]->(m) SET x.test = $n",
        n=example,
    )
    try:
        assert db.query("A", "M", network=example, algo=algo, save=False).paths == before
    finally:
        cypher("MATCH (:Participant {network: $n, name: 'A'})-->(x {test: $n}) DETACH DELETE x", n=example)


def check_local_verdicts(db, name):
    """Only the first question, which calibrates, pulls the whole network."""
    first, network = db.ask("7", "5635", network=name, save=False), db.network(name)
    assert first.stats.links == network.link_count
    for source, target in [("7", "5635"), ("35", "2642"), ("1810", "3744"), ("5635", "1"), ("1", "5999")]:
        found, whole = db.ask(source, target, network=name), trustgraph.ask(network, source, target)
        assert (found.judgement, found.warnings, found.now) == (whole.judgement, whole.warnings, whole.now)
        assert [each.rating for each in found.witnesses] == [each.rating for each in whole.witnesses]
        assert found.stats.links < network.link_count / 2
    # So many edits may have outdated the calibration, which only all ratings can tell.
    db.load(Network.from_pandas(random_links(0, 99, 500).assign(time="2016-01-01")), network=name, append=True)
    pulled = [db.ask("7", "5635", network=name, save=False).stats.links for _ in range(2)]
    assert pulled[0] > network.link_count > 2 * pulled[1]


def test_an_impossible_value_off_the_best_path_is_reported_if_the_search_reads_it(db, example, cypher):
    cypher("MATCH ({network: $n, name: 'A'})-[r:REFERRAL]->({name: 'B'}) SET r.intimacy = 'close'", n=example)
    with pytest.raises(InputError, match='REFERRAL link from "A" to "B"'):
        db.query("A", "M", network=example)
    assert db.query("A", "M", network=example, algo="max-trust").paths
