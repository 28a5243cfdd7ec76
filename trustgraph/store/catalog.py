"""Which networks the database holds, and who is in them."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, fields
from datetime import UTC
from typing import Any, TypeVar

from trustgraph.errors import DatabaseError, InputError, TrustGraphError, UnknownNameError
from trustgraph.model.names import ACCENT, as_name, by_case, match_name, plain, spell, unknown_name
from trustgraph.model.network import Provenance
from trustgraph.model.records import NetworkInfo
from trustgraph.store.connection import Connection, Row, Transaction, UnreachableError

T = TypeVar("T")

FORMAT = 1
"""The version of the graph's layout, kept on each ``TrustNetwork``. See docs/graph.md."""

_ATTEMPTS = 5


class NetworkChangedError(DatabaseError):
    """A network was replaced or dropped under work that was using it. The work can be tried again."""


def networks(transaction: Transaction) -> list[NetworkInfo]:
    """All networks, the latest first. Every use of the database begins here, so a newer format is never touched."""
    stored = [row["network"] for row in transaction.rows("networks")]
    for properties in stored:
        written = properties.get("format", 0)
        if not isinstance(written, int) or written > FORMAT:
            raise DatabaseError(
                f'This database was written by a newer trustgraph: network "{properties.get("name")}" has format '
                f"{written}, and this version knows up to {FORMAT}. Upgrade trustgraph. Nothing was changed."
            )
    return [from_properties(properties) for properties in stored if "format" in properties]


def named(known: Sequence[NetworkInfo], name: str) -> NetworkInfo:
    by_name = {info.network: info for info in require_any(known)}
    return by_name[match_name(as_name(name), by_name, what="network")]


def candidates_for(known: Sequence[NetworkInfo], name: str | None) -> Sequence[NetworkInfo]:
    return require_any(known) if name is None else [named(known, name)]


def require_any(known: Sequence[NetworkInfo]) -> Sequence[NetworkInfo]:
    if not known:
        raise UnknownNameError("No network is loaded yet. Start with `trustgraph load example`.")
    return known


def find(transaction: Transaction, info: NetworkInfo, names: Sequence[str]) -> dict[str, str]:
    """The element ids of those of ``names`` that the network holds, spelt exactly so."""
    rows = transaction.rows("participants_find", network=info.network, version=info.version, names=list(names))
    return {row["name"]: row["id"] for row in rows}


def names_in(transaction: Transaction, info: NetworkInfo) -> list[str]:
    names: list[str] = transaction.row("participants_names", network=info.network, version=info.version)["names"]
    return names


def search(transaction: Transaction, info: NetworkInfo, text: str, limit: int) -> list[str]:
    text = plain(as_name(text))
    # Each character is given by its number, so that none has a meaning in the pattern.
    pattern = "".join(f"\\x{{{ord(each):x}}}{ACCENT}*" for each in text)
    wanted = {"network": info.network, "version": info.version, "text": text, "limit": limit}
    wanted |= {"holds": f"(?s).*{pattern}.*", "starts": f"(?s){pattern}.*"}
    return [row["name"] for row in transaction.rows("participants_search", **wanted)]


def holding(
    transaction: Transaction, candidates: Sequence[NetworkInfo], names: Sequence[str]
) -> tuple[NetworkInfo, list[str]]:
    """The first network that holds all the names, and its spelling of them. An exact spelling beats a later load."""
    names = [as_name(name) for name in names]
    held = {}
    for info in candidates:
        held[info.network] = find(transaction, info, names).keys()
        if held[info.network] >= set(names):
            return info, names

    # The search for similar names is slow, so it is made for one name, in the networks that lack the fewest.
    nearest: list[tuple[NetworkInfo, str, dict[str, list[str]]]] = []
    least = len(names), 0
    for info in candidates:
        spellings = by_case(names_in(transaction, info))
        spelt = [spell(name, spellings) for name in names]
        if None not in spelt:
            return info, list(filter(None, spelt))
        distance = spelt.count(None), -len(held[info.network])
        if distance < least:
            nearest, least = [], distance
        if distance == least:
            nearest.append((info, names[spelt.index(None)], spellings))

    complaints = [(name, unknown_name(name, known, where=info.network)) for info, name, known in nearest]
    missing, complaint = max(complaints, key=lambda each: each[1].likeness)
    elsewhere = " No other network has all the names either." if len(candidates) > 1 else ""
    if homes := [network for network, found in held.items() if missing in found]:
        elsewhere += f' "{missing}" is in {", ".join(homes)}.'
    raise UnknownNameError(f"{complaint}{elsewhere}")


def consistently(connection: Connection, work: Callable[[list[NetworkInfo]], T]) -> T:
    """Do ``work`` on the current networks, and again if a load or drop got in its way."""
    known = connection.read(networks)
    for attempts_left in reversed(range(_ATTEMPTS)):
        try:
            return work(known)
        except UnreachableError:
            raise
        except TrustGraphError as error:
            # Nodes that vanish under a read show as all sorts of errors.
            before, known = known, connection.read(networks)
            if list(map(_content, known)) == list(map(_content, before)):
                raise
            if not attempts_left and isinstance(error, InputError):
                raise
    raise NetworkChangedError("The networks keep being replaced under this command. Try again when the loads are done.")


def _content(info: NetworkInfo) -> tuple[str, int]:
    """What a reader must see all or nothing of. An edit of one link is whole whenever it is seen."""
    return info.version, info.appends


def unless_replaced(connection: Connection, work: Callable[[list[NetworkInfo]], T]) -> T:
    """Like `consistently`, for an edit: that is done again only when it is sure to have written nothing."""
    for _ in range(_ATTEMPTS - 1):
        with suppress(NetworkChangedError):
            return work(connection.read(networks))
    return work(connection.read(networks))


def confirm(transaction: Transaction, info: NetworkInfo) -> None:
    """Neo4j has no snapshots. A version is deleted only once it is no longer current, so what was read is whole."""
    if _content(info) not in map(_content, networks(transaction)):
        raise NetworkChangedError(f'Network "{info.network}" was changed or dropped while it was being read.')


def locked(transaction: Transaction, info: NetworkInfo) -> NetworkInfo:
    """Take the network's lock until the transaction ends, and return the network as it is now."""
    rows = transaction.rows("network_lock", network=info.network)
    if [row["network"].get("version") for row in rows] != [info.version]:
        raise NetworkChangedError(f'Network "{info.network}" was replaced or dropped before anything was written.')
    return from_properties(rows[0]["network"])


def to_properties(info: NetworkInfo) -> dict[str, Any]:
    properties = asdict(info)
    del properties["outcome"], properties["edit"]
    provenance = properties.pop("provenance")
    # A property cannot hold a map.
    provenance |= {key: json.dumps(provenance[key]) for key in ("attributes", "skipped")}
    return {"name": properties.pop("network"), **properties, **provenance}


def from_properties(properties: Row) -> NetworkInfo:
    entries = properties | {key: json.loads(properties[key]) for key in ("attributes", "skipped")}
    entries["provenance"] = Provenance(**{each.name: entries[each.name] for each in fields(Provenance)})
    entries |= {"network": entries["name"], "loaded_at": timestamp(entries["loaded_at"]), "outcome": None}
    entries |= {"appends": entries.get("appends", 0), "edit": None}
    entries |= {key: entries.get(key) for key in ("earliest_time", "latest_time")}
    return NetworkInfo(**{each.name: entries[each.name] for each in fields(NetworkInfo)})


def timestamp(moment: Any) -> str:
    return str(moment.to_native().astimezone(UTC).isoformat(timespec="seconds"))
