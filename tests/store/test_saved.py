from concurrent.futures import ThreadPoolExecutor

import py2neo
import pytest

from trustgraph import UnknownNameError

SAVED = "MATCH ()-[r:TRUST_PATH|INFERRED_TRUST {network: $n}]->() RETURN count(r)"


def test_py2neo_reads_a_saved_path_back(db, example):
    path_id = db.query("A", "M", network=example).paths[0].saved_as
    server = db.choice.server
    # py2neo's routing is older than Neo4j 5, so it connects directly.
    graph = py2neo.Graph(
        server.uri.replace("neo4j", "bolt", 1), auth=(server.username, server.password), name=server.database
    )
    try:
        hops = sorted(graph.match(r_type="TRUST_PATH").where(path_id=path_id), key=lambda hop: hop["hop"])
        assert [(hop.start_node["name"], hop.end_node["name"]) for hop in hops] == [("A", "E"), ("E", "F"), ("F", "M")]
        assert [hop["running_trust"] for hop in hops] == pytest.approx([0.9, 0.765, 0.65025])
        result = graph.match(r_type="INFERRED_TRUST").where(path_id=path_id).first()
        assert (result.start_node["name"], result.end_node["name"], result["algo"]) == ("A", "M", "exact")
        assert result["utility"] == pytest.approx(0.65025 / 2 + 0.576 / 4 + 0.85 / 4)
    finally:
        graph.service.connector.close()


def test_saving_the_same_answer_again_adds_nothing_even_at_the_same_moment(db, example, cypher):
    with ThreadPoolExecutor(4) as pool:
        ids = set(pool.map(lambda _: db.query("A", "M", network=example).paths[0].saved_as, range(8)))
    assert (len(ids), cypher(SAVED, n=example)) == (1, [(4,)])


def test_nothing_is_saved_when_asked_not_to_or_when_there_is_no_path(db, example, cypher):
    assert db.query("A", "M", network=example, save=False).paths[0].saved_as is None
    assert db.query("A", "M", network=example, min_trust=0.99).status == "infeasible"
    assert cypher(SAVED, n=example) == [(0,)]


def test_a_saved_path_never_feeds_a_later_query(db, example):
    db.query("A", "M", network=example)
    answer = db.query("A", "M", network=example, max_hops=1)
    assert (answer.status, answer.direct) == ("no_path", None)


def test_paths_are_listed_shown_and_deleted(db, example, cypher):
    first, second = (db.query("A", "M", network=example, algo=algo).paths[0] for algo in ("exact", "otips-mifus"))
    assert [saved.path for saved in db.paths(network=example)] == [second, first]
    assert db.path(first.saved_as[:8]).request["max_hops"] == 6
    with pytest.raises(UnknownNameError, match="No saved path"):
        db.delete_paths(first.saved_as, "nonsense")
    db.delete_paths(first.saved_as)
    assert [saved.path for saved in db.paths(network=example)] == [second]
    assert (cypher(SAVED, n=example), db.network(example).link_count) == ([(4,)], 25)


def test_a_path_outlives_its_network_version_as_stale_even_if_its_people_leave(db, example, cypher, write):
    path = db.query("A", "M", network=example).paths[0]
    for rows in ("A,E\n", "A,M\n"):
        db.load(write("source,target\n" + rows), network=example, replace=True)
        saved = db.path(path.saved_as)
        assert (saved.path, saved.stale) == (path, True)
        assert len(cypher(db.browser_query(path.saved_as))) == 3
    assert db.network(example).names == ("A", "M")
    db.delete_paths(saved)
    assert cypher("MATCH (p {network: $n}) RETURN count(p)", n=example) == [(2,)]


@pytest.mark.parametrize(
    "edit", ["SET r.trust = 0.5", "SET r.sign = -1", "DELETE r", "SET e.role = 0", "DETACH DELETE e"]
)
def test_a_path_is_stale_once_it_is_edited_by_hand(db, example, cypher, edit):
    path_id = db.query("A", "M", network=example).paths[0].saved_as
    assert not db.path(path_id).stale
    cypher("MATCH (:Participant {network: $n, name: 'A'})-[r:REFERRAL]->(e {name: 'E'}) " + edit, n=example)
    assert db.path(path_id).stale
