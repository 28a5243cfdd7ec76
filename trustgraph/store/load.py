"""Write a network so that it becomes visible whole or not at all, and drop one."""

import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from trustgraph import progress
from trustgraph.errors import DatabaseError, InputError
from trustgraph.model import derivations
from trustgraph.model.network import KINDS, LINK_VALUES, Links, Network
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import known
from trustgraph.model.topics import role_key
from trustgraph.store import catalog, labels, locks, receipts, revisions, times, versions
from trustgraph.store.connection import Connection, Row, Transaction
from trustgraph.store.edit import EDITED
from trustgraph.store.errors import NetworkChangedError
from trustgraph.store.whole_network import whole

Defer = Callable[[], None]
"""Has someone else run `versions.tidy`."""

_NODES_A_BATCH = 10_000
_LINKS_A_BATCH = 2_500
_THREADS = 2
_FEW_LINKS = 20_000
"""So many are pulled or deleted in about a second."""
_ADDED_LATER = ("calibration", "calibration_serves_until")
"""Our properties of a ``TrustNetwork`` node beside those of `NetworkInfo`. Any others are the user's."""


def load(
    connection: Connection, network: Network, try_pair: list[str], *, may_replace: bool, defer: Defer | None = None
) -> NetworkInfo:
    """Write the network in batches under a new version, and switch to that in one transaction."""
    name, fingerprint = network.name, network.fingerprint()
    # Refuses a newer format before even the schema is touched.
    revisions.current(connection, name)
    with versions.exclusive(connection, name):
        old = revisions.current(connection, name)
        if old and old.editing and not may_replace:
            with revisions.unchanging(connection, name) as old:
                pass
        if old and _same_links(old, network, fingerprint) and not (may_replace and _edited(connection, old)):
            may_be_forged = derivations.is_unchecked(old.provenance) and derivations.is_signed(network.provenance)
            old = _with_provenance(connection, old, network, unedited=may_replace)
            if old.fingerprint != fingerprint:
                with revisions.unchanging(connection, name):
                    old = replace(times.add(connection, old, network), outcome="times_added")
            else:
                # These say why times were not read, which the stored ones may not.
                notes = list(dict.fromkeys([*old.provenance.notes, *network.provenance.notes]))
                old = replace(old, provenance=replace(old.provenance, notes=notes), outcome="unchanged")
            removed = dict.fromkeys(network.names if may_replace or may_be_forged else ())
            return labels.write(connection, old, removed | dict(network.labels), network.aliases)
        if old and not may_replace:
            raise InputError(_already_loaded(old, edited=_edited(connection, old)))
        if not old and connection.fetch("load_foreign", network=name)[0]["count"]:
            raise InputError(
                f'The database has Participant nodes with network "{name}" that trustgraph did not write. '
                "Choose another name with --network."
            )

        new = _describe(network, try_pair, fingerprint)
        _write(connection, network, new.version)
        if old:
            versions.adopt(connection, old)
        with locks.revision(connection, name):
            new = connection.write(lambda transaction: _switch(transaction, old, new))
        with _tidying():
            receipts.delete(connection, new.version, "batch/")
            if old:
                _remove(connection, old, f"the previous {name}", defer)
    return replace(new, outcome="replaced" if old else "created")


def drop(connection: Connection, name: str, defer: Defer | None = None) -> None:
    """Remove a network and its saved paths. It vanishes at once; the deleting follows in batches."""

    def unlist(transaction: Transaction, info: NetworkInfo) -> None:
        if (now := catalog.lock(transaction, name)) and now.version == info.version:
            versions.retire(transaction, info)
            ours = [*catalog.to_properties(info), *_ADDED_LATER]
            if transaction.row("network_delete", network=name, ours=ours)["theirs"]:
                progress.say(f"The TrustNetwork node of {name} has additions of yours, and stays as a DetachedNetwork.")

    with versions.exclusive(connection, name):
        if info := revisions.current(connection, name):
            versions.adopt(connection, info)
            with locks.revision(connection, name):
                connection.write(lambda transaction: unlist(transaction, info))
            with _tidying():
                _remove(connection, info, name, defer)


def _remove(connection: Connection, old: NetworkInfo, what: str, defer: Defer | None) -> None:
    if defer and old.links > _FEW_LINKS:
        defer()
        progress.say(
            f"Deleting {what} in the background; --wait does it here. Whatever you added to its participants or links "
            "stays, on DetachedParticipant nodes."
        )
    else:
        versions.remove(connection, old.network, old.version, f"Removing {what}")


@contextmanager
def _tidying() -> Iterator[None]:
    """The change has been made, so a fault from here on must not be reported as its failure."""
    try:
        yield
    except DatabaseError as error:
        progress.say(f"That is done, but what it left will be cleared only by the next load or drop. {error.args[0]}")


def _already_loaded(old: NetworkInfo, *, edited: bool) -> str:
    edits = " It has been edited since, and --replace undoes the edits; `trustgraph export` can keep a copy first."
    return (
        f'Network "{old.network}" is already loaded, with other content ({old.links:,} links from '
        f"{old.provenance.origin}).{edits if edited else ''} "
        "Add --replace to replace it, or --network NAME to keep both."
    )


def _same_links(old: NetworkInfo, network: Network, fingerprint: str) -> bool:
    """Whether this network is what was loaded, with its times or without any."""
    return old.fingerprint == fingerprint or (
        not network.layers and old.fingerprint == network.fingerprint(with_times=False)
    )


def _with_provenance(connection: Connection, old: NetworkInfo, network: Network, *, unedited: bool) -> NetworkInfo:
    """Store what a load of signed statements read, skipped and checked, although it changes no link.

    A checked load says nothing of edited links, so it is not recorded if there are any. ``unedited`` means that the
    caller has looked for those.
    """
    new = network.provenance
    if not derivations.is_signed(new) or new == old.provenance:
        return old
    if not (unedited or derivations.is_unchecked(new)) and _edited(connection, old):
        return old
    properties = catalog.provenance_properties(new)
    return connection.write(lambda work: catalog.updated(work, catalog.locked(work, old), properties))


def _edited(connection: Connection, info: NetworkInfo) -> bool:
    """Whether someone has changed the network since it was loaded, through trustgraph or by hand."""
    if info.fingerprint == EDITED:
        return True
    try:
        with progress.task(f"Looking for edits in {info.network}", shown=info.links > _FEW_LINKS):
            return whole(connection, info).fingerprint() != info.fingerprint
    except (InputError, NetworkChangedError):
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
        format=catalog.format_for(network.topics),
        topics=list(network.topics),
        earliest_time=network.time_span[0],
        latest_time=network.latest_time,
        labelled=bool(network.labels),
    )


def _write(connection: Connection, network: Network, version: str) -> None:
    ours = {"network": network.name, "version": version}
    connection.change("load_begin", **ours)
    batches = list(_link_batches(network))
    ids: list[str] = []
    general, in_topics = _roles(network)

    def write_participants(part: slice, transaction: Transaction) -> list[str]:
        names, roles = list(network.names[part]), general[part]
        if receipts.first_time(transaction, version, f"batch/participants/{part.start}"):
            values: Row = {"name": names, "role": roles, "topic_roles": in_topics[part]}
            values["label"] = list(map(network.labels.get, names)) if network.labels else []
            values["aliases"] = list(map(network.aliases.get, names)) if network.aliases else []
            found = dict(transaction.row("load_participants", **ours, **values)["created"])
        else:
            found = dict(transaction.row("load_participants_again", **ours, name=names)["created"])
        _require(len(found) == len(names), network.name)
        return [found[name] for name in names]

    def write_links(number: int) -> int:
        statement, links, topics = batches[number]
        ends, position = np.unique([links.source, links.target], return_inverse=True)
        source, target = position.reshape(2, -1).tolist()
        values = {name: getattr(links, name).tolist() for name in LINK_VALUES}
        values["time"] = [] if network.latest_time is None else list(map(known, links.time.tolist()))
        values |= {"ids": [ids[end] for end in ends.tolist()], "source": source, "target": target, "topics": topics}

        def write(transaction: Transaction) -> None:
            if receipts.first_time(transaction, version, f"batch/links/{number}"):
                _require(transaction.row(statement, version=version, **values)["count"] == len(source), network.name)

        connection.write(write)
        return len(source)

    total = len(network.names) + sum(len(links.source) for _, links, _ in batches)
    with progress.task(f"Writing {network.name} to Neo4j", total) as advance:
        for part in _participant_batches(network):
            created = connection.write(partial(write_participants, part))
            ids += created
            advance(len(created))
        pool = ThreadPoolExecutor(_THREADS)
        try:
            for count in pool.map(write_links, range(len(batches))):
                advance(count)
        finally:
            pool.shutdown(cancel_futures=True)


def _roles(network: Network) -> tuple[list[float | None], list[Row]]:
    """Each participant's general role, and, if there are topics, their properties for those."""
    general: list[float | None] = [None] * len(network.names)
    in_topics: list[Row] = [{} for _ in network.names] if network.layers else []
    for topic, layer in network.by_topic().items():
        for node, role in zip(layer.nodes.tolist(), layer.role.tolist(), strict=True):
            if topic:
                in_topics[node][role_key(topic)] = role
            else:
                general[node] = role
    return general, in_topics


def _participant_batches(network: Network) -> list[slice]:
    """A transaction's memory grows with its properties, so a role in a topic counts as a participant."""
    sizes = np.ones(len(network.names), dtype=np.int64)
    for topic, layer in network.by_topic().items():
        if topic:
            sizes[layer.nodes] += 1
    firsts = np.flatnonzero(np.diff((sizes.cumsum() - 1) // _NODES_A_BATCH, prepend=-1)).tolist()
    return [slice(first, end) for first, end in pairwise([*firsts, len(sizes)])]


def _link_batches(network: Network) -> Iterator[tuple[str, Links, list[str | None]]]:
    """Each with its statement, and with its links' topics if the network has any."""
    for kind in ("both", *KINDS):
        tables = {topic: links for topic, layer in network.by_topic().items() if (links := layer.by_kind().get(kind))}
        if tables:
            links = Links.join(tables.values())
            topics = [topic or None for topic, each in tables.items() for _ in each.source] if network.layers else []
            for first in range(0, len(links.source), _LINKS_A_BATCH):
                part = slice(first, first + _LINKS_A_BATCH)
                yield f"load_{kind}", links.take(part), topics[part]


def _switch(transaction: Transaction, old: NetworkInfo | None, new: NetworkInfo) -> NetworkInfo:
    now = catalog.lock(transaction, new.network)
    if now and now.version == new.version:
        return now
    _require((now and now.version) == (old and old.version), new.network)
    if now:
        new = replace(new, revision=now.revision + 1)
        versions.retire(transaction, now)
    rows = transaction.rows("load_switch", properties=dict.fromkeys(_ADDED_LATER) | catalog.to_properties(new))
    _require(bool(rows), new.network)
    return catalog.from_properties(rows[0]["network"])


def _require(still_ours: bool, name: str) -> None:
    if not still_ours:
        raise DatabaseError(
            f"This load of {name} lost its connection, and another command cleared it away. Load again."
        )
