"""ask through Neo4j."""

import csv
import io

import pytest

import trustgraph
from tests.verdicts.markets import marketplace, rated


def comparable(result):
    return {key: value for key, value in result.items() if key not in ("network", "stats", "saved_as")}


@pytest.fixture
def market(db, name):
    network = rated(marketplace(1, members=150, deals=1500), scale=(1, 5))
    db.load(network, network=name)
    return network


def test_a_verdict_is_said_drawn_and_saved(cli, db, cypher, example, tmp_path):
    ran = cli("ask", "A", "M", "--network", example, "--plot", tmp_path / "verdict.svg")
    assert ran.code == 0
    assert ran.out.startswith("Trust: the risk that A would rate M badly is about ")
    assert "not calibrated" in ran.out
    assert "A > B > K > M" in ran.out
    assert ">TRUST<" in (tmp_path / "verdict.svg").read_text()

    found = db.ask("A", "M", network=example)
    [saved] = db.paths(network=example)
    assert (saved.path_id, saved.kind, saved.stale) == (found.saved_as, "verdict", False)
    assert saved.verdict.summary() == found.summary()
    drawn = cypher("MATCH (a)-[:TRUST_PATH {path_id: $id}]->(b) RETURN a.name, b.name", id=saved.path_id)
    assert sorted(drawn) == sorted(link[:2] for link in found.links())
    assert cli("paths", "show", saved.path_id).out.splitlines()[0] == ran.out.splitlines()[0]
    assert "A to M: trust" in cli("paths", "list", "--network", example).out
    cypher("MATCH (:Participant {network: $n, name: 'K'})-[r:FUNCTIONAL]->() SET r.trust = 0.1", n=example)
    assert db.path(saved.path_id).stale


def test_an_unknown_verdict_has_exit_code_1_and_is_not_saved(cli, db, example):
    ran = cli("ask", "M", "A", "--network", example, "--format", "json")
    assert (ran.code, ran.json["verdict"], ran.json["risk"]) == (1, "unknown", None)
    assert db.paths(network=example) == []


def test_rank_and_batch_give_the_same_risk(cli, example, write):
    risk = cli("ask", "A", "M", "--network", example, "--format", "json").json["risk"]
    pairs = write("source,target\nA,M\nA,nobody\n")
    for arguments, column in ((("rank", "A"), "name"), (("batch", pairs), "target")):
        ran = cli(*arguments, "--network", example, "--metric", "ask", "--format", "csv")
        [row] = [row for row in csv.DictReader(io.StringIO(ran.out)) if row[column] == "M"]
        assert (row["verdict"], float(row["risk"]), float(row["score"])) == ("trust", risk, 1 - risk)
        assert "about 3%" in cli(*arguments, "--network", example, "--metric", "ask", "--format", "table").out


def test_neo4j_and_memory_give_the_same_answer(db, name, market):
    pairs = [(f"m{number}", f"m{140 - number}") for number in range(0, 60, 7)]
    in_memory = [trustgraph.ask(market, *pair) for pair in pairs]
    assert any(each.calibrated for each in in_memory)
    for pair, own in zip(pairs, in_memory, strict=True):
        assert comparable(db.ask(*pair, network=name).to_dict()) == comparable(own.to_dict())
    assert [row.risk for row in db.batch(pairs * 30, network=name, metric="ask", workers=2)] == [
        each.risk for each in in_memory * 30
    ]


def test_the_calibration_is_kept_through_edits_until_much_has_changed(cli, db, name, market, write):
    def fits():
        return "Calibrating" in cli("ask", "m1", "m140", "--network", name).err

    assert [fits(), fits()] == [True, False]
    source, target = marketplace(1, members=150, deals=1500).iloc[700][:2]
    db.set_link(source, target, network=name, trust=0.0)
    assert not fits()
    assert trustgraph.ask(db.network(name), "m1", "m140").risk == db.ask("m1", "m140", network=name).risk
    rows = "".join(f"m1,new{number},1,2021-01-01\n" for number in range(100))
    db.load(write(f"source,target,trust,time\n{rows}"), network=name, append=True)
    assert [fits(), fits()] == [True, False]
