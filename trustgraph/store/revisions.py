"""Read one revision of a network, and make the next, whatever other commands do meanwhile."""

import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from time import sleep
from typing import NamedTuple, TypeVar

from trustgraph import progress
from trustgraph.errors import DatabaseError, InputError, TrustGraphError, UnknownOutcomeError
from trustgraph.model.edit import Edit
from trustgraph.model.network import Link
from trustgraph.model.opinion import Opinion
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog, journal, locks, receipts, schema
from trustgraph.store.catalog import Choose
from trustgraph.store.connection import Connection, Row, Transaction
from trustgraph.store.errors import NetworkChangedError, ReadOnlyError, UnfinishedError, UnreachableError

T = TypeVar("T")

_ATTEMPTS = 8
_READ_ONLY_PAUSE_SECONDS = 0.05
_INTERRUPTED = (
    "Interrupted. The change is made whole or not at all. Repeat it to be sure; it will not be applied twice."
)
_INTERRUPTED_LATE = "Interrupted, but the change was made. Do not repeat it."


class Plan(NamedTuple):
    edit: Edit
    entry: journal.Entry | None
    """None if nothing would change."""


@dataclass
class WriteRequest:
    """One call's wish for an edit."""

    digest: str
    """Of what it asks for."""
    write_id: str | None = None
    """The caller's own."""
    adds_counts: bool = False
    token: str = field(default_factory=lambda: secrets.token_hex(8))
    maybe_committed: bool = False
    finished: bool = False

    @property
    def receipt(self) -> str:
        """The name of its receipt, which only a caller's id keeps beyond the call's successful end.

        Counts alone do harm when they are written twice. So a receipt for the same counts is a failed call's, which
        this one repeats.
        """
        if self.write_id is not None:
            return f"id/{self.write_id}"
        return f"counts/{self.digest}" if self.adds_counts else f"call/{self.token}"


def read(connection: Connection, choose: Choose, work: Callable[[NetworkInfo, list[str]], T]) -> T:
    """Do ``work``, whose pulls `catalog.confirm` their revision. After a change got in its way, edits wait for it."""
    disturbed = None
    for attempt in range(_ATTEMPTS):
        with ExitStack() as held:
            if disturbed:
                try:
                    held.enter_context(unchanging(connection, disturbed))
                except ReadOnlyError:
                    sleep(_READ_ONLY_PAUSE_SECONDS * 2**attempt)
            info, names = _chosen(connection, choose)
            try:
                return work(info, names)
            except (UnreachableError, UnknownOutcomeError):
                raise
            except NetworkChangedError:
                pass
            except TrustGraphError:
                # Links that change under a read show as all sorts of errors.
                if not info.editing and info in connection.read(catalog.networks):
                    raise
        disturbed = info.network
    raise NetworkChangedError(
        f'Network "{disturbed}" keeps changing under this command, or an edit of it was interrupted. Try again, as a '
        "user who may write: that makes edits wait, and finishes an interrupted one."
    )


@contextmanager
def unchanging(connection: Connection, network: str) -> Iterator[NetworkInfo | None]:
    """Hold a network at a whole revision. Yields it, unless it has been dropped."""
    with locks.revision(connection, network):
        info = current(connection, network)
        if info and info.editing:
            # If it is replaced meanwhile, whoever uses it will notice.
            with suppress(NetworkChangedError):
                info = journal.finish(connection, info)
        yield info


def write(
    connection: Connection,
    request: WriteRequest,
    choose: Choose,
    plan: Callable[[Transaction, NetworkInfo, list[str]], Plan],
) -> tuple[Edit, NetworkInfo]:
    """Make an edit once, and return it with the network as it is afterwards."""

    def attempt() -> tuple[Edit, NetworkInfo]:
        chosen, names = _chosen(connection, choose)
        with unchanging(connection, chosen.network) as info:
            if info is None or info.version != chosen.version:
                raise NetworkChangedError(f'Network "{chosen.network}" keeps being replaced under this command.')
            return _write_once(connection, info, request, lambda transaction: plan(transaction, info, names))

    try:
        if request.write_id is not None:
            # These receipts add up, and an older release made no index for them.
            with suppress(ReadOnlyError):
                connection.read(catalog.networks)
                schema.ensure(connection)
        for _ in range(_ATTEMPTS - 1):
            with suppress(NetworkChangedError):
                return attempt()
        return attempt()
    except KeyboardInterrupt:
        progress.say(_INTERRUPTED_LATE if request.finished else _INTERRUPTED)
        raise
    except DatabaseError as error:
        if not request.maybe_committed or isinstance(error, UnfinishedError):
            raise
        unknown = UnknownOutcomeError(error.args[0])
        unknown.write_id = request.write_id
        raise unknown from error


def _write_once(
    connection: Connection, info: NetworkInfo, request: WriteRequest, plan: Callable[[Transaction], Plan]
) -> tuple[Edit, NetworkInfo]:
    if receipt := connection.read_latest(lambda transaction: receipts.find(transaction, info.version, request.receipt)):
        if receipt["digest"] != request.digest:
            raise InputError(
                f'The --write-id "{request.write_id}" belongs to another change of {info.network}. Give each its own.'
            )
        edit = _restored(receipt["edit"], repeated=receipt["token"] != request.token)
    else:
        edit, entry = connection.read_latest(plan)
        content = {"digest": request.digest, "token": request.token, "edit": _stored(edit)}

        def add_receipt(transaction: Transaction) -> None:
            receipts.add(transaction, info.version, request.receipt, content)
            request.maybe_committed = True

        if entry:
            journal.commit(connection, info, entry, request.token, add_receipt)
        elif request.write_id is not None:
            connection.write(add_receipt)
        else:
            return edit, info
    # Also with a receipt: a commit that was thought lost may have ended only now.
    after = journal.finish(connection, info)
    request.finished = True
    if request.write_id is None:
        _acknowledge(connection, info, request)
    return edit, after


def _acknowledge(connection: Connection, info: NetworkInfo, request: WriteRequest) -> None:
    try:
        receipts.delete(connection, info.version, request.receipt)
    except DatabaseError:
        if request.adds_counts:
            progress.say(
                "The append was made, and then Neo4j went away. Do not repeat it. If you append the very same links "
                "again on purpose, that may be taken for a repeat once, and will say so."
            )


def _stored(edit: Edit) -> Row:
    """The links of more than one pair are left out, so that a receipt stays small."""
    links = edit.links if len({link[:2] for link in edit.links}) == 1 else []
    return vars(edit) | {"links": [[*link, link.time] for link in links]}


def _restored(stored: Row, *, repeated: bool) -> Edit:
    links = [
        Link(source, target, kind, trust, intimacy, sign, Opinion(*opinion), time)
        for source, target, kind, trust, intimacy, sign, opinion, time in stored["links"]
    ]
    return replace(Edit(**stored), links=links, repeated=repeated)


def _chosen(connection: Connection, choose: Choose) -> tuple[NetworkInfo, list[str]]:
    """Names are looked up again if a version went away meanwhile, which would show as an unknown name."""

    def attempt(transaction: Transaction) -> tuple[NetworkInfo, list[str]]:
        known = catalog.networks(transaction)
        while True:
            try:
                return choose(transaction, known)
            except InputError:
                before, known = known, catalog.networks(transaction)
                if [info.version for info in known] == [info.version for info in before]:
                    raise

    return connection.read(attempt)


def current(connection: Connection, network: str) -> NetworkInfo | None:
    return connection.read_latest(lambda transaction: catalog.current(transaction, network))
