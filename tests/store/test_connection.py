import pytest

import trustgraph
from tests.support import closed_port
from trustgraph import DatabaseError, InputError


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_both_schemes_reach_the_server(db, name, scheme):
    server = db.choice.server
    uri = scheme + server.uri.removeprefix("bolt").removeprefix("neo4j")
    with trustgraph.connect(uri, username=server.username, password=server.password, database=server.database) as other:
        other.load("example", network=name)
        assert other.query("A", "M", network=name).paths[0].nodes == ["A", "E", "F", "M"]


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_an_unreachable_server_is_named(scheme):
    uri = f"{scheme}://127.0.0.1:{closed_port()}"
    with pytest.raises(DatabaseError, match=f"Cannot reach Neo4j at {uri}"):
        trustgraph.connect(uri)


def test_an_unknown_database_is_named(db):
    server = db.choice.server
    with pytest.raises(DatabaseError, match='no database "nowhere"'):
        trustgraph.connect(
            server.uri, username=server.username, password=server.password, database="nowhere"
        ).networks()


@pytest.mark.parametrize("uri", ["http://127.0.0.1:7474", "127.0.0.1:7687", "bolt://", "bolt://127.0.0.1:port"])
def test_an_address_that_is_not_bolt_is_bad_input(uri):
    with pytest.raises(InputError, match="not a Bolt address"):
        trustgraph.connect(uri)


def test_a_password_in_the_address_is_refused_and_not_repeated():
    with pytest.raises(InputError, match="Use NEO4J_USERNAME") as raised:
        trustgraph.connect("bolt://neo4j:hunter2@127.0.0.1")
    assert "hunter2" not in str(raised.value)
