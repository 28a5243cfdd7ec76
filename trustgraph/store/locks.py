"""Locks that outlast a transaction. Each is held by an open one, so Neo4j frees it when its holder dies.

A holder whose connection is cut goes on without the lock. So these locks only make commands take turns; what keeps the
data right is the check that each transaction makes under `catalog.locked`.
"""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from trustgraph import progress
from trustgraph.store.connection import Connection

_NOTICE_SECONDS = 2
_PATIENCE_SECONDS = 1.0


def loading(connection: Connection, network: str) -> AbstractContextManager[None]:
    """Be the only one to load or drop this network. Queries and edits go on meanwhile."""
    return _held(connection, network, f"Waiting for another command that is loading or dropping {network}...")


def try_loading(connection: Connection, network: str) -> AbstractContextManager[bool]:
    """Yields whether the lock of `loading` was free. It times out at once, so it guards no long work."""
    return connection.holding("lock", network=network, patience=_PATIENCE_SECONDS)


def revision(connection: Connection, network: str) -> AbstractContextManager[None]:
    """Let nobody else give this network a new revision. Queries go on meanwhile."""
    # No network has a tab in its name.
    return _held(connection, f"{network}\trevision", f"Waiting for another command that is using {network}...")


@contextmanager
def _held(connection: Connection, key: str, waiting: str) -> Iterator[None]:
    notice = threading.Timer(_NOTICE_SECONDS, progress.say, [waiting])
    notice.start()
    try:
        # Threads wait here, and not in Neo4j, where each would take a connection that the holder may need.
        with connection.turns.setdefault(key, threading.Lock()), connection.holding("lock", network=key):
            notice.cancel()
            yield
    finally:
        notice.cancel()
