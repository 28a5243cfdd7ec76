from types import SimpleNamespace

import pytest

from trustgraph.service import browser
from trustgraph.store.connection import Server


@pytest.mark.parametrize("host", ["a1b2c3d4.databases.neo4j.io", "a1b2c3d4.production-orch-0001.neo4j.io:7687"])
def test_aura_is_opened_in_the_browser_that_neo4j_hosts(host, monkeypatch):
    monkeypatch.delenv("TRUSTGRAPH_BROWSER_URL", raising=False)
    # Only the address is given, as Aura is asked for nothing.
    server = Server(f"neo4j+s://{host}")
    link = browser.link(browser.address(SimpleNamespace(server=server), None), server, "RETURN 1")
    assert link == f"https://browser.neo4j.io/?dbms=neo4j%2Bs://neo4j@{host}&cmd=edit&arg=RETURN%201"


def test_a_server_without_browser_has_no_link():
    assert browser.link("", Server("bolt://127.0.0.1:1"), "RETURN 1") == ""
