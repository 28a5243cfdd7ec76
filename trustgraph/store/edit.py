"""Work out what an edit changes. It only reads; `revisions.write` makes the changes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from trustgraph.chunks import chunks_of
from trustgraph.errors import InputError
from trustgraph.model.edit import DEFAULT_ROLE, Edit
from trustgraph.model.network import GENERAL, KINDS, Counts, Kind, Link
from trustgraph.model.records import NetworkInfo
from trustgraph.model.topics import MAX_TOPICS, role_key
from trustgraph.store import catalog, times
from trustgraph.store.connection import Row, Transaction
from trustgraph.store.journal import Change, Entry
from trustgraph.store.links import valid_link
from trustgraph.store.revisions import Plan

Pair = tuple[str, str]
Stored = dict[tuple[str, str, Kind], Link | None]
"""The links that are there; None for one whose values are impossible."""
Key = tuple[str, str, Kind, str]
Statements = dict[Key, Link | None]
"""The same, with the topic last."""

EDITED = "edited"
"""The fingerprint of a network that was changed through trustgraph."""

_ROWS_A_STATEMENT = 5_000
_NOTE = "Links were edited after the load. Roles and the closeness of other links were not derived again."


class Editor:
    def __init__(
        self, transaction: Transaction, info: NetworkInfo, pairs: Collection[Pair], names: Sequence[str]
    ) -> None:
        """Look up the ``pairs``. Those of ``names`` that are new will be added."""
        self._transaction, self._info = transaction, info
        self._ids = catalog.find(transaction, info, names)
        self._new = [name for name in names if name not in self._ids]
        self._stored: Statements = {}
        known = ([self._ids[name] for name in pair] for pair in pairs if self._ids.keys() >= set(pair))
        for batch in chunks_of(known, _ROWS_A_STATEMENT):
            for row in transaction.rows("edit_links", pairs=batch):
                key = row["source"], row["target"], row["kind"]
                topic = str(row["values"].get("topic", GENERAL)) if info.topics else GENERAL
                self._stored[*key, topic] = valid_link(*key, row["values"], dated=info.latest_time is not None)

    def stored(self) -> defaultdict[str, Stored]:
        """By topic."""
        by_topic = defaultdict[str, Stored](dict)
        for (source, target, kind, topic), link in self._stored.items():
            by_topic[topic][source, target, kind] = link
        return by_topic

    def neighbours(self, names: Iterable[str]) -> dict[str, set[str]]:
        """Whom each is linked to, in any way."""
        return {row["name"]: set(row["others"]) for row in self._about(names, "edit_neighbours")}

    def set(
        self, links: Mapping[str, list[Link]], roles: Mapping[str, Mapping[str, float]], *, appending: bool
    ) -> Plan:
        """Both are by topic."""
        new_topics = self._new_topics({*links, *roles})
        held = {name: {"role": DEFAULT_ROLE} for name in self._new}
        held |= {row["name"]: row["properties"] for row in self._about({*chain(*roles.values())}, "edit_roles")}
        new_roles = [
            Change("edit_set_roles", {"name": name, "roles": {role_key(topic): role}})
            for topic, given in roles.items()
            for name, role in given.items()
            if role != held[name].get(role_key(topic))
        ]
        changes = [Change("edit_participants", {"name": name, "role": DEFAULT_ROLE}) for name in self._new] + new_roles
        stated = {(link.source, link.target, link.kind, topic): link for topic, each in links.items() for link in each}
        changes += [
            Change(f"edit_set_{kind}", self._row(link[:2], key[3], new_topics) | {"values": _values(link, key[3])})
            for kind in KINDS
            for key, link in stated.items()
            if link.kind == kind and _content(link) != _content(self._stored.get(key))
        ]
        edit = self._edit(self._stored | stated, stated)
        edit = replace(edit, roles_changed=len(new_roles), new_topics=new_topics)
        return self._plan(edit, changes, self._stored | stated, appending=appending)

    def delete(self, source: str, target: str, kinds: Sequence[Kind], topic: str) -> Plan:
        change = Change("edit_delete", self._row((source, target), topic, []) | {"kinds": list(kinds)})
        gone = {key: self._stored.get(key) for key in ((source, target, kind, topic) for kind in kinds)}
        after = {key: link for key, link in self._stored.items() if key not in gone}
        return self._plan(self._edit(after, gone), [change], after, appending=False)

    def _row(self, pair: Sequence[Any], topic: str, new_topics: list[str]) -> Row:
        """In a network without topics, a property of that name is the user's, and must not choose among the links."""
        return {"source": pair[0], "target": pair[1], "topic": topic if self._info.topics or new_topics else None}

    def _new_topics(self, topics: Collection[str]) -> list[str]:
        info = self._info
        new = sorted(topic for topic in topics if topic and topic not in info.topics)
        if len(info.topics) + len(new) > MAX_TOPICS:
            raise InputError(f"{info.network} would have over {MAX_TOPICS:,} topics, which is the limit.")
        if new and not info.topics and self._transaction.row("topics_exist", **catalog.scope(info))["exist"]:
            raise InputError(
                f"{info.network} cannot take topics, because you have given its links a property `topic`, or its "
                "participants one that starts with `role:`. Rename that first."
            )
        return new

    def _about(self, names: Iterable[str], statement: str) -> Iterator[Row]:
        """A statement's rows for those of the names that are not new."""
        for ids in chunks_of((self._ids[name] for name in names if name in self._ids), _ROWS_A_STATEMENT):
            yield from self._transaction.rows(statement, ids=ids)

    def _edit(self, after: Statements, touched: Mapping[Key, Link | None]) -> Edit:
        """Count what will change. A pair counts once for each topic."""
        info, added, changed, deleted, second = self._info, 0, 0, 0, 0
        for source, target, topic in {(source, target, topic) for source, target, _, topic in touched}:
            keys = [(source, target, kind, topic) for kind in KINDS]
            was, now = ({key: _content(each[key]) for key in keys if key in each} for each in (self._stored, after))
            if len(now) < len(was):
                deleted += 1
            elif now and not was:
                added += 1
            elif now != was:
                changed += 1
                second += len(now) > len(was)
        links, topics = list(filter(None, touched.values())), {key[3] for key in touched}
        edit = Edit(info.network, info.revision, added, changed, deleted, second, 0, self._new, links)
        return replace(edit, topic=topics.pop() or None) if len(topics) == 1 else edit

    def _plan(self, edit: Edit, changes: list[Change], after: Statements, *, appending: bool) -> Plan:
        """Describe the new revision."""
        info = self._info
        if not changes:
            return Plan(replace(edit, new_topics=[]), None)
        counts = zip(Counts._fields, _counts(self._stored), _counts(after), strict=True)
        properties = {key: max(getattr(info, key) + now - was, 0) for key, was, now in counts} | {
            "participants": info.participants + len(self._new),
            "topics": sorted([*info.topics, *edit.new_topics]),
            "revision": info.revision + 1,
            "edited_pairs": info.edited_pairs + edit.added + edit.changed + edit.deleted,
            "appends": info.appends + appending,
            # No file has this content, so loading the first one again needs --replace.
            "fingerprint": EDITED,
            "notes": list(dict.fromkeys([*info.provenance.notes, _NOTE])),
        }
        span = times.span_after_edit(info, _times(self._stored), _times(after))
        if span is None and info.adding_times and info.fingerprint != EDITED:
            raise InputError(
                f"A load that was adding times to {info.network} was interrupted, and a link with a time would show "
                "them in part. Run that load again first."
            )
        return Plan(replace(edit, revision=info.revision + 1), Entry(changes, properties, span))


def _counts(links: Statements) -> Counts:
    kinds = [kind for _, _, kind in {key[:3] for key in links}]
    negative = {key[:2] for key, link in links.items() if link and link.sign < 0}
    return Counts(len({key[:2] for key in links}), kinds.count("referral"), kinds.count("functional"), len(negative))


def _content(link: Link | None) -> tuple[Link, float | None] | None:
    """Links that differ only in their time are equal, but an edit must tell them apart."""
    return None if link is None else (link, link.time)


def _times(links: Statements) -> list[float]:
    return [link.time for link in links.values() if link and link.time is not None]


def _values(link: Link, topic: str) -> dict[str, Any]:
    """With no time or topic, a property of that name that the user wrote is left alone."""
    values = link.values() | {"time": link.time, "topic": topic or None}
    return {key: value for key, value in values.items() if key != "kind" and value is not None}
