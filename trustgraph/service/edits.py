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
from trustgraph.model.network import Link
from trustgraph.model.records import NetworkInfo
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

    read = statements.provenance
    if (size := max(len(statements.names) // 2, *map(len, statements.by_kind))) > MAX_APPENDED:
        raise InputError(
            f"{read.origin} has {size:,} links, and --append takes {MAX_APPENDED:,}. Split the "
            "file, or load all links afresh with --replace, which undoes any edits."
        )
    changes, backdated = Changes(statements), 0

    def plan(transaction: Transaction, info: NetworkInfo, _: list[str]) -> Plan:
        nonlocal backdated
        planned, stored = _plan(transaction, info, changes, appending=True)
        if info.labelled and planned.edit.new_participants:
            _refuse_labels(catalog.directory(transaction, info), planned.edit.new_participants, read.origin)
        backdated = _backdated(planned.edit.links, stored)
        return planned

    request = _write(write_id, "append", changes.as_text(), adds_counts=changes.has_counts)
    edit, info = revisions.write(connection, request, choose, plan)
    notes = list(read.notes)
    if backdated:
        notes.append(
            f"Links that were replaced by an older statement: {backdated:,}. An appended row wins whatever its time. "
            "To have the latest win, load all rows as one file, with --replace."
        )
    provenance = replace(info.provenance, origin=read.origin, skipped=read.skipped, notes=notes)
    return labels.write(
        connection, replace(info, provenance=provenance, outcome="appended", edit=edit), statements.labels
    )


def set_link(
    connection: Connection,
    network: str | None,
    names: list[str],
    kind: str | None,
    values: dict[str, Any],
    write_id: str | None,
) -> Edit:
    from trustgraph.ingest.derive.changes import Changes, one_statement

    def plan(transaction: Transaction, info: NetworkInfo, resolved: list[str]) -> Plan:
        return _plan(
            transaction, info, Changes(one_statement(resolved[0], resolved[1], kind, values)), appending=False
        )[0]

    request = _write(write_id, "set", Changes(one_statement(names[0], names[1], kind, values)).as_text())
    return revisions.write(connection, request, partial(_place, network, names), plan)[0]


def delete_link(
    connection: Connection, network: str | None, names: list[str], kind: str | None, write_id: str | None
) -> Edit:
    kinds = kinds_named(kind)

    def plan(transaction: Transaction, info: NetworkInfo, resolved: list[str]) -> Plan:
        source, target = resolved
        editor = Editor(transaction, info, [(source, target)], resolved)
        if not any((source, target, each) in editor.stored for each in kinds):
            raise UnknownNameError(f"{info.network} has no {' or '.join(kinds)} link from {source} to {target}.")
        return editor.delete(source, target, kinds)

    request = _write(write_id, "delete", names, kinds)
    return revisions.write(connection, request, catalog.chooser(network, names), plan)[0]


def _write(write_id: str | None, *content: object, adds_counts: bool = False) -> WriteRequest:
    if write_id is not None and not (
        isinstance(write_id, str) and 0 < len(write_id) <= MAX_WRITE_ID and write_id.isprintable()
    ):
        raise InputError(f"--write-id must be a text of 1 to {MAX_WRITE_ID} printable characters.")
    return WriteRequest(hashlib.sha256(json.dumps(content).encode()).hexdigest(), write_id, adds_counts)


def _plan(transaction: Transaction, info: NetworkInfo, changes: "Changes", *, appending: bool) -> tuple[Plan, Stored]:
    editor = Editor(transaction, info, changes.pairs, changes.names)
    counted = derivations.FROM_COUNTS in derivations.of(info.provenance, "opinion")
    links = changes.links(editor.stored, editor.neighbours, counted=counted, adding=appending)
    return editor.set(links, changes.roles, appending=appending), editor.stored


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
