import os
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import trustgraph
from tests.support import random_links, spawn, wait_until
from trustgraph import DatabaseError, InputError, Network, UnknownNameError
from trustgraph.store import versions

NODES = "MATCH (p) WHERE p.network = $n RETURN count(p)"
WRITING = """MATCH (v:TrustVersion {network: $n, state: 'writing'})
             RETURN EXISTS { (:Participant {network: $n, version: v.version})-[:REFERRAL]->() }"""


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    file = tmp_path_factory.mktemp("large") / "large.csv"
    random_links(8, 5000, 60_000).to_csv(file, index=False)
    return file


def test_the_graph_has_the_documented_shape(db, example, cypher):
    assert cypher("MATCH (n:TrustNetwork {name: $n}) RETURN n.format, n.revision, n.links", n=example) == [(1, 1, 25)]
    links = "MATCH (:Participant {network: $n, name: $a})-[r]->(b:Participant {name: $b}) "
    links += "RETURN type(r), r.trust, r.intimacy, r.sign, r.belief, b.role ORDER BY type(r)"
    assert cypher(links, n=example, a="G", b="F") == [
        (kind, 0.5, 0.3, 1, 0.4, 0.9) for kind in ("FUNCTIONAL", "REFERRAL")
    ]
    assert cypher(links, n=example, a="K", b="M") == [("FUNCTIONAL", pytest.approx(0.2), 0.4, -1, 0.1, 0.7)]


def test_loading_the_same_content_again_changes_nothing(db, example):
    before = db.info(network=example)
    assert [db.load("example", network=example, replace=each).outcome for each in (False, True)] == ["unchanged"] * 2
    assert db.info(network=example) == before


def test_other_content_needs_replace(db, example, cypher, write):
    file = write("source,target\nx,y\n")
    with pytest.raises(InputError, match="Add replace=True"):
        db.load(file, network=example)
    assert db.info(network=example).links == 25
    info = db.load(file, network=example, replace=True)
    assert (info.outcome, info.revision, db.network(example).names) == ("replaced", 2, ("x", "y"))
    assert cypher(NODES, n=example) == [(2,)]


def test_replace_undoes_edits_made_by_hand(db, example, cypher):
    cypher("MATCH (p:Participant {network: $n, name: 'E'}) DETACH DELETE p", n=example)
    assert db.load("example", network=example, replace=True).outcome == "replaced"
    assert db.network(example).fingerprint() == trustgraph.read("example").fingerprint()


def test_only_our_own_nodes_are_touched(db, example, cypher):
    theirs = f"{example}-theirs"
    cypher("CREATE (:Participant {network: $n, name: 'A'})-[:REFERRAL]->(:Shop {network: $n})", n=theirs)
    try:
        with pytest.raises(InputError, match="trustgraph did not write"):
            db.load("example", network=theirs)
        db.load("example", network=f"{example}-2")
        db.query("A", "M", network=example)
        db.drop(example)
        assert cypher(NODES, n=example) == [(0,)]
        assert cypher("MATCH p = ({network: $n})-->() RETURN count(p)", n=theirs) == [(1,)]
        assert db.network(f"{example}-2").link_count == 25
    finally:
        cypher("MATCH (p {network: $n}) DETACH DELETE p", n=theirs)


def test_drop_wants_the_exact_name(db, example):
    with pytest.raises(UnknownNameError, match="spell it exactly"):
        db.drop(example.upper())


def test_names_that_look_like_cypher_are_just_names(db, name, write):
    odd = ["x'}) DETACH DELETE (n) //", '`"\\', "$source"]
    network = f"{name}'`}})"
    db.load(Network.from_pandas(random_links(0, 9, 9).head(2).assign(source=odd[:2], target=odd[1:])), network=network)
    answer = db.query(odd[0], odd[2], network=network)
    assert db.path(answer.paths[0].saved_as).path.nodes == odd


@pytest.mark.parametrize("ending", ["kill", "interrupt"] if os.name == "posix" else ["kill"])
def test_a_load_that_is_cut_off_leaves_the_previous_network_and_the_next_clears_up(db, example, cypher, large, ending):
    before = db.query("A", "M", network=example)
    # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)} if ending == "interrupt" else {}
    with spawn("load", large, "--network", example, "--replace", **options) as load:
        wait_until(lambda: cypher(WRITING, n=example) == [(True,)])
        load.kill() if ending == "kill" else load.send_signal(signal.SIGINT)
        _, complaint = load.communicate()
    assert load.returncode != 0
    assert "Traceback" not in complaint

    assert cypher(NODES, n=example) > [(5000,)]
    assert db.network(example).fingerprint() == trustgraph.read("example").fingerprint()
    assert db.query("A", "M", network=example).paths == before.paths
    db.load("example", network=example if ending == "kill" else f"{example}-other")
    assert cypher(NODES, n=example) == [(13,)]
    assert [path.stale for path in db.paths(network=example)] == [False]


def test_a_load_that_is_under_way_is_not_taken_for_a_leftover(db, name, cypher):
    with versions.exclusive(db._connection, name):
        cypher("CREATE (:TrustVersion {network: $n, version: $n, state: 'writing'})", n=name)
        db.load("example", network=f"{name}-other")
        assert cypher("MATCH (v:TrustVersion {network: $n}) RETURN v.state", n=name) == [("writing",)]
    db.load("example", network=f"{name}-other")
    assert cypher(NODES, n=name) == [(0,)]


def test_loads_of_one_name_take_turns_and_queries_see_one_whole_version(db, name, cypher):
    frame = random_links(9, 300, 3000)
    networks = [Network.from_pandas(frame.assign(trust=trust), network=name) for trust in (0.25, 0.5, 0.75, 1.0)]
    expected = [trustgraph.solve(network, 0, 1).paths[0].links for network in networks]
    db.load(networks[0])
    with ThreadPoolExecutor(3) as pool:
        loads = [pool.submit(db.load, network, replace=True) for network in networks[1:]]
        while not all(load.done() for load in loads):
            assert db.query(0, 1, network=name).paths[0].links in expected
    assert sorted(load.result().revision for load in loads) == [2, 3, 4]
    assert cypher(NODES, n=name) == [(300,)]


def test_the_users_own_relationships_outlive_a_replace_and_a_drop(db, example, cypher):
    cypher(
        "MATCH (a:Participant {network: $n, name: 'A'}), (m:Participant {network: $n, name: 'M'}) "
        "CREATE (a)-[:WORKS_AT]->(:Firm {network: $n})-[:PAYS]->(m)",
        n=example,
    )
    try:
        db.load("example", network=example, attributes="random", replace=True)
        assert (len(db.network(example).names), db.network(example).link_count) == (13, 25)
        db.drop(example)
        left = cypher("MATCH (a {network: $n})-[r]->(b) RETURN a.name, type(r), b.name", n=example)
        assert set(left) == {("A", "WORKS_AT", None), (None, "PAYS", "M")}
    finally:
        cypher("MATCH (p:Firm|DetachedParticipant {network: $n}) DETACH DELETE p", n=example)


def test_a_newer_format_is_refused_and_not_changed(db, example, cypher):
    path_id = db.query("A", "M", network=example).paths[0].saved_as
    everything = "MATCH (p) WHERE p.network = $n OR p.name = $n RETURN properties(p), COUNT { (p)--() } ORDER BY p.name"
    cypher("MATCH (n:TrustNetwork {name: $n}) SET n.format = 3", n=example)
    try:
        before = cypher(everything, n=example)
        for use in (
            lambda: db.query("A", "M", network=example, algo="otips-mifus"),
            lambda: db.load("example", network=example, attributes="random", replace=True),
            lambda: db.load("example", network=f"{example}-2"),
            lambda: db.delete_paths(path_id),
            lambda: db.drop(example),
        ):
            with pytest.raises(DatabaseError, match="written by a newer trustgraph"):
                use()
        assert cypher(everything, n=example) == before
    finally:
        cypher("MATCH (n:TrustNetwork {name: $n}) SET n.format = 1", n=example)


def test_a_large_network_is_deleted_in_the_background_unless_told_to_wait(db, example, cli, cypher, monkeypatch):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr("trustgraph.store.load._FEW_LINKS", 10)
    monkeypatch.setattr(subprocess, "Popen", lambda *given, **more: started.append(popen(*given, **more)))
    saved_as = db.query("A", "M", network=example).paths[0].saved_as
    replace = ("load", "example", "--network", example, "--replace", "--attributes", "random", "--seed")
    assert "in the background" in cli(*replace, 1).err
    assert db.path(saved_as).stale
    assert started.pop().wait(60) == 0
    assert cypher(NODES, n=example) == [(13,)]
    assert cli(*replace, 2, "--wait").code == 0
    assert (cypher(NODES, n=example), started) == ([(13,)], [])
    assert cli("drop", example).code == 0
    assert started.pop().wait(60) == 0
    assert cypher(NODES, n=example) == [(0,)]
