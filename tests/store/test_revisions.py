"""Every read is of one revision, whatever is written meanwhile."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import count

import pytest

import trustgraph
from tests.support import random_links, spawn
from trustgraph import DatabaseError
from trustgraph.service import network_source
from trustgraph.service.database import Database
from trustgraph.store import catalog, journal, locks, receipts
from trustgraph.store.connection import Transaction

CHAIN = "source,target,trust\na,b,0.1\nb,c,0.1\n"
EDITS = "MATCH (e:TrustEdit {network: $n}) RETURN count(e) + sum(COUNT { (e)-->() })"


def after_each_pull(monkeypatch, action):
    run = Transaction.rows

    def run_and_act(transaction, statement, /, **parameters):
        rows = run(transaction, statement, **parameters)
        if statement.startswith("pull_"):
            action()
        return rows

    monkeypatch.setattr(Transaction, "rows", run_and_act)


def test_an_export_does_not_hold_one_kind_from_before_an_edit_and_one_from_after(db, name, write, monkeypatch):
    db.load(write(CHAIN), network=name)
    trusts = [0.9]
    after_each_pull(monkeypatch, lambda: trusts and db.set_link("a", "b", network=name, trust=trusts.pop()))
    db.export(file := write("", "out.csv"), network=name)
    exported = trustgraph.read(file)
    assert [exported.link(0, 1, kind).trust for kind in ("referral", "functional")] == [0.9, 0.9]


def test_a_query_gives_no_path_that_never_existed(db, name, write, monkeypatch):
    db.load(write("source,target,trust\na,b,0.1\nb,c,0.9\n"), network=name)
    edits = [("a", "b", 0.9), ("b", "c", 0.1)]

    def edit():
        while edits:
            source, target, trust = edits.pop()
            db.set_link(source, target, network=name, trust=trust)

    after_each_pull(monkeypatch, edit)
    answer = db.query("a", "c", network=name)
    assert [link.trust for link in answer.paths[0].links] == [0.9, 0.1]
    assert answer.stats.revision == db.path(answer.paths[0].saved_as).revision == 3


@pytest.mark.parametrize("cached", [False, True])
def test_edits_that_come_faster_than_a_pull_do_not_starve_it(db, name, write, monkeypatch, cached):
    db.load(write(CHAIN), network=name)
    source = (
        (lambda connection: network_source.CachedSource(connection, 1e9, 60))
        if cached
        else network_source.NetworkSource
    )
    trusts, edits = (0.1 + 0.01 * step for step in count(1)), []

    with ThreadPoolExecutor(1) as editor, Database(db.choice, source) as reader:

        def edit():
            # An edit that is not done in this time is waiting for the reader.
            edits.append(editor.submit(db.set_link, "a", "b", network=name, trust=next(trusts)))
            wait(edits, timeout=1 if len(edits) > 1 else 60)

        after_each_pull(monkeypatch, edit)
        whole = reader.network(name)
    assert whole.link(0, 1, "referral").trust == whole.link(0, 1, "functional").trust > 0.1
    assert db.info(network=name).revision == 1 + len(edits) == edits[-1].result().revision


@pytest.fixture
def interrupt(db, name, write, monkeypatch):
    """Appends to a chain in several batches, and stops for good at the given call of one of the journal's functions."""

    def append(function, call):
        db.load(write(CHAIN), network=name)
        calls, original = count(1), getattr(journal, function)

        def stop(*arguments):
            if next(calls) == call:
                raise KeyboardInterrupt
            return original(*arguments)

        with monkeypatch.context() as patch:
            patch.setattr(journal, "_CHANGES_A_BATCH", 2)
            patch.setattr(journal, function, stop)
            with pytest.raises(KeyboardInterrupt):
                db.load(
                    write("source,target,trust,time\na,b,0.9,2024-01-01\nb,c,0.9,\nc,d,0.9,\n"),
                    network=name,
                    append=True,
                )

    return append


@pytest.mark.parametrize(
    ("function", "call", "trusts", "revision"),
    [("_apply", 1, [0.1] * 4, 1), ("_apply", 3, [0.9] * 6, 2), ("_step", 4, [0.9] * 6, 2)],
)
def test_the_next_read_finishes_or_discards_an_interrupted_append(
    db, name, cypher, interrupt, function, call, trusts, revision
):
    interrupt(function, call)
    assert cypher(EDITS, n=name) > [(0,)]
    whole = db.network(name)
    assert [*whole.referral.trust, *whole.functional.trust] == trusts
    info = db.info(network=name)
    assert (info.revision, info.links, info.participants) == (revision, whole.link_count, len(whole.names))
    assert cypher(EDITS, n=name) == [(0,)]


def test_replace_discards_an_interrupted_append(db, name, cypher, write, interrupt):
    interrupt("_apply", 3)
    assert db.load(write(CHAIN), network=name, replace=True).outcome == "replaced"
    assert db.network(name).referral.trust.tolist() == [0.1, 0.1]
    assert cypher("MATCH (p) WHERE p.network = $n RETURN count(p)", n=name) == [(3,)]
    assert cypher("MATCH (b:TrustEditBatch) WHERE NOT EXISTS { (b)--() } RETURN count(b)") == [(0,)]


def test_an_edit_that_neo4j_refuses_changes_nothing_or_says_how_to_go_on(db, name, cypher, write, monkeypatch):
    db.load(write(CHAIN), network=name)
    cypher("MATCH (:Participant {network: $n, name: 'a'})-[r:FUNCTIONAL]->() SET r.test_key = 1", n=name)
    cypher("MATCH (:Participant {network: $n, name: 'b'})-[r:FUNCTIONAL]->() SET r.test_key = 1, r.trust = 0.2", n=name)
    cypher("CREATE CONSTRAINT test_key FOR ()-[r:FUNCTIONAL]-() REQUIRE (r.test_key, r.trust) IS UNIQUE")
    try:
        with pytest.raises(DatabaseError, match="already exists"):
            db.set_link("b", "c", network=name, trust=0.1)
        assert cypher(EDITS, n=name) == [(0,)]
        assert db.info(network=name).revision == 1
        monkeypatch.setattr(journal, "_CHANGES_A_BATCH", 1)
        for use in (lambda: db.set_link("b", "c", network=name, trust=0.1, intimacy=1), lambda: db.network(name)):
            with pytest.raises(DatabaseError, match=r"cannot be finished yet.*already exists.*`load --replace`"):
                use()
    finally:
        cypher("DROP CONSTRAINT test_key")
        cypher("MATCH (:Participant {network: $n})-[r]->() REMOVE r.test_key", n=name)
    assert db.network(name).functional.intimacy.tolist()[1] == 1


def test_a_release_without_the_journal_would_refuse_a_partly_applied_append(db, name, cypher, interrupt):
    stored_format = "MATCH (n:TrustNetwork {name: $n}) RETURN n.format"
    interrupt("_apply", 3)
    assert cypher(stored_format, n=name) > [(1,)]
    db.network(name)
    assert cypher(stored_format, n=name) == [(1,)]


def test_more_threads_than_connections_take_turns(db, name, write):
    db.load(write(CHAIN), network=name)
    with ThreadPoolExecutor(110) as pool:
        with locks.revision(db._connection, name):
            edits = [pool.submit(db.set_link, "a", "b", network=name, trust=0.9) for _ in range(110)]
            wait(edits, timeout=2)
        assert [edit.result().outcome for edit in edits].count("changed") == 1


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_ends_a_wait_for_the_lock(db, example):
    with locks.revision(db._connection, example), spawn("link", "delete", "A", "B", "--network", example) as command:
        assert "Waiting for another command" in command.stderr.readline()
        command.send_signal(signal.SIGINT)
        assert "Repeat it to be sure" in command.communicate(timeout=60)[1]


def test_ctrl_c_after_an_append_is_made_does_not_advise_a_repeat(db, name, write, cli, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    db.load(file := write("source,target,count\na,b,1\n"), network=name)
    with monkeypatch.context() as patch:
        patch.setattr(receipts, "delete", interrupted)
        assert "the change was made. Do not repeat it." in cli("load", file, "--network", name, "--append").err


def test_participants_that_are_being_deleted_are_not_taken_for_ones_added_by_hand(db, name):
    network = trustgraph.Network.from_pandas(random_links(0, 3000, 3000), network=name)
    other_version, found = replace(db.load(network), version="other"), []
    with ThreadPoolExecutor(1) as pool:
        dropping = pool.submit(db.drop, name)
        while not dropping.done():
            found += db._connection.read(lambda work: catalog.find(work, other_version, network.names))
    assert found == []
