"""Write a network so that it becomes visible whole or not at all, and drop one."""

import secrets
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from trustgraph import progress
from trustgraph.errors import DatabaseError, InputError
from trustgraph.model.network import LINK_VALUES, Links, Network
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import known
from trustgraph.store import catalog, pull, saved, times, versions
from trustgraph.store.connection import Connection, Transaction

_NODES_A_BATCH = 10_000
_LINKS_A_BATCH = 2_500
_THREADS = 2


def load(connection: Connection, network: Network, try_pair: list[str], *, may_replace: bool) -> NetworkInfo:
    """Write the network in batches under a new version, and switch to that in one transaction."""
    name, fingerprint = network.name, network.fingerprint()
    # Refuses a newer format before even the schema is touched.
    _current(connection, name)
    with versions.exclusive(connection, name):
        versions.clear_leftovers(connection, name)
        old = _current(connection, name)
        if old and _same_links(old, network, fingerprint) and not (may_replace and _edited(connection, old)):
            if old.fingerprint != fingerprint:
                return replace(times.add(connection, old, network), outcome="times_added")
            # These say why times were not read, which the stored ones may not.
            notes = list(dict.fromkeys([*old.provenance.notes, *network.provenance.notes]))
            return replace(old, provenance=replace(old.provenance, notes=notes), outcome="unchanged")
        if old and not may_replace:
            raise InputError(
                f'Network "{name}" is already loaded, with other content ({old.links:,} links from '
                f"{old.provenance.origin}). Add --replace to replace it, or --network NAME to keep both."
            )
        if not old and connection.fetch("load_foreign", network=name)[0]["count"]:
            raise InputError(
                f'The database has Participant nodes with network "{name}" that trustgraph did not write. '
                "Choose another name with --network."
            )

        new = _describe(network, try_pair, fingerprint)
        _write(connection, network, new.version)
        new = connection.write(lambda transaction: _switch(transaction, old, new))
        if old:
            versions.remove(connection, name, old.version, f"Removing the previous {name}")
    return replace(new, outcome="replaced" if old else "created")


def drop(connection: Connection, name: str) -> None:
    """Remove a network and its saved paths. It vanishes at once; the deleting follows in batches."""

    def unlist(transaction: Transaction, info: NetworkInfo) -> None:
        versions.retire(transaction, info)
        transaction.rows("network_delete", network=name)

    with versions.exclusive(connection, name):
        versions.clear_leftovers(connection, name)
        if info := _current(connection, name):
            connection.write(lambda transaction: unlist(transaction, info))
            versions.remove(connection, name, info.version, f"Removing {name}")


def _current(connection: Connection, name: str) -> NetworkInfo | None:
    # Read where writes go: in a cluster another member may not yet know of the load that we waited for.
    return next((info for info in connection.write(catalog.networks) if info.network == name), None)


def _same_links(old: NetworkInfo, network: Network, fingerprint: str) -> bool:
    """Whether this network is what was loaded, with its times or without any."""
    return old.fingerprint == fingerprint or old.fingerprint == network.fingerprint(with_times=False)


def _edited(connection: Connection, info: NetworkInfo) -> bool:
    """Whether someone has changed the network in Neo4j since it was loaded."""
    try:
        return connection.read(lambda transaction: pull.whole(transaction, info)).fingerprint() != info.fingerprint
    except InputError:
        return True


def _describe(network: Network, try_pair: list[str], fingerprint: str) -> NetworkInfo:
    return NetworkInfo(
        network=network.name,
        participants=len(network.names),
        **network.counts()._asdict(),
        provenance=network.provenance,
        try_pair=try_pair,
        fingerprint=fingerprint,
        version=secrets.token_hex(6),
        revision=1,
        format=catalog.FORMAT,
        earliest_time=network.time_span[0],
        latest_time=network.latest_time,
    )


def _write(connection: Connection, network: Network, version: str) -> None:
    connection.change("load_begin", network=network.name, version=version)
    batches = list(_link_batches(network))
    ids: list[str] = []

    def write_links(batch: tuple[str, Links]) -> int:
        statement, links = batch
        ends, position = np.unique([links.source, links.target], return_inverse=True)
        source, target = position.reshape(2, -1).tolist()
        values = {name: getattr(links, name).tolist() for name in LINK_VALUES}
        values["time"] = [] if network.latest_time is None else list(map(known, links.time.tolist()))
        rows = connection.change(
            statement, version=version, ids=[ids[end] for end in ends.tolist()], source=source, target=target, **values
        )
        _require(rows[0]["count"] == len(source), network.name)
        return len(source)

    total = len(network.names) + sum(len(links.source) for _, links in batches)
    with progress.task(f"Writing {network.name} to Neo4j", total) as advance:
        for first in range(0, len(network.names), _NODES_A_BATCH):
            part = slice(first, first + _NODES_A_BATCH)
            names, roles = list(network.names[part]), network.role[part].tolist()
            rows = connection.change("load_participants", network=network.name, version=version, name=names, role=roles)
            _require(len(rows[0]["ids"]) == len(names), network.name)
            ids += rows[0]["ids"]
            advance(len(names))
        pool = ThreadPoolExecutor(_THREADS)
        try:
            for count in pool.map(write_links, batches):
                advance(count)
        finally:
            pool.shutdown(cancel_futures=True)


def _link_batches(network: Network) -> Iterator[tuple[str, Links]]:
    for kind, links in network.by_kind().items():
        for first in range(0, len(links.source), _LINKS_A_BATCH):
            yield f"load_{kind}", links.take(slice(first, first + _LINKS_A_BATCH))


def _switch(transaction: Transaction, old: NetworkInfo | None, new: NetworkInfo) -> NetworkInfo:
    kept = []
    if old:
        # A link may have been edited meanwhile.
        new = replace(new, revision=catalog.locked(transaction, old).revision + 1)
        kept = versions.retire(transaction, old)
    rows = transaction.rows("load_switch", properties=catalog.to_properties(new))
    _require(bool(rows), new.network)
    saved.attach(transaction, new, kept)
    return catalog.from_properties(rows[0]["network"])


def _require(still_ours: bool, name: str) -> None:
    if not still_ours:
        raise DatabaseError(
            f"This load of {name} lost its connection, and another command cleared it away. Load again."
        )
