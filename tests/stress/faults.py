"""The faults, and how one is aimed at a call."""

import re
import threading
from itertools import count
from typing import NamedTuple

from tests.stress.history import Fault
from tests.support import kill_server

_WRITING = re.compile(rb"\b(CREATE|MERGE|SET|DELETE)\s")


class Kind(NamedTuple):
    action: str
    moment: str
    """``before`` or ``after`` one of the call's commits that write, or ``random``."""

    def __str__(self):
        return f"{self.action} {'at random' if self.moment == 'random' else f'{self.moment} a commit'}"


MOMENTS = ("before", "after", "random")
CUTS = [Kind("cut", moment) for moment in MOMENTS]
CLIENT_KILLS = [Kind("kill client", moment) for moment in MOMENTS]
SERVER_KILL = Kind("kill Neo4j", "random")
OUTAGE = Kind("outage", "after")
"""A cut that lasts until trustgraph stops retrying, so that it cannot learn the outcome."""


class Injector:
    def __init__(self, server, clients, history, clock):
        self._server, self._clients, self._history, self._clock = server, clients, history, clock
        self._restarting = threading.Lock()
        self.outages = 0
        """How often a client has been without Neo4j for long, by an outage or a kill."""
        self._sizes = {}
        """The commits and seconds of the last undisturbed call, by client and operation, and by operation alone."""

    def call(self, client, operation, write, kind, position):
        """Make a call, with a fault of some ``kind`` or None, at a ``position`` from 0 to 1 of its usual length.

        Returns the call, and whether the fault happened: the call may end before its moment comes.
        """
        client.prepare()
        usual_commits, usual_seconds = self._sizes.get((client.name, operation)) or self._sizes.get(operation, (1, 0))
        commits, struck = count(), []

        def on_commit(sent):
            if not _WRITING.search(sent):
                return None
            if next(commits) != int(position * usual_commits) or not kind or kind.moment == "random":
                return None
            strike()
            return kind.moment

        def strike():
            struck.append(Fault(str(kind), None if kind == SERVER_KILL else client.name, self._clock()))
            self._history.faults.append(struck[0])
            self._strike(kind, client)

        client.proxy.on_commit = on_commit
        timer = threading.Timer(position * min(usual_seconds, 2), strike)
        if kind and kind.moment == "random":
            timer.start()
        try:
            call = client.call(operation, write)
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
            client.proxy.on_commit = lambda sent: None

        if struck:
            if kind == OUTAGE:
                with self._restarting:
                    self.outages += 1
                    client.proxy.down = False
            struck[0].ended = self._clock()
        elif not call.failed and not self._history.faults_during(call):
            size = max(next(commits), 1), call.ended - call.began
            self._sizes[client.name, operation] = self._sizes[operation] = size
        return call, bool(struck)

    def _strike(self, kind, client):
        if kind == SERVER_KILL:
            self._restart_server()
        elif kind == OUTAGE:
            client.proxy.down = True
        elif kind.action == "kill client":
            client.kill()
        elif kind.moment == "random":
            client.proxy.cut_all()

    def _restart_server(self):
        with self._restarting:
            kill_server(self._server)
            self.outages += 1
            # Another program may take the port, and must get none of our traffic.
            for client in self._clients:
                client.proxy.down = True
            endpoint = self._server.start(announce=False)
            for client in self._clients:
                client.connect(endpoint)
