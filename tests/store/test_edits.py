"""Edits, appends, --cypher and export, on a real Neo4j."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import trustgraph
from tests.support import random_links
from trustgraph import InputError
from trustgraph.store import receipts, subgraph


def link_of(db, network, source, target, kind="functional"):
    whole = db.network(network)
    return whole.link(whole.index(source), whole.index(target), kind)


def assert_counts_hold(db, network):
    info, whole = db.info(network=network), db.network(network)
    assert (info.participants, *(getattr(info, key) for key in whole.counts()._fields)) == (
        len(whole.names),
        *whole.counts(),
    )


def test_a_link_is_set_changed_and_deleted(cli, db, example):
    saved = db.query("A", "M", network=example).paths[0].saved_as
    added = cli(
        "link", "set", "a", "M", "--trust", 0.99, "--kind", "functional", "--network", example, "--format", "json"
    )
    assert (added.json["added"], added.json["revision"], added.json["new_participants"]) == (1, 2, [])
    # By hand: A and M share the neighbours B and L, so e = 3.
    assert db.query("A", "M", network=example, save=False).direct[3:6] == (0.99, 3 / 8, 1)
    assert db.path(saved).stale

    assert db.set_link("A", "M", network=example, kind="functional", trust=0.99).outcome == "unchanged"
    assert db.set_link("A", "M", network=example, kind="functional", intimacy=0.5).links[0][3:5] == (0.99, 0.5)
    assert (
        "changed 1 link" in cli("link", "set", "A", "M", "--rating", -5, "--scale", "-10..10", "--network", example).out
    )
    assert link_of(db, example, "A", "M")[3:6] == (0.25, 0.5, -1)
    assert "new participant (Z)" in cli("link", "set", "Z", "A", "--positive", 3, "--network", example).out
    assert_counts_hold(db, example)

    assert cli("link", "delete", "A", "M", "--kind", "referral", "--network", example).code == 0
    assert link_of(db, example, "A", "M")
    assert db.delete_link("A", "M", network=example).deleted == 1
    assert "has no referral or functional link" in cli("link", "delete", "A", "M", "--network", example).err
    assert_counts_hold(db, example)
    with pytest.raises(InputError, match="other content"):
        db.load("example", network=example)
    assert db.load("example", network=example, replace=True).revision == 8


def test_closeness_alone_makes_up_no_rating(cli, db, example, tmp_path):
    distrust = link_of(db, example, "A", "I", "referral")
    assert db.set_link("A", "I", network=example, intimacy=0.7).links == [distrust._replace(intimacy=0.7)]
    (file := tmp_path / "closeness.csv").write_text("source,target,intimacy\nA,I,0.2\n")
    assert db.load(file, network=example, append=True).edit.links == [distrust._replace(intimacy=0.2)]
    with pytest.raises(InputError, match="no functional link from A to I"):
        db.set_link("A", "I", network=example, kind="functional", intimacy=0.7)
    assert link_of(db, example, "A", "I") is None
    assert "became both" in cli("link", "set", "A", "I", "--trust", 0.3, "--network", example).out
    assert_counts_hold(db, example)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"intimacy": 0.5}, "no link from A to New"),
        ({}, "Give the link a value"),
        ({"trust": 5}, "trust is 5, outside"),
        ({"trust": float("nan")}, "trust is nan"),
        ({"rating": 4}, "go together"),
        ({"sign": 0}, "1 or -1"),
        ({"trust": 1, "kind": "friend"}, "choose referral"),
    ],
)
def test_an_impossible_value_changes_nothing(db, example, values, message):
    with pytest.raises(InputError, match=message):
        db.set_link("A", "New", network=example, **values)
    assert (db.info(network=example).revision, len(db.network(example).names)) == (1, 13)


def test_a_link_that_was_broken_by_hand_can_be_mended_and_keeps_the_users_properties(db, example, cypher):
    link = "MATCH (:Participant {network: $n, name: 'A'})-[r:REFERRAL]->({name: 'E'}) "
    cypher(link + "SET r.trust = 'high', r.remark = 'mine'", n=example)
    db.set_link("A", "E", network=example, kind="referral", trust=0.5)
    assert link_of(db, example, "A", "E", "referral").trust == 0.5
    assert cypher(link + "RETURN r.remark", n=example) == [("mine",)]


@pytest.mark.parametrize("values", [["trust"], ["positive", "negative"], ["sign"]], ids=str)
def test_appended_links_are_as_if_the_file_had_held_them(db, name, write, values):
    links = random_links(1, 25, 150).assign(positive=lambda f: f.source % 7, negative=lambda f: f.target % 5)
    links = links.assign(sign=links.trust.gt(0.3) * 2 - 1)[["source", "target", *values]]
    old, new = links.iloc[:90], pd.concat([links.iloc[80:], links.iloc[:1].assign(source=99)])
    db.load(write(old.to_csv(index=False)), network=name)
    before = db.network(name).to_pandas().set_index(["source", "target", "kind"])
    info = db.load(write(new.to_csv(index=False)), network=name, append=True)
    assert (info.outcome, info.edit.added, info.edit.new_participants) == ("appended", len(new) - 10, ["99"])
    assert_counts_hold(db, name)

    after, whole = (
        each.to_pandas().set_index(before.index.names)
        for each in (db.network(name), trustgraph.Network.from_pandas(pd.concat([old, new])))
    )
    touched = after.index.droplevel("kind").isin(list(zip(new.source.astype(str), new.target.astype(str), strict=True)))
    expected = whole.where(pd.Series(touched, whole.index), before.reindex(whole.index), axis=0)
    expected.loc[before.index, "intimacy"] = before.intimacy
    pd.testing.assert_frame_equal(after, expected, check_dtype=False)


def test_good_news_does_not_turn_low_trust_into_distrust_nor_wipe_a_certain_opinion(db, name, write):
    db.load(write("source,target,trust,belief,disbelief,uncertainty\na,b,0.2,,,\na,c,,0,1,0\n"), network=name)
    db.load(write("source,target,count\na,b,1\na,c,1\n"), network=name, append=True)
    # By hand: 3 good and 8 bad experiences; 1 good and 10 bad.
    assert [(link.trust, link.sign) for link in (link_of(db, name, "a", each) for each in "bc")] == [
        (pytest.approx(4 / 13), 1),
        (pytest.approx(2 / 13), -1),
    ]


@pytest.mark.parametrize("values", [[], ["trust"], ["count"], ["sign"], ["trust", "intimacy"]], ids=str)
def test_appending_a_network_equals_appending_its_file(db, name, write, values):
    links = random_links(1, 15, 60).assign(count=lambda f: f.source + 1, sign=lambda f: f.trust.gt(0.3) * 2 - 1)
    links = links.assign(intimacy=links.trust / 2)[["source", "target", *values]]
    old, new = write(links.iloc[:45].to_csv(index=False)), write(links.iloc[35:].to_csv(index=False), "new.csv")
    for network, appended in ((name, new), (f"{name}-2", trustgraph.read(new))):
        db.load(old, network=network)
        db.load(appended, network=network, append=True)
    assert db.network(name).fingerprint() == db.network(f"{name}-2").fingerprint()


def test_an_append_that_fails_late_writes_nothing(db, example, write, monkeypatch):
    def fail(*_, **__):
        raise KeyboardInterrupt

    before = db.network(example).fingerprint()
    monkeypatch.setattr(receipts, "add", fail)
    with pytest.raises(KeyboardInterrupt):
        db.load(write("A,New,0.5\nA,B,0.1\n"), network=example, append=True)
    assert db.network(example).fingerprint() == before


def test_appends_at_the_same_moment_all_count(db, name, write):
    file = write("source,target,count\na,b,1\n")
    db.load(file, network=name)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: db.load(file, network=name, append=True), range(7)))
    assert (link_of(db, name, "a", "b").trust, db.info(network=name).revision) == (pytest.approx(0.9), 8)


def test_a_pull_never_sees_half_an_append(db, name, write, monkeypatch):
    db.load(write("a,b,0.1\nb,c,0.1\n"), network=name)
    pull, files = subgraph.Subgraph.ends, [write("a,b,0.9\nb,c,0.9\n")]

    def interrupted(*arguments, **options):
        links = pull(*arguments, **options)
        if files:
            ThreadPoolExecutor(1).submit(db.load, files.pop(), network=name, append=True).result()
        return links

    monkeypatch.setattr(subgraph.Subgraph, "ends", interrupted)
    assert db.query("a", "c", network=name, save=False).paths[0].trust == pytest.approx(0.81)


def test_a_graph_that_is_in_neo4j_already(cli, db, name, cypher):
    cypher(
        "CREATE (a:Shopper {test: $n, id: 9007199254740993})-[:RATED {stars: 1, on: date('2024-02-01')}]->"
        "(b:Shopper {test: $n, id: 'b'})<-[:RATED {stars: 5, on: date('2024-01-01')}]-(a)",
        n=name,
    )
    match = f"MATCH (a:Shopper {{test: '{name}'}})-[r:RATED]->(b) "
    rows = match + "RETURN a.id AS source, b.id AS target, r.stars AS rating, r.on AS time;"
    try:
        ask = ("load", "--network", name, "--scale", "1..5", "--cypher")
        assert "rating: rating" in cli(*ask, rows, "--dry-run").out
        assert name not in [info.network for info in db.networks()]
        assert cli(*ask, rows).code == 0
        assert link_of(db, name, "9007199254740993", "b").trust == 0
        refusals = {
            match + "SET r.stars = 3 RETURN a.id AS source, b.id AS target": "may only read",
            match + "RETURN a AS source, b AS target, 1 AS rating": "not a single value",
            match + "RETURN a.id, b.id": 'no column "source"',
            match + "RETRUN a": "Neo4j refused the query",
            match + "WHERE false RETURN a": "gave no rows",
        }
        for query, message in refusals.items():
            refused = cli(*ask, query)
            assert (refused.code, message in refused.err) == (2, True), refused.err
        assert sorted(cypher(match + "RETURN r.stars")) == [(1,), (5,)]
    finally:
        cypher("MATCH (a:Shopper {test: $n}) DETACH DELETE a", n=name)


def test_export_then_load_gives_the_same_answers(cli, db, example, tmp_path):
    db.set_link("A", "Z", network=example, trust=0.3)
    assert cli("export", tmp_path / "n.csv", "--network", example, "--format", "json").json["links"] == 26
    assert cli("load", tmp_path / "n.csv", "--network", f"{example}-2").code == 0
    one, other = (db.query("A", "M", network=each, top=20, save=False).paths for each in (example, f"{example}-2"))
    assert one == other


def test_a_dry_run_needs_no_database(cli, write, monkeypatch):
    monkeypatch.delattr("trustgraph.service.servers.choose")
    shown = cli("load", write("From;To;Score\nann;bo;0,5\n"), "--dry-run")
    assert (shown.code, "source: From; target: To; trust: Score" in shown.out) == (0, True)
    assert "Give one of the two" in cli("load", "example", "--append", "--replace").err
    assert "Say what to load" in cli("load").err
