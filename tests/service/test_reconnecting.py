"""A long-lived process, with a relay between it and a real Neo4j."""

import socket
import threading
import time
from contextlib import closing, suppress
from urllib.parse import urlsplit

import pytest

from tests.support import wait_until
from trustgraph import DatabaseError
from trustgraph.service import reconnecting


class Relay:
    def __init__(self, address):
        self.open, self._address, self._passing = True, address, set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        """As a firewall forgets an idle connection: neither end is told until it sends."""
        self._passing.clear()

    def close(self):
        with self._listener, suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while near := self._listener.accept()[0]:
                if not self.open:
                    near.close()
                    continue
                far = socket.create_connection(self._address)
                self._passing |= {near, far}
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._copy, args=ends, daemon=True).start()

    def _copy(self, source, target):
        with source, suppress(OSError):
            while (chunk := source.recv(1 << 16)) and source in self._passing:
                target.sendall(chunk)
            target.shutdown(socket.SHUT_RDWR)


def test_a_cut_connection_costs_no_request_and_the_first_one_notices_an_outage(db, example, monkeypatch):
    server, address = db.choice.server, urlsplit(db.choice.server.uri)
    monkeypatch.setattr(reconnecting, "_PAUSE_SECONDS", 0.05)
    with closing(Relay((address.hostname, address.port or 7687))) as relay:
        scheme = address.scheme.replace("neo4j", "bolt").replace("+ssc", "+s").replace("+s", "+ssc")
        monkeypatch.setenv("NEO4J_URI", f"{scheme}://127.0.0.1:{relay.port}")
        monkeypatch.setenv("NEO4J_PASSWORD", server.password or "")

        def links_after_a_cut():
            relay.cut()
            time.sleep(0.1)
            with service.use() as database:
                return database.info(network=example).links

        with closing(reconnecting.ReconnectingDatabase(memory=0, refresh=60)) as service:
            assert links_after_a_cut() == 25
            relay.open = False
            with pytest.raises(DatabaseError, match="The service is waiting for it"):
                links_after_a_cut()
            relay.open = True
            wait_until(service.answers)
            assert links_after_a_cut() == 25
