"""Change a loaded network: each change whole or not at all, and with no reload."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from trustgraph.errors import InputError, UnknownNameError
from trustgraph.model import ways
from trustgraph.model.edit import MAX_APPENDED, Edit, kinds_named
from trustgraph.model.names import as_name, by_case, spell
from trustgraph.model.network import Link
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog
from trustgraph.store.connection import Connection, Transaction
from trustgraph.store.edit import Editor, Stored

if TYPE_CHECKING:
    from trustgraph.ingest.gather import Statements


class _Applied(NamedTuple):
    edit: Edit
    info: NetworkInfo
    backdated: int
    """How many pairs have an earlier time than they had."""


def _apply(connection: Connection, info: NetworkInfo, statements: "Statements", *, appending: bool) -> _Applied:
    from trustgraph.ingest.changes import Changes

    if (size := max(len(statements.names) // 2, *map(len, statements.by_kind))) > MAX_APPENDED:
        raise InputError(
            f"{statements.provenance.origin} has {size:,} links, and --append takes {MAX_APPENDED:,}. Split the "
            "file, or load all links afresh with --replace."
        )
    changes, counted = Changes(statements), ways.FROM_COUNTS in ways.of(info.provenance, "opinion")

    def work(transaction: Transaction) -> _Applied:
        editor = Editor(transaction, info, changes.pairs, changes.names)
        links = changes.links(editor.stored, editor.neighbours, counted=counted, adding=appending)
        edit = editor.set(links, changes.roles, appending=appending)
        return _Applied(edit, editor.info, _backdated(links, editor.stored))

    return connection.write(work)


def _backdated(links: list[Link], stored: Stored) -> int:
    def is_older(link: Link) -> bool:
        old = stored.get((link.source, link.target, link.kind))
        return old is not None and old.time is not None and link.time is not None and link.time < old.time

    return len({(link.source, link.target) for link in links if is_older(link)})


def append(connection: Connection, info: NetworkInfo, statements: "Statements") -> NetworkInfo:
    """The network as it is afterwards, with what was skipped and noted of the new file."""
    edit, info, backdated = _apply(connection, info, statements, appending=True)
    read = statements.provenance
    notes = list(read.notes)
    if backdated:
        notes.append(
            f"Links that were replaced by an older statement: {backdated:,}. An appended row wins whatever its time. "
            "To have the latest win, load all rows as one file, with --replace."
        )
    provenance = replace(info.provenance, origin=read.origin, skipped=read.skipped, notes=notes)
    return replace(info, provenance=provenance, outcome="appended", edit=edit)


def set_link(
    connection: Connection, network: str | None, names: list[str], kind: str | None, values: dict[str, Any]
) -> Edit:
    from trustgraph.ingest.changes import one_statement

    def attempt(known: list[NetworkInfo]) -> Edit:
        info, (source, target) = _place(connection, known, network, names)
        return _apply(connection, info, one_statement(source, target, kind, values), appending=False).edit

    return catalog.unless_replaced(connection, attempt)


def delete_link(connection: Connection, network: str | None, names: list[str], kind: str | None) -> Edit:
    kinds = kinds_named(kind)

    def delete(transaction: Transaction, known: list[NetworkInfo]) -> Edit:
        info, (source, target) = catalog.holding(transaction, catalog.candidates_for(known, network), names)
        editor = Editor(transaction, info, [(source, target)], [source, target])
        if not any((source, target, each) in editor.stored for each in kinds):
            raise UnknownNameError(f"{info.network} has no {' or '.join(kinds)} link from {source} to {target}.")
        return editor.delete(source, target, kinds)

    return catalog.unless_replaced(connection, lambda known: connection.write(lambda work: delete(work, known)))


def _place(
    connection: Connection, known: list[NetworkInfo], network: str | None, names: list[str]
) -> tuple[NetworkInfo, list[str]]:
    """The network for a link, and its spelling of the names. A name may be new, if there is no doubt of the network."""
    if network is None and len(known) != 1:
        try:
            return connection.read(lambda transaction: catalog.holding(transaction, catalog.require_any(known), names))
        except UnknownNameError as error:
            raise UnknownNameError(f"{error}{' To add a participant, name the --network.' * bool(known)}") from None
    info, names = known[0] if network is None else catalog.named(known, network), list(map(as_name, names))
    if len(connection.read(lambda transaction: catalog.find(transaction, info, names))) == len(names):
        return info, names
    spellings = by_case(connection.read(lambda transaction: catalog.names_in(transaction, info)))
    return info, [spell(name, spellings) or name for name in names]
