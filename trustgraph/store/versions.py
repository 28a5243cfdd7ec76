"""Who may rewrite a network, and the removal of versions that are not current.

A version that is being written, or is no longer wanted, has a ``TrustVersion`` node. Whoever holds a network's lock
knows that nobody is writing it, so all its ``TrustVersion`` nodes are leftovers.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from trustgraph import progress
from trustgraph.chunks import chunks_of
from trustgraph.model.network import LINK_VALUES
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog, journal, locks, receipts, schema
from trustgraph.store.connection import Connection, Transaction
from trustgraph.store.errors import RefusedError
from trustgraph.store.saved.remove import move_to_current

_BATCH = 5_000


@contextmanager
def exclusive(connection: Connection, network: str) -> Iterator[None]:
    """Be the only one to load or drop this network, and begin by clearing leftovers."""
    schema.ensure(connection)
    with locks.loading(connection, network):
        clear_leftovers(connection, network)
        yield


def adopt(connection: Connection, info: NetworkInfo) -> None:
    """Give the version to the participants that were added by hand, so that they go with it."""
    values = {"network": info.network, "version": info.version, "limit": _BATCH}
    while connection.change("version_adopt", **values)[0]["count"] == _BATCH:
        pass


def retire(transaction: Transaction, info: NetworkInfo) -> None:
    """Mark the current version for removal."""
    transaction.rows("version_retire", network=info.network, version=info.version)


def with_leftovers(connection: Connection) -> list[str]:
    return [row["network"] for row in connection.read_latest(lambda transaction: transaction.rows("leftovers"))]


def tidy(connection: Connection) -> list[str]:
    """Remove all leftovers, after any load that is under way, and return their networks."""
    # Refuses a newer format.
    connection.read(catalog.networks)
    for network in (networks := with_leftovers(connection)):
        with exclusive(connection, network):
            pass
    return networks


def clear_leftovers(connection: Connection, held: str) -> None:
    """Remove what interrupted work left, of the network whose lock is ``held`` and of any that nobody is loading."""
    for network in with_leftovers(connection):
        if network != held:
            with locks.try_loading(connection, network) as idle:
                # A version once claimed can never be finished, so its removal needs no lock.
                versions = connection.change("leftovers_claim", network=network) if idle else []
        else:
            versions = connection.change("leftovers_claim", network=network)
        for each in versions:
            try:
                remove(connection, network, each["version"], f"Clearing what an earlier command left of {network}")
            except RefusedError as error:
                if network == held:
                    raise
                progress.say(f"That is left for later. {error}")


def remove(connection: Connection, network: str, version: str, description: str) -> None:
    """Delete what we wrote of a version, in batches. What the user has added stays, with whatever holds it.

    Links go first, so that no transaction grows with a hub.
    """
    if not (
        marks := connection.read_latest(lambda transaction: transaction.rows("leftovers_version", version=version))
    ):
        return
    if marks[0]["retired"]:
        move_to_current(connection, network)
    journal.discard(connection, version)
    receipts.delete(connection, version)

    nodes = connection.fetch("leftovers_nodes", network=network, version=version)
    batches = list(chunks_of((row["id"] for row in nodes), _BATCH))
    topical = marks[0]["topical"]
    values = [*LINK_VALUES, *(["topic"] if topical else [])]
    ours = {"version": version, "values": values, "dated": marks[0]["dated"], "limit": _BATCH}
    properties, kept = (
        ["network", "name", "role", "version", *(["label", "aliases"] if marks[0]["labelled"] else [])],
        0,
    )
    with progress.task(description, len(nodes) + sum(row["links"] for row in nodes)) as advance:
        for ids in batches:
            while count := connection.change("leftovers_delete_links", ids=ids, **ours)[0]["count"]:
                advance(count)
        for ids in batches:
            [deleted] = connection.change(
                "leftovers_delete_nodes", ids=ids, version=version, properties=properties, topical=topical
            )
            if detached := deleted["kept"]:
                connection.change("leftovers_release", ids=detached)
                kept += len(detached)
            advance(len(ids))
    connection.change("leftovers_done", version=version)
    if kept:
        progress.say(
            "Participants with labels, properties or relationships of your own stay outside the network, as "
            f"DetachedParticipant nodes: {kept:,}."
        )
