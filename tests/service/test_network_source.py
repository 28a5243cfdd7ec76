"""The copies that a long-lived process keeps, on a real Neo4j."""

import pytest

from tests.support import wait_until
from trustgraph import InputError, Query
from trustgraph.service import network_source
from trustgraph.store.subgraph import LinkFilter


def test_a_request_from_before_an_edit_takes_the_newer_copy(db, example):
    resident, before = network_source.CachedSource(db._connection, budget=1e9, refresh=600), db.info(network=example)
    db.set_link("A", "M", network=example, trust=0.5)
    newer = resident.whole(db.info(network=example)).network
    assert newer.link_count == before.links + 1
    assert resident.whole(before) == network_source.Pulled(newer, True, 0, 2)
    assert resident.whole(db.info(network=example)) == network_source.Pulled(newer, True, 0, 2)


def test_a_pull_that_takes_too_long_is_given_up(db, example, monkeypatch):
    monkeypatch.setattr(network_source, "_SECONDS_A_PULL", 1e-9)
    resident = network_source.CachedSource(db._connection, budget=0, refresh=600)
    with pytest.raises(InputError, match="Lower max_hops"):
        resident.between(db.info(network=example), Query("A", "M"), LinkFilter())


def test_a_copy_is_pulled_again_only_if_the_database_has_changed(db, example, cypher, monkeypatch):
    pulls, pull = [], network_source.whole
    monkeypatch.setattr(network_source, "whole", lambda *arguments: pulls.append(1) or pull(*arguments))
    resident, info = network_source.CachedSource(db._connection, budget=1e9, refresh=0), db.info(network=example)

    def trusts():
        wait_until(lambda: not resident._coming)
        return set(resident.whole(info).network.referral.trust)

    assert trusts() == trusts() == trusts()
    assert len(pulls) == 1
    cypher("MATCH ({network: $n})-[r:REFERRAL]->() SET r.trust = 0.25", n=example)
    assert trusts() == {0.25}
