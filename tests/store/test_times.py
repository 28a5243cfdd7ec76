"""Times in Neo4j: through loads, edits and appends, and added to a network that was stored without."""

import pytest

from tests.ingest.test_times import HEADER, HISTORY, MIDNIGHT, dated_links, times_of
from tests.support import Service, rated_links
from trustgraph import InputError, Network, read
from trustgraph.model.times import DAY
from trustgraph.store import times

LINKS = HEADER + "a,b,0.9,2024-01-29\nb,c,0.8,2024-01-30\nc,d,0.7,2024-01-31\nd,a,0.6,\n"
TIMES = {("a", "b"): MIDNIGHT - 2 * DAY, ("b", "c"): MIDNIGHT - DAY, ("c", "d"): MIDNIGHT, ("d", "a"): None}
LINK = "MATCH (:Participant {network: $name, name: $source})-[r:REFERRAL|FUNCTIONAL]->(:Participant {name: $target}) "


@pytest.fixture
def dated(db, name, write):
    db.load(write(LINKS), network=name)
    return name


@pytest.fixture
def undated(db, name, write):
    """As the releases that kept no times stored it."""
    db.load(write(LINKS), network=name, column={"time": "-"})
    return name


def test_times_come_back_exactly(db, name):
    network = Network.from_pandas(dated_links(0))
    info = db.load(network, network=name)
    assert (info.earliest_time, info.latest_time) == network.time_span
    pulled = db.network(name)
    assert (pulled.fingerprint(), pulled.referral is pulled.functional) == (network.fingerprint(), True)
    assert db.load(network, network=name, replace=True).outcome == "unchanged"


def test_an_unknown_time_is_no_property_and_saved_results_keep_theirs(db, dated, cypher, cli):
    assert cypher(LINK + "RETURN DISTINCT 'time' IN keys(r)", name=dated, source="d", target="a") == [(False,)]
    assert "2024-01-29 to 2024-01-31" in cli("info", "--network", dated).out
    path = db.query("a", "c", network=dated).paths[0]
    assert [link.time for link in db.path(path.saved_as).path.links] == [TIMES["a", "b"], TIMES["b", "c"]]
    saved = db.path(db.explain("a", "c", network=dated).saved_as)
    assert {each.link.time for each in saved.explanation.links} == {TIMES["a", "b"], TIMES["b", "c"]}


@pytest.mark.parametrize(
    "value", ["datetime()", "date('+999999-01-01')", "'noon'", "[1]", "true", "timestamp()", "NaN"]
)
def test_a_time_property_of_another_kind_is_no_time_and_stays(db, dated, cypher, value):
    cypher(LINK + f"SET r.time = {value}", name=dated, source="a", target="b")
    assert db.query("a", "c", network=dated).paths[0].links[0].time is None
    assert db.set_link("a", "b", network=dated, trust=0.5).links[0].time is None
    assert cypher(LINK + "RETURN count(r.time)", name=dated, source="a", target="b") == [(2,)]


def test_link_set_keeps_the_time_unless_one_is_given(db, dated, cli):
    assert db.set_link("a", "b", network=dated, trust=0.5).links[0].time == TIMES["a", "b"]
    assert db.set_link("a", "c", network=dated, trust=0.5).links[0].time is None
    edit = cli("link", "set", "a", "b", "--time", "2024-02-01", "--network", dated, "--format", "json").json
    assert (edit["changed"], edit["links"][0]["trust"]) == (1, 0.5)
    assert db.set_link("a", "b", network=dated, time=MIDNIGHT + DAY).outcome == "unchanged"
    assert times_of(db.network(dated))["a", "b"] == MIDNIGHT + DAY
    with pytest.raises(InputError, match='time is "now"'):
        db.set_link("a", "b", network=dated, time="now")


def test_the_service_sees_added_times_and_sets_one(db, undated, write):
    with Service() as service:

        def rating():
            ranked = service.call("/api/rank", network=undated, source="a", among="b").json()["ranking"]
            return ranked[0]["direct"]["time"]

        assert rating() is None
        db.load(write(LINKS), network=undated)
        assert rating() == "2024-01-29T00:00:00+00:00"
        for time, expected in (("2024-02-01", "2024-02-01"), (MIDNIGHT, "2024-01-31")):
            service.call("/api/links", "PUT", json={"source": "a", "target": "b", "network": undated, "time": time})
            assert rating().startswith(expected)


def test_the_span_follows_edits(db, undated):
    def span():
        info = db.info(network=undated)
        assert (info.earliest_time, info.latest_time) == db.network(undated).time_span
        return info.earliest_time, info.latest_time

    db.set_link("a", "b", network=undated, time=MIDNIGHT)
    db.set_link("b", "c", network=undated, time=MIDNIGHT + DAY)
    assert span() == (MIDNIGHT, MIDNIGHT + DAY)
    db.set_link("b", "c", network=undated, time=MIDNIGHT - DAY)
    assert span() == (MIDNIGHT - DAY, MIDNIGHT)
    db.delete_link("b", "c", network=undated)
    db.delete_link("a", "b", network=undated)
    assert span() == (None, None)


def test_append_takes_new_times_and_says_when_an_older_row_won(db, dated, write):
    rows = HEADER + "a,b,0.1,\nb,c,0.2,2024-01-01\nd,e,0.3,2024-02-01\ne,f,0.4,2025-01-01\n"
    info = db.load(write(rows), network=dated, append=True)
    assert "older statement: 1." in info.provenance.notes[-1]
    changed = {("b", "c"): MIDNIGHT - 30 * DAY, ("d", "e"): MIDNIGHT + DAY, ("e", "f"): MIDNIGHT + 336 * DAY}
    assert times_of(db.network(dated)) == TIMES | changed
    counts = write("source,target,count,time\nc,d,1,2020-01-01\na,b,1,2024-01-31\nx,y,1,2024-02-01\n")
    info = db.load(counts, network=dated, append=True, at="2024-01-31")
    assert (info.skipped, info.provenance.notes) == ({"later": 1}, [])
    assert times_of(db.network(dated)) == TIMES | changed | {("a", "b"): MIDNIGHT}


def test_at_on_the_command_line_and_in_a_query(db, name, write, cli):
    ran = cli("load", write(HISTORY), "--network", name, "--at", "2024-01-31")
    assert "2 rows after the date of --at" in ran.out
    assert db.network(name).fingerprint() == read(write(HISTORY), at="2024-01-31").fingerprint()
    dates = "[datetime('2024-01-31T01:00+01:00'), date('2024-02-01')]"
    query = f"UNWIND {dates} AS t RETURN 1 AS source, 2 AS target, t AS time"
    assert db.load(cypher=query, at="2024-01-31", dry_run=True).network.latest_time == MIDNIGHT


def test_loading_again_adds_times_and_loses_nothing(db, undated, write, cypher, cli):
    cypher(LINK + "SET r.trust = 0.25, r.remark = 'mine'", name=undated, source="c", target="d")
    cypher(LINK + "SET r.time = 'noon'", name=undated, source="a", target="b")
    path_id = db.query("a", "c", network=undated).paths[0].saved_as

    assert "Added times" in cli("load", write(LINKS), "--network", undated).out
    assert times_of(db.network(undated)) == TIMES | {("a", "b"): None}
    kept = LINK + "RETURN DISTINCT r.trust, r.remark, r.time"
    assert cypher(kept, name=undated, source="c", target="d") == [(0.25, "mine", MIDNIGHT)]
    assert cypher(kept, name=undated, source="a", target="b") == [(0.9, None, "noon")]
    assert db.query("a", "c", network=undated).paths[0].saved_as == path_id
    assert [path.stale for path in db.paths(network=undated)] == [False]
    assert db.load(write(LINKS), network=undated).outcome == "unchanged"
    with pytest.raises(InputError, match="replace=True"):
        db.load(write(LINKS.replace("01-31", "02-01")), network=undated)


def test_adding_times_does_not_bring_back_what_was_deleted_by_hand(db, undated, write, cypher):
    cypher("MATCH (p:Participant {network: $name, name: 'd'}) DETACH DELETE p", name=undated)
    assert db.load(write(LINKS), network=undated).latest_time == TIMES["b", "c"]
    assert list(times_of(db.network(undated))) == [("a", "b"), ("b", "c")]


def test_an_interrupted_adding_of_times_is_not_seen_and_can_be_finished(db, undated, write, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(times, "_publish", interrupt)
        with pytest.raises(KeyboardInterrupt):
            db.load(write(LINKS), network=undated)
    with pytest.raises(InputError, match="Run that load again first"):
        db.set_link("x", "y", network=undated, trust=1, time="2024-01-01")
    assert db.network(undated).latest_time is None
    assert db.load(write(LINKS), network=undated).outcome == "times_added"
    assert db.network(undated).fingerprint() == read(write(LINKS)).fingerprint()


def test_adding_times_keeps_the_learned_model(db, name, cypher):
    links, trained = rated_links(0), "MATCH (:TrustNetwork {name: $name})-[:LEARNED]->(m) RETURN m.trained_at"
    db.load(Network.from_pandas(links), network=name)
    db.infer(1, 2, network=name, metric="learned")
    [before] = cypher(trained, name=name)
    assert db.load(Network.from_pandas(links.assign(time=MIDNIGHT)), network=name).outcome == "times_added"
    db.infer(1, 2, network=name, metric="learned")
    assert cypher(trained, name=name) == [before]
