"""The tests' private server gives a transaction little memory; see conftest.py."""

import pandas as pd
import pytest

import trustgraph
from tests.support import random_links
from trustgraph import DatabaseError, Network
from trustgraph.store import catalog, journal, subgraph

APPENDED = Network.from_pandas(random_links(1, 1000, 15_000))


def test_no_transaction_grows_with_the_saved_paths(db, name, cli, cypher):
    chain = pd.DataFrame({"source": range(400), "target": range(1, 401), "trust": 0.99})
    pairs = [(source, source + hops) for source in range(300) for hops in range(3, 7)]
    db.load(Network.from_pandas(chain), network=name)
    saved = {row.answer.paths[0].saved_as for row in db.batch(pairs, network=name, save=True, workers=1)}
    db.load(Network.from_pandas(chain.head(250)), network=name, replace=True)
    listed = db.paths(network=name)
    assert {path.path_id for path in listed} == saved
    assert len(saved) == len(pairs)
    assert db.paths(network=name, limit=3, offset=2) == listed[2:5]
    assert db.paths(network=name, offset=len(pairs) - 2) == listed[-2:]
    assert len(db.delete_paths(*listed[:300])) == 300
    db.drop(name)
    assert cypher("MATCH (p {network: $n}) RETURN count(p)", n=name) == [(0,)]


def test_no_transaction_grows_with_an_append_and_no_statement_with_a_pull(db, example, monkeypatch):
    links = db.load(APPENDED, network=example, append=True).links
    in_one_statement = db.network(example)
    assert links == in_one_statement.link_count == APPENDED.link_count + 25
    monkeypatch.setattr(subgraph, "_LINKS_A_STATEMENT", 2000)
    monkeypatch.setattr(subgraph, "_MOST_LINKS", 500)
    monkeypatch.setattr(catalog, "PARTICIPANTS_A_STATEMENT", 250)
    assert db.network(example).fingerprint() == in_one_statement.fingerprint()
    for options in ({"weights": (0, 0, 1)}, {"algo": "h-ostp"}):
        expected = trustgraph.solve(in_one_statement, 1, 2, **options).paths
        assert db.query(1, 2, network=example, save=False, **options).paths == expected


def test_a_lack_of_memory_is_named_with_its_remedy(db, example, monkeypatch):
    if not db.choice.private:
        pytest.skip("needs the private server's limit on memory")
    monkeypatch.setattr(journal, "_CHANGES_A_BATCH", 10**6)
    monkeypatch.setattr("trustgraph.store.connection._RETRY_SECONDS", 0)
    with trustgraph.connect() as hasty, pytest.raises(DatabaseError, match=r"too little memory.*heap\.max_size"):
        hasty.load(APPENDED, network=example, append=True)
    assert db.network(example).link_count == 25
