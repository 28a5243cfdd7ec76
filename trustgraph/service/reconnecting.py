"""A database for a process that outlives faults: when Neo4j goes away, it says so and waits for it."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

from trustgraph import progress
from trustgraph.errors import DatabaseError, TrustGraphError
from trustgraph.service import servers
from trustgraph.service.database import Database
from trustgraph.service.network_source import CachedSource

AWAY = "Neo4j does not answer. The service is waiting for it; try again shortly."

_PAUSE_SECONDS = 1.0


class ReconnectingDatabase:
    def __init__(self, *, memory: float, refresh: float) -> None:
        """``memory`` is in bytes, and ``refresh`` in seconds; see `CachedSource`."""
        self._named, self._network_source = (
            servers.named_server(),
            partial(CachedSource, budget=memory, refresh=refresh),
        )
        self._database, self._recovering, self._closed = self._connect(), threading.Lock(), False
        self._tried_at = time.monotonic()

    @contextmanager
    def use(self) -> Iterator[Database]:
        if not self.seems_up():
            raise DatabaseError(AWAY)
        try:
            yield self._database
        except DatabaseError:
            self.answers()
            raise

    def seems_up(self) -> bool:
        """Like `answers`, but Neo4j is tried at most once a second."""
        if time.monotonic() - self._tried_at > _PAUSE_SECONDS:
            return self.answers()
        return not self._recovering.locked()

    def answers(self) -> bool:
        """Whether Neo4j does. If not, recovery begins: the private one is started again, and any other waited for."""
        if self._recovering.locked():
            return False
        self._tried_at = time.monotonic()
        if self._database.answers():
            return True
        if not self._closed and self._recovering.acquire(blocking=False):
            threading.Thread(target=self._recover, daemon=True).start()
        return False

    def close(self) -> None:
        self._closed = True
        self._database.close()

    def _connect(self) -> Database:
        return Database(servers.choose(self._named), self._network_source)

    def _recover(self) -> None:
        progress.say("Neo4j does not answer.")
        try:
            while not self._closed:
                with suppress(TrustGraphError):
                    # The private server may come back on other ports. The old driver is left to requests under way.
                    if servers.choose(self._named).server != self._database.choice.server:
                        self._database = self._connect()
                    if self._database.answers():
                        return progress.say("Neo4j answers again.")
                time.sleep(_PAUSE_SECONDS)
        finally:
            self._recovering.release()
