"""Write an edit of any size in small transactions, so that it is applied whole or not at all.

1. Announce: raise the network's ``next_revision``. From here on no read is confirmed.
2. Store every batch of changes but the first, under a ``TrustEdit`` node.
3. Commit: apply the first batch, and store the receipt and the network's new properties.
4. Apply and delete the stored batches.
5. Publish: set the new properties, with the ``revision``.

After an interruption, `finish` does 4 and 5 if the edit was committed, and otherwise discards it.

Even an edit of one link needs 1 and 5 as transactions of their own, as Neo4j's readers can see part of a commit.
"""

import json
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from trustgraph import progress
from trustgraph.chunks import chunks_of
from trustgraph.errors import DatabaseError
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog, times
from trustgraph.store.connection import Connection, Row, Transaction
from trustgraph.store.errors import NetworkChangedError, RefusedError, UnfinishedError

_CHANGES_A_BATCH = 4_000


class Change(NamedTuple):
    statement: str
    row: Row
    """One of the statement's ``$rows``. It has names, as an element id may be reused before the change is applied."""


class Entry(NamedTuple):
    changes: list[Change]
    properties: Row
    """The network's, afterwards."""
    span: Row | None
    """Of its times; None if it must be read from the links."""


def commit(
    connection: Connection, info: NetworkInfo, entry: Entry, token: str, add_receipt: Callable[[Transaction], None]
) -> None:
    """Steps 1 to 3, if the network is still at ``info``'s revision. ``token`` tells this edit from any other."""
    first, *rest = chunks_of(entry.changes, _CHANGES_A_BATCH)
    ours = {"network": info.network, "version": info.version, "token": token}

    def announce(transaction: Transaction) -> None:
        if catalog.locked(transaction, info) != info:
            raise NetworkChangedError(f'Network "{info.network}" was changed before anything was written.')
        layout = catalog.format_for(entry.properties.get("topics", info.topics))
        transaction.rows("journal_announce", **ours, format=layout + (catalog.IN_BATCHES if rest else 0))

    def update(transaction: Transaction, statement: str, **values: object) -> None:
        catalog.locked(transaction, info)
        if not transaction.row(statement, **ours, **values)["count"]:
            raise NetworkChangedError(f'Another command took this edit of "{info.network}" for an interrupted one.')

    def store(number: int, batch: list[Change]) -> None:
        changes = json.dumps(batch)
        connection.write(lambda transaction: update(transaction, "journal_store", number=number, changes=changes))

    def apply_first(transaction: Transaction) -> None:
        result = json.dumps([entry.properties, entry.span])
        update(transaction, "journal_commit", result=result, dated=entry.span != {})
        _apply(transaction, info, first)
        add_receipt(transaction)

    connection.write(announce)
    try:
        for number, batch in enumerate(rest):
            store(number, batch)
        connection.write(apply_first)
    except RefusedError:
        with suppress(DatabaseError):
            finish(connection, info)
        raise


def finish(connection: Connection, info: NetworkInfo) -> NetworkInfo:
    """Complete or discard the edit that is under way, if any, and return the network as it then is."""
    rows = connection.read_latest(lambda transaction: transaction.rows("journal_size", version=info.version))
    batches = sum(row["batches"] for row in rows)
    with progress.task(f"Writing to {info.network}", batches, shown=batches > 0) as advance:
        try:
            while (now := connection.write(lambda transaction: _step(transaction, info))).editing:
                advance(1)
        except RefusedError as error:
            raise UnfinishedError(
                f"An edit of {info.network} is recorded, but cannot be finished yet. {error} Once that is fixed, the "
                "next question or edit finishes it. Or start afresh with `load --replace`, which undoes all edits."
            ) from error
    return now


def discard(connection: Connection, version: str) -> None:
    """Delete what is left of an edit of a version that is no longer current."""
    while any(row["changes"] for row in connection.change("journal_take", version=version)):
        pass
    connection.change("journal_delete", version=version)


def _step(transaction: Transaction, info: NetworkInfo) -> NetworkInfo:
    info = catalog.locked(transaction, info)
    if not info.editing:
        return info
    # The node may have been deleted by hand.
    [row] = transaction.rows("journal_take", version=info.version) or [{"result": None, "changes": None}]
    if row["changes"]:
        if row["result"]:
            _apply(transaction, info, list(map(Change._make, json.loads(row["changes"]))))
        return info
    properties: Row = {"next_revision": info.revision}
    if row["result"]:
        properties, span = json.loads(row["result"])
        properties |= times.span(transaction, info) if span is None else span
    transaction.rows("journal_delete", version=info.version)
    layout = catalog.format_for(properties.get("topics", info.topics))
    return catalog.updated(transaction, info, properties | {"format": layout})


def _apply(transaction: Transaction, info: NetworkInfo, changes: list[Change]) -> None:
    for statement, group in groupby(changes, lambda change: change.statement):
        transaction.rows(statement, network=info.network, version=info.version, rows=[change.row for change in group])
