"""Delete saved paths, or move them to a network's new version, a batch to a transaction."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from trustgraph import progress
from trustgraph.chunks import chunks_of
from trustgraph.model.records import SavedPath
from trustgraph.store import catalog
from trustgraph.store.connection import Connection, Transaction
from trustgraph.store.saved.write import with_ids

_PATHS_A_BATCH = 250
_RELATIONSHIPS_A_BATCH = 1_000
_NODES_A_BATCH = 10_000


def delete(connection: Connection, paths: Sequence[SavedPath]) -> None:
    """After an interruption, each path is whole or gone."""
    for network, own in groupby(sorted(paths, key=lambda path: path.network), lambda path: path.network):
        for ids in chunks_of((path.path_id for path in own), _PATHS_A_BATCH):
            _change_locked(connection, network, "saved_delete", ids=ids)
        _delete_former_participants(connection, network)


def move_to_current(connection: Connection, network: str) -> None:
    """Attach a network's saved relationships to its current version, or delete them if it has been dropped.

    They are listed and shown wherever they are attached, so this may be interrupted, and run again.
    """

    def move(ids: list[str], transaction: Transaction) -> None:
        locked = catalog.lock(transaction, network)
        rows = transaction.rows("saved_ends", network=network, ids=ids)
        if locked:
            rows = with_ids(transaction, locked, rows)
        transaction.rows("saved_move", rows=rows if locked else [{"id": row["id"]} for row in rows])

    found = connection.read_latest(lambda transaction: transaction.rows("saved_relationships", network=network))
    batches = list(chunks_of((row["id"] for row in found), _RELATIONSHIPS_A_BATCH))
    with progress.task(f"Going through the saved paths of {network}", len(batches), shown=len(batches) > 1) as advance:
        for ids in batches:
            connection.write(partial(move, ids))
            advance(1)
    _delete_former_participants(connection, network)


def _delete_former_participants(connection: Connection, network: str) -> None:
    while _change_locked(connection, network, "former_delete", limit=_NODES_A_BATCH) == _NODES_A_BATCH:
        pass


def _change_locked(connection: Connection, network: str, statement: str, **parameters: object) -> int:
    def work(transaction: Transaction) -> int:
        transaction.rows("network_lock", network=network)
        return int(transaction.row(statement, network=network, **parameters)["count"])

    return connection.write(work)
