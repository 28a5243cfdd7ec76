"""Work out what an edit changes. It only reads; `revisions.write` makes the changes."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from trustgraph.chunks import chunks_of
from trustgraph.errors import InputError
from trustgraph.model.edit import DEFAULT_ROLE, Edit
from trustgraph.model.network import KINDS, Counts, Kind, Link
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog, times
from trustgraph.store.connection import Row, Transaction
from trustgraph.store.journal import Change, Entry
from trustgraph.store.links import valid_link
from trustgraph.store.revisions import Plan

Pair = tuple[str, str]
Stored = dict[tuple[str, str, Kind], Link | None]
"""The links that are there; None for one whose values are impossible."""

EDITED = "edited"
"""The fingerprint of a network that was changed through trustgraph."""

_ROWS_A_STATEMENT = 5_000
_NOTE = "Links were edited after the load. Roles and the closeness of other links were not derived again."


class Editor:
    def __init__(
        self, transaction: Transaction, info: NetworkInfo, pairs: Collection[Pair], names: Sequence[str]
    ) -> None:
        """Look up the ``pairs``. Those of ``names`` that are new will be added."""
        self._transaction, self._info, self._pairs = transaction, info, pairs
        self._ids = catalog.find(transaction, info, names)
        self._new = [name for name in names if name not in self._ids]
        self.stored: Stored = {}
        known = ([self._ids[name] for name in pair] for pair in pairs if self._ids.keys() >= set(pair))
        for batch in chunks_of(known, _ROWS_A_STATEMENT):
            for row in transaction.rows("edit_links", pairs=batch):
                key = row["source"], row["target"], row["kind"]
                self.stored[key] = valid_link(*key, row["values"], dated=info.latest_time is not None)

    def neighbours(self, names: Iterable[str]) -> dict[str, set[str]]:
        """Whom each is linked to, in any way."""
        return {row["name"]: set(row["others"]) for row in self._about(names, "edit_neighbours")}

    def set(self, links: list[Link], roles: Mapping[str, float], *, appending: bool) -> Plan:
        old_roles = dict.fromkeys(self._new, DEFAULT_ROLE)
        old_roles |= {row["name"]: row["role"] for row in self._about(roles, "edit_roles")}
        new_roles = {name: role for name, role in roles.items() if role != old_roles.get(name)}
        changes = [Change("edit_participants", {"name": name, "role": DEFAULT_ROLE}) for name in self._new]
        changes += [Change("edit_set_roles", {"name": name, "role": role}) for name, role in new_roles.items()]
        changes += [
            Change(f"edit_set_{kind}", {"source": link.source, "target": link.target, "values": _values(link)})
            for kind in KINDS
            for link in links
            if link.kind == kind and _content(link) != _content(self.stored.get((link.source, link.target, kind)))
        ]
        after = self.stored | {(link.source, link.target, link.kind): link for link in links}
        return self._plan(changes, after, links, len(new_roles), appending=appending)

    def delete(self, source: str, target: str, kinds: Sequence[Kind]) -> Plan:
        change = Change("edit_delete", {"source": source, "target": target, "kinds": list(kinds)})
        gone = [(source, target, kind) for kind in kinds]
        after = {key: link for key, link in self.stored.items() if key not in gone}
        return self._plan([change], after, list(filter(None, map(self.stored.get, gone))), 0, appending=False)

    def _about(self, names: Iterable[str], statement: str) -> Iterator[Row]:
        """A statement's rows for those of the names that are not new."""
        for ids in chunks_of((self._ids[name] for name in names if name in self._ids), _ROWS_A_STATEMENT):
            yield from self._transaction.rows(statement, ids=ids)

    def _plan(
        self, changes: list[Change], after: Stored, links: list[Link], roles_changed: int, *, appending: bool
    ) -> Plan:
        """Count what will change, and describe the new revision."""
        info, added, changed, deleted, second = self._info, 0, 0, 0, 0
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
        edit = Edit(info.network, info.revision, added, changed, deleted, second, roles_changed, self._new, links)
        if not changes:
            return Plan(edit, None)
        counts = zip(Counts._fields, _counts(self.stored), _counts(after), strict=True)
        properties = {key: max(getattr(info, key) + now - was, 0) for key, was, now in counts} | {
            "participants": info.participants + len(self._new),
            "revision": info.revision + 1,
            "edited_pairs": info.edited_pairs + added + changed + deleted,
            "appends": info.appends + appending,
            # No file has this content, so loading the first one again needs --replace.
            "fingerprint": EDITED,
            "notes": list(dict.fromkeys([*info.provenance.notes, _NOTE])),
        }
        span = times.span_after_edit(info, _times(self.stored), _times(after))
        if span is None and info.adding_times and info.fingerprint != EDITED:
            raise InputError(
                f"A load that was adding times to {info.network} was interrupted, and a link with a time would show "
                "them in part. Run that load again first."
            )
        return Plan(replace(edit, revision=info.revision + 1), Entry(changes, properties, span))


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
