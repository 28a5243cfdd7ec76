"""Change a loaded network: each change whole or not at all, once, and with no reload."""

import hashlib
import json
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model import derivations
from trustgraph.model.edit import MAX_APPENDED, MAX_WRITE_ID, Edit, kinds_named
from trustgraph.model.names import Directory, as_name
from trustgraph.model.network import GENERAL, Link
from trustgraph.model.records import NetworkInfo
from trustgraph.model.topics import MAX_TOPIC_LENGTH, match_topic
from trustgraph.store import catalog, labels, revisions
from trustgraph.store.catalog import Choose
from trustgraph.store.connection import Connection, Transaction
from trustgraph.store.edit import Editor, Stored
from trustgraph.store.revisions import Plan, WriteRequest

if TYPE_CHECKING:
    from trustgraph.ingest.columns.collect import Statements
    from trustgraph.ingest.derive.changes import Changes


def append(connection: Connection, choose: Choose, statements: "Statements", write_id: str | None) -> NetworkInfo:
    """The network as it is afterwards, with what was skipped and noted of the new file."""
    from trustgraph.ingest.derive.changes import Changes

    read, by_topic = statements.provenance, statements.by_topic()
    if statements.no_append:
        raise InputError(f"--append cannot take {read.origin}. {statements.no_append}")
    if (
        size := max(len(statements.names) // 2, sum(max(map(len, own.by_kind)) for own in by_topic.values()))
    ) > MAX_APPENDED:
        raise InputError(
            f"{read.origin} has {size:,} links, and --append takes {MAX_APPENDED:,}. Split the "
            "file, or load all links afresh with --replace, which undoes any edits."
        )
    changes, backdated = {topic: Changes(statements.names, own) for topic, own in by_topic.items()}, 0

    def plan(transaction: Transaction, info: NetworkInfo, _: list[str]) -> Plan:
        nonlocal backdated
        planned, backdated = _plan(transaction, info, changes, appending=True)
        if info.labelled and planned.edit.new_participants:
            _refuse_labels(catalog.directory(transaction, info), planned.edit.new_participants, read.origin)
        return planned

    content = statements.names, {topic: each.as_text() for topic, each in changes.items()}
    request = _write(write_id, "append", content, adds_counts=any(each.has_counts for each in changes.values()))
    edit, info = revisions.write(connection, request, choose, plan)
    notes = list(read.notes)
    if backdated:
        notes.append(
            f"Links that were replaced by an older statement: {backdated:,}. An appended row wins whatever its time. "
            "To have the latest win, load all rows as one file, with --replace."
        )
    provenance = replace(info.provenance, origin=read.origin, skipped=read.skipped, notes=notes)
    return labels.write(
        connection, replace(info, provenance=provenance, outcome="appended", edit=edit), statements.labels, {}
    )


def set_link(
    connection: Connection,
    network: str | None,
    names: list[str],
    kind: str | None,
    topic: object,
    values: dict[str, Any],
    write_id: str | None,
) -> Edit:
    from trustgraph.ingest.derive.changes import Changes, one_statement

    def changes(source: str, target: str) -> Changes:
        statements = one_statement(source, target, kind, values)
        return Changes(statements.names, statements.by_topic()[GENERAL])

    def plan(transaction: Transaction, info: NetworkInfo, resolved: list[str]) -> Plan:
        return _plan(transaction, info, {_topic(topic): changes(*resolved)}, appending=False)[0]

    request = _write(write_id, "set", changes(*names).as_text(), _topic(topic))
    return revisions.write(connection, request, partial(_place, network, names), plan)[0]


def delete_link(
    connection: Connection, network: str | None, names: list[str], kind: str | None, topic: object, write_id: str | None
) -> Edit:
    kinds, wanted = kinds_named(kind), _topic(topic)

    def plan(transaction: Transaction, info: NetworkInfo, resolved: list[str]) -> Plan:
        source, target = resolved
        editor, own = (
            Editor(transaction, info, [(source, target)], resolved),
            wanted and match_topic(wanted, info.topics, info.network),
        )
        held = sorted(
            each for each, links in editor.stored().items() if any((source, target, kind) in links for kind in kinds)
        )
        if own not in held:
            about = f" about {own}" if own else " without a topic" if info.topics else ""
            others = (
                f" It has one about: {', '.join(each or 'no topic' for each in held)}. Choose with --topic."
                if held
                else ""
            )
            raise UnknownNameError(
                f"{info.network} has no {' or '.join(kinds)} link from {source} to {target}{about}.{others}"
            )
        return editor.delete(source, target, kinds, own)

    request = _write(write_id, "delete", names, kinds, wanted)
    return revisions.write(connection, request, catalog.chooser(network, names, wanted or None), plan)[0]


def _topic(given: object) -> str:
    topic = GENERAL if given is None else as_name(given)
    if len(topic) > MAX_TOPIC_LENGTH or not topic.isprintable():
        raise InputError(f"--topic must be up to {MAX_TOPIC_LENGTH} printable characters.")
    return topic


def _write(write_id: str | None, *content: object, adds_counts: bool = False) -> WriteRequest:
    if write_id is not None and not (
        isinstance(write_id, str) and 0 < len(write_id) <= MAX_WRITE_ID and write_id.isprintable()
    ):
        raise InputError(f"--write-id must be a text of 1 to {MAX_WRITE_ID} printable characters.")
    return WriteRequest(hashlib.sha256(json.dumps(content).encode()).hexdigest(), write_id, adds_counts)


def _plan(
    transaction: Transaction, info: NetworkInfo, changes: dict[str, "Changes"], *, appending: bool
) -> tuple[Plan, int]:
    """The ``changes`` are by topic. Also says how many links an older statement replaces."""
    known = Directory(info.topics)
    changes = {known.find(topic) or topic: each for topic, each in changes.items()}
    pairs = dict.fromkeys(pair for each in changes.values() for pair in each.pairs)
    editor = Editor(transaction, info, pairs, next(iter(changes.values())).names)
    counted, stored = derivations.FROM_COUNTS in derivations.of(info.provenance, "opinion"), editor.stored()
    links = {
        topic: each.links(stored[topic], editor.neighbours, counted=counted, adding=appending)
        for topic, each in changes.items()
    }
    plan = editor.set(links, {topic: each.roles for topic, each in changes.items()}, appending=appending)
    return plan, sum(_backdated(links[topic], stored[topic]) for topic in links)


def _refuse_labels(everyone: Directory, new: list[str], origin: str) -> None:
    """A new participant of that name would take the place of the labelled one in every question."""
    for name in new:
        if holders := [each for each in everyone.candidates(name) if each.casefold() != name.casefold()]:
            raise InputError(
                f'{origin} has the name "{name}", which is the label of {holders[0]}. --append takes names, not labels.'
            )


def _backdated(links: list[Link], stored: Stored) -> int:
    def is_older(link: Link) -> bool:
        old = stored.get((link.source, link.target, link.kind))
        return old is not None and old.time is not None and link.time is not None and link.time < old.time

    return len({(link.source, link.target) for link in links if is_older(link)})


def _place(
    network: str | None, names: list[str], transaction: Transaction, known: list[NetworkInfo]
) -> tuple[NetworkInfo, list[str]]:
    """The network for a link, and its spelling of the names. A name may be new, if there is no doubt of the network."""
    if network is None and len(known) != 1:
        try:
            return catalog.holding(transaction, catalog.require_any(known), names)
        except UnknownNameError as error:
            hint = " To add a participant, name the --network." if known else ""
            raise UnknownNameError(f"{error.message}{hint}") from None
    info, names = known[0] if network is None else catalog.named(known, network), list(map(as_name, names))
    if len(catalog.find(transaction, info, names)) == len(names):
        return info, names
    everyone = catalog.directory(transaction, info)
    if shared := next(filter(everyone.is_shared_label, names), None):
        raise everyone.unknown(shared)
    return info, [everyone.find(name) or name for name in names]
