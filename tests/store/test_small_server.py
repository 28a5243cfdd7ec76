"""A private server of its own: first with little memory for a transaction, and then read-only."""

import pandas as pd
import pytest

import trustgraph
from tests.support import kill_server, random_links
from trustgraph import DatabaseError, Network
from trustgraph.localdb import PrivateServer
from trustgraph.store import catalog, journal, subgraph

MEMORY = "db.memory.transaction.max=32m\n"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    yield folder
    kill_server(PrivateServer(folder))


@pytest.fixture
def server(home, monkeypatch):
    monkeypatch.setenv("TRUSTGRAPH_HOME", str(home))
    monkeypatch.delenv("NEO4J_URI", raising=False)
    return PrivateServer()


def configure(server, settings):
    server.stop()
    (server.folder / "conf").mkdir(parents=True, exist_ok=True)
    (server.folder / "conf" / "extra.conf").write_text(settings)


def test_no_transaction_grows_with_the_saved_paths_or_an_append(server, cli, monkeypatch):
    configure(server, MEMORY)
    chain = pd.DataFrame({"source": range(400), "target": range(1, 401), "trust": 0.99})
    pairs = [(source, source + hops) for source in range(390) for hops in range(1, 7)]
    appended = Network.from_pandas(random_links(1, 1000, 15_000))
    with trustgraph.connect() as db:
        db.load(Network.from_pandas(chain), network="shop")
        saved = {row.answer.paths[0].saved_as for row in db.batch(pairs, save=True, workers=1)}
        db.load(Network.from_pandas(chain.head(300)), network="shop", replace=True)
        assert {path.path_id for path in db.paths()} == saved
        assert len(saved) == len(pairs)
        assert db.paths(limit=3, offset=2) == db.paths(offset=2)[:3]

        links = db.load(appended, network="shop", append=True).links
        in_one_statement = db.network("shop")
        assert links == in_one_statement.link_count >= appended.link_count
        with monkeypatch.context() as patch:
            patch.setattr(subgraph, "_LINKS_A_STATEMENT", 2000)
            patch.setattr(catalog, "PARTICIPANTS_A_STATEMENT", 250)
            assert db.network("shop").fingerprint() == in_one_statement.fingerprint()

        with monkeypatch.context() as patch:
            patch.setattr(journal, "_CHANGES_A_BATCH", 10**6)
            patch.setattr("trustgraph.store.connection._RETRY_SECONDS", 0)
            with pytest.raises(DatabaseError, match=r"too little memory.*server\.memory\.heap\.max_size"):
                db.load(appended, network=db.load("example").network, append=True)
        assert db.info(network="example").revision == 1

        assert set(cli("paths", "delete", "--all", "--format", "json").json["deleted"]) == saved
        db.drop("shop")
        [left] = db._connection.foreign_rows("MATCH (p {network: 'shop'}) RETURN count(p) AS count")
        assert left == {"count": 0}


def test_a_read_only_database_answers_and_says_that_nothing_was_saved(server, cli, write):
    with trustgraph.connect() as db:
        db.load("example")
        saved_as = db.query("A", "F").paths[0].saved_as
    configure(server, "server.databases.default_to_read_only=true\n")
    for command in ("query", "ask", "explain"):
        ran = cli(command, "A", "M")
        assert ran.code == 0
        assert "This was not saved: the database is read-only" in ran.out
    answer = cli("query", "A", "M", "--format", "json").json
    assert (answer["paths"][0]["saved_as"], answer["warnings"][-1]["kind"]) == (None, "not_saved")
    batch = cli("batch", write("source,target\nA,M\nA,F\n"), "--save", "--workers", 1)
    assert (batch.code, batch.out.count("This was not saved")) == (0, 2)
    assert [path["path_id"] for path in cli("paths", "list", "--format", "json").json] == [saved_as]
    for command in (("link", "set", "A", "M", "--trust", 1), ("drop", "example"), ("paths", "delete", "--all")):
        ran = cli(*command)
        assert ran.code == 3
        assert "is read-only" in ran.err
        assert "unknown" not in ran.err
