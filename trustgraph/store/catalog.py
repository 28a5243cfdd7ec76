"""Which networks the database holds, and who is in them."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, fields, replace
from datetime import UTC
from typing import Any

from trustgraph.chunks import chunks_of
from trustgraph.errors import DatabaseError, UnknownNameError
from trustgraph.model.derivations import is_signed
from trustgraph.model.keys import digits_of
from trustgraph.model.names import ACCENT, Directory, as_label, as_name, match_name, plain
from trustgraph.model.network import Provenance
from trustgraph.model.records import NetworkInfo
from trustgraph.model.skipped import about_missing_names
from trustgraph.model.topics import match_topic
from trustgraph.store.connection import Row, Transaction
from trustgraph.store.errors import NetworkChangedError

Choose = Callable[[Transaction, list[NetworkInfo]], tuple[NetworkInfo, list[str]]]
"""From the networks that there are: the one to use, and its spelling of some names."""

FORMAT = 2
"""The latest version of the graph's layout. Each ``TrustNetwork`` has its own; see `format_for` and docs/graph.md."""

IN_BATCHES = 1000
"""Is added to it while an edit takes several batches, so that a release without the journal leaves it alone."""

_READS = 3

PARTICIPANTS_A_STATEMENT = 100_000
"""Neo4j builds a list in its heap, so none may grow with the network."""


def format_for(topics: Sequence[str]) -> int:
    """A release that knows no topics would misread them, but can go on using a database that has none."""
    return 2 if topics else 1


def networks(transaction: Transaction) -> list[NetworkInfo]:
    """All networks, the latest first. Every use of the database begins here, so a newer format is never touched."""
    return _read(transaction, "networks")


def _read(transaction: Transaction, statement: str, **parameters: str) -> list[NetworkInfo]:
    for _ in range(_READS):
        try:
            return _checked([row["network"] for row in transaction.rows(statement, **parameters)])
        except KeyError as error:
            # A property can be missed while a commit rewrites it.
            missing = error
    raise DatabaseError(f"A TrustNetwork node lacks its property {missing}. Put it back, or restore a backup.")


def _checked(stored: list[Row]) -> list[NetworkInfo]:
    for properties in stored:
        written = properties.get("format", 0)
        if not isinstance(written, int) or (written > FORMAT and not 0 < written - IN_BATCHES <= FORMAT):
            raise DatabaseError(
                f'This database was written by a newer trustgraph: network "{properties.get("name")}" has format '
                f"{written}, and this version knows up to {FORMAT}. Upgrade trustgraph. Nothing was changed."
            )
    return [from_properties(properties) for properties in stored if "format" in properties]


def named(known: Sequence[NetworkInfo], name: str) -> NetworkInfo:
    by_name = {info.network: info for info in require_any(known)}
    return by_name[match_name(as_name(name), by_name, what="network")]


def chooser(network: str | None, names: Sequence[str], topic: str | None = None) -> Choose:
    """Chooses the named network, or else the latest that holds the names and the topic."""

    def choose(transaction: Transaction, known: list[NetworkInfo]) -> tuple[NetworkInfo, list[str]]:
        candidates = require_any(known) if network is None else [named(known, network)]
        if topic is None:
            return holding(transaction, candidates, names)
        # Those with other topics come next, as they can suggest one.
        candidates = sorted(candidates, key=lambda info: (Directory(info.topics).find(topic) is None, not info.topics))
        info, resolved = holding(transaction, candidates, names)
        return replace(info, topic=match_topic(topic, info.topics, info.network)), resolved

    return choose


def require_any(known: Sequence[NetworkInfo]) -> Sequence[NetworkInfo]:
    if not known:
        raise UnknownNameError("No network is loaded yet. Start with `trustgraph load example`.")
    return known


def find(transaction: Transaction, info: NetworkInfo, names: Iterable[str]) -> dict[str, str]:
    """The element ids of those of ``names`` that the network holds, spelt exactly so."""
    return {
        row["name"]: row["element_id"]
        for batch in chunks_of(names, PARTICIPANTS_A_STATEMENT)
        for row in transaction.rows("participants_find", network=info.network, version=info.version, names=batch)
    }


def participants(transaction: Transaction, info: NetworkInfo) -> Row:
    """Everyone's ``id``, ``name``, ``role`` and outgoing ``degree``, as parallel lists, and the ``labels``."""
    return _in_pages(transaction, "participants_all", info)


def directory(transaction: Transaction, info: NetworkInfo) -> Directory:
    everyone = _in_pages(transaction, "participants_names", info)
    aliases, missing = dict(everyone["aliases"]), about_missing_names(info.provenance.skipped)
    return Directory(everyone["name"], labels_in(everyone), aliases, where=info.network, hint=missing)


def labels_in(row: Row) -> dict[str, str]:
    """From a statement's pairs of name and label. One that was set by hand may be anything."""
    return {name: label for name, given in row.get("labels", ()) if given and (label := as_label(given))}


def scope(info: NetworkInfo) -> Row:
    """The parameters that select a network's participants."""
    return {"network": info.network, "version": info.version, "labelled": info.labelled, "topical": bool(info.topics)}


def view_of(info: NetworkInfo) -> Row:
    """The parameter that has a statement read the view of a topic, or of all combined."""
    return {"topic": info.topic} if info.topics else {}


def _in_pages(transaction: Transaction, statement: str, info: NetworkInfo) -> Row:
    pages: list[Row] = []
    while not pages or len(pages[-1]["name"]) == PARTICIPANTS_A_STATEMENT:
        page = {"skip": len(pages) * PARTICIPANTS_A_STATEMENT, "limit": PARTICIPANTS_A_STATEMENT}
        pages.append(transaction.row(statement, **scope(info), **page))
    return joined(pages)


def joined(pages: Sequence[Row]) -> Row:
    """Rows of parallel lists, as one."""
    return {key: [value for page in pages for value in page[key]] for key in pages[0]}


def search(transaction: Transaction, info: NetworkInfo, text: str, limit: int) -> list[str]:
    text = plain(as_name(text))
    # Each character is given by its number, so that none has a meaning in the pattern.
    pattern = "".join(f"\\x{{{ord(each):x}}}{ACCENT}*" for each in text)
    wanted = {**scope(info), "text": text, "limit": limit}
    wanted |= {"holds": f"(?s).*{pattern}.*", "starts": f"(?s){pattern}.*"}
    rows = transaction.rows("participants_search", **wanted)
    confirm(transaction, info)
    return [row["name"] for row in rows]


def holding(
    transaction: Transaction, candidates: Sequence[NetworkInfo], names: Sequence[str]
) -> tuple[NetworkInfo, list[str]]:
    """The first network that holds all the names, and its spelling of them. An exact spelling beats a later load."""
    info, resolved = _first_holding(transaction, candidates, [as_name(name) for name in names])
    if not is_signed(info.provenance):
        return info, resolved
    # A later load of the same web lacks a key that has been revoked or removed, and must not be passed over for that.
    for later in candidates[: candidates.index(info)]:
        if not is_signed(later.provenance):
            continue
        # Any key in common shows that it is the same web, so the suggested pair serves where all the names are gone.
        shared = find(transaction, later, [*resolved, *info.try_pair])
        gone = [given for given, name in zip(names, resolved, strict=True) if name not in shared]
        if shared and gone:
            raise UnknownNameError(
                f'"{gone[0]}" is in {info.network}, but that key is not in {later.network}, which was loaded later. '
                "It may have been revoked or removed. To ask the older one, give --network."
            )
    return info, resolved


def _first_holding(
    transaction: Transaction, candidates: Sequence[NetworkInfo], names: list[str]
) -> tuple[NetworkInfo, list[str]]:
    held = {}
    for info in candidates:
        held[info.network] = find(transaction, info, names).keys()
        if held[info.network] >= set(names):
            return info, names
        # This spares an npub the reading of all names.
        keys = [digits_of(name) or name if name.startswith("npub1") else name for name in names]
        if keys != names and find(transaction, info, keys).keys() >= set(keys):
            return info, keys

    # The search for similar names is slow, so it is made for one name, in the networks that lack the fewest.
    nearest: list[tuple[str, Directory]] = []
    least = len(names), 0
    for info in candidates:
        everyone = directory(transaction, info)
        resolved = list(map(everyone.find, names))
        if shared := next(filter(everyone.is_shared_label, names), None):
            raise everyone.unknown(shared)
        if None not in resolved:
            return info, list(filter(None, resolved))
        distance = resolved.count(None), -len(held[info.network])
        if distance < least:
            nearest, least = [], distance
        if distance == least:
            nearest.append((names[resolved.index(None)], everyone))

    complaints = [(name, everyone.unknown(name)) for name, everyone in nearest]
    missing, complaint = max(complaints, key=lambda each: each[1].likeness)
    elsewhere = " No other network has all the names either." if len(candidates) > 1 else ""
    if homes := [network for network, found in held.items() if missing in found]:
        elsewhere += f' "{missing}" is in {", ".join(homes)}.'
    raise UnknownNameError(f"{complaint}{elsewhere}")


def current(transaction: Transaction, name: str) -> NetworkInfo | None:
    return next((info for info in networks(transaction) if info.network == name), None)


def confirm(transaction: Transaction, info: NetworkInfo) -> None:
    """Check that all that was read since ``info`` is of its revision.

    Neo4j has no snapshots. But an edit is announced before it changes a link, and a version is deleted only once it is
    no longer current.
    """
    if info.editing or _read(transaction, "network", network=info.network) != [info]:
        raise NetworkChangedError(f'Network "{info.network}" was changed or dropped while it was being read.')


def lock(transaction: Transaction, name: str) -> NetworkInfo | None:
    """Take a network's lock until the transaction ends, and return it as it is now; None if there is none."""
    rows = transaction.rows("network_lock", network=name)
    return from_properties(rows[0]["network"]) if rows else None


def locked(transaction: Transaction, info: NetworkInfo) -> NetworkInfo:
    """Like `lock`, for work that needs the network to be of the same version still."""
    now = lock(transaction, info.network)
    if not now or now.version != info.version:
        raise NetworkChangedError(f'Network "{info.network}" was replaced or dropped before anything was written.')
    return now


def updated(transaction: Transaction, info: NetworkInfo, properties: Row) -> NetworkInfo:
    return from_properties(transaction.row("edit_network", network=info.network, properties=properties)["network"])


def to_properties(info: NetworkInfo) -> dict[str, Any]:
    properties = asdict(info)
    del properties["outcome"], properties["edit"], properties["topic"], properties["provenance"]
    return {"name": properties.pop("network"), **properties, **provenance_properties(info.provenance)}


def provenance_properties(provenance: Provenance) -> Row:
    # A property cannot hold a map.
    return asdict(provenance) | {key: json.dumps(getattr(provenance, key)) for key in ("attributes", "skipped")}


def from_properties(properties: Row) -> NetworkInfo:
    entries = properties | {key: json.loads(properties[key]) for key in ("attributes", "skipped")}
    entries["provenance"] = Provenance(**{each.name: entries[each.name] for each in fields(Provenance)})
    entries |= {"network": entries["name"], "loaded_at": timestamp(entries["loaded_at"]), "outcome": None}
    entries |= {key: entries.get(key, 0) for key in ("appends", "next_revision", "edited_pairs")} | {"edit": None}
    entries |= {"topics": entries.get("topics", []), "topic": None, "format": format_for(entries.get("topics", []))}
    entries |= {key: entries.get(key, False) for key in ("adding_times", "labelled")}
    entries |= {key: entries.get(key) for key in ("earliest_time", "latest_time")}
    return NetworkInfo(**{each.name: entries[each.name] for each in fields(NetworkInfo)})


def timestamp(moment: Any) -> str:
    return str(moment.to_native().astimezone(UTC).isoformat(timespec="seconds"))
