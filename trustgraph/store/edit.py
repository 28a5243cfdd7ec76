"""Change a few links of a network, in one transaction, under the network's lock."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from trustgraph.chunks import chunks_of
from trustgraph.model.edit import DEFAULT_ROLE, Edit
from trustgraph.model.network import KINDS, Counts, Kind, Link
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog, times
from trustgraph.store.connection import Transaction
from trustgraph.store.subgraph import sound_link

Pair = tuple[str, str]
Stored = dict[tuple[str, str, Kind], Link | None]
"""The links that are there; None for one whose values are impossible."""

_ROWS_A_STATEMENT = 5_000
_NOTE = "Links were edited after the load. Roles and the closeness of other links were not derived again."


class Editor:
    def __init__(
        self, transaction: Transaction, info: NetworkInfo, pairs: Collection[Pair], names: Sequence[str]
    ) -> None:
        """Lock the network, and look up the ``pairs``. Those of ``names`` that are new are added."""
        self._transaction, self._pairs = transaction, pairs
        self.info = catalog.locked(transaction, info)
        self._ids = catalog.find(transaction, info, names)
        self._new = [name for name in names if name not in self._ids]
        self.stored: Stored = {}
        known = ([self._ids[name] for name in pair] for pair in pairs if self._ids.keys() >= set(pair))
        for batch in chunks_of(known, _ROWS_A_STATEMENT):
            for row in transaction.rows("edit_links", pairs=batch):
                key = row["source"], row["target"], row["kind"]
                self.stored[key] = sound_link(*key, row["values"], dated=self.info.latest_time is not None)
        added = transaction.rows(
            "edit_participants", network=info.network, version=info.version, names=self._new, role=DEFAULT_ROLE
        )
        self._ids |= {row["name"]: row["id"] for row in added}

    def neighbours(self, names: Iterable[str]) -> dict[str, set[str]]:
        """Whom each is linked to, in any way."""
        batches = chunks_of((self._ids[name] for name in names), _ROWS_A_STATEMENT)
        return {
            row["name"]: set(row["others"])
            for ids in batches
            for row in self._transaction.rows("edit_neighbours", ids=ids)
        }

    def set(self, links: list[Link], roles: Mapping[str, float], *, appending: bool) -> Edit:
        after = self.stored | {(link.source, link.target, link.kind): link for link in links}
        for kind in KINDS:
            rows = (
                {"source": self._ids[link.source], "target": self._ids[link.target], "values": _values(link)}
                for link in links
                if link.kind == kind and _content(link) != _content(self.stored.get((link.source, link.target, kind)))
            )
            for batch in chunks_of(rows, _ROWS_A_STATEMENT):
                self._transaction.rows(f"edit_set_{kind}", rows=batch)
        given = [{"id": self._ids[name], "role": role} for name, role in roles.items()]
        return self._finish(after, links, self._transaction.row("edit_roles", rows=given)["count"], appending)

    def delete(self, source: str, target: str, kinds: Sequence[Kind]) -> Edit:
        self._transaction.rows("edit_delete", source=self._ids[source], target=self._ids[target], kinds=list(kinds))
        gone = [(source, target, kind) for kind in kinds]
        after = {key: link for key, link in self.stored.items() if key not in gone}
        return self._finish(after, list(filter(None, map(self.stored.get, gone))), 0, appending=False)

    def _finish(self, after: Stored, links: list[Link], roles_changed: int, appending: bool) -> Edit:
        """Count what has changed, and make that a new revision."""
        info, added, changed, deleted, second = self.info, 0, 0, 0, 0
        for pair in self._pairs:
            was, now = (
                {kind: _content(each[*pair, kind]) for kind in KINDS if (*pair, kind) in each}
                for each in (self.stored, after)
            )
            if len(now) < len(was):
                deleted += 1
            elif now and not was:
                added += 1
            elif now != was:
                changed += 1
                second += len(now) > len(was)
        if added or changed or deleted or roles_changed or self._new:
            counts = zip(Counts._fields, _counts(self.stored), _counts(after), strict=True)
            properties = {key: max(getattr(info, key) + now - was, 0) for key, was, now in counts} | {
                "participants": info.participants + len(self._new),
                "revision": info.revision + 1,
                "appends": info.appends + appending,
                # No file has this content, so loading the first one again needs --replace.
                "fingerprint": "edited",
                "notes": list(dict.fromkeys([*info.provenance.notes, _NOTE])),
            }
            properties |= times.span_after_edit(self._transaction, info, _times(self.stored), _times(after))
            self.info = catalog.from_properties(
                self._transaction.row("edit_network", network=info.network, properties=properties)["network"]
            )
        return Edit(info.network, self.info.revision, added, changed, deleted, second, roles_changed, self._new, links)


def _counts(links: Stored) -> Counts:
    kinds = [kind for _, _, kind in links]
    negative = {key[:2] for key, link in links.items() if link and link.sign < 0}
    return Counts(len({key[:2] for key in links}), kinds.count("referral"), kinds.count("functional"), len(negative))


def _content(link: Link | None) -> tuple[Link, float | None] | None:
    """Links that differ only in their time are equal, but an edit must tell them apart."""
    return None if link is None else (link, link.time)


def _times(links: Stored) -> list[float]:
    return [link.time for link in links.values() if link and link.time is not None]


def _values(link: Link) -> dict[str, Any]:
    """With no time, a property of that name that the user wrote is left alone."""
    values = link.values() | {"time": link.time}
    return {key: value for key, value in values.items() if key != "kind" and value is not None}
