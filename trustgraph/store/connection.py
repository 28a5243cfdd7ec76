"""All database access goes through here: named statements, in transactions that are retried."""

import logging
import math
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from time import monotonic, sleep
from typing import Any, TypeVar
from urllib.parse import urlsplit

import neo4j
from neo4j import exceptions, time

from trustgraph.errors import DatabaseError, InputError, UnknownOutcomeError
from trustgraph.store.errors import UnreachableError, explained, root_cause
from trustgraph.store.statements import statement

T = TypeVar("T")
Row = dict[str, Any]

_CONNECT_SECONDS = 10
_RETRY_SECONDS = 15
_LOCK_RETRY_SECONDS = 0.2
_PROBE_SECONDS = 3
_MOST_LOST_REPLIES = 5
_SCHEMES = ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc")
_FAULTS = (exceptions.Neo4jError, exceptions.DriverError)
_TIMES = (time.Date, time.DateTime)

# Without a handler, Python prints the driver's warning about every retry.
logging.getLogger("neo4j").addHandler(logging.NullHandler())

_CANCELLED: ContextVar[threading.Event | None] = ContextVar("cancelled", default=None)


@contextmanager
def cancellable() -> Iterator[threading.Event]:
    """Once the event is set, the work that was begun in this block runs no further statement."""
    event = threading.Event()
    token = _CANCELLED.set(event)
    try:
        yield event
    finally:
        _CANCELLED.reset(token)


@dataclass(frozen=True)
class Server:
    uri: str
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None

    def __post_init__(self) -> None:
        if "@" in self.uri:
            raise InputError("NEO4J_URI must not hold a name or password. Use NEO4J_USERNAME and NEO4J_PASSWORD.")
        try:
            parts = urlsplit(self.uri)
            valid = parts.scheme in _SCHEMES and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise InputError(
                f'NEO4J_URI is "{self.uri}", which is not a Bolt address. It looks like bolt://localhost:7687, or '
                "neo4j+s://host for TLS."
            )


class Transaction:
    def __init__(self, transaction: neo4j.ManagedTransaction | neo4j.Transaction, seconds: float = math.inf) -> None:
        """No statement is begun after so many ``seconds``."""
        self._transaction, self._seconds, self._deadline = transaction, seconds, monotonic() + seconds

    def rows(self, name: str, /, **parameters: Any) -> list[Row]:
        """The parameters ``topic`` and ``link_values`` also say how to fill in the `statement`."""
        if (cancelled := _CANCELLED.get()) and cancelled.is_set():
            raise UnreachableError("The request was given up, as Neo4j did not answer.")
        if monotonic() > self._deadline:
            raise InputError(f"Pulling the links for this question took over {self._seconds:g} s. Lower --max-hops.")
        text = statement(name, in_view="topic" in parameters, values=parameters.pop("link_values", ()))
        # Pulls use id(), which is much cheaper than elementId(). A later version of the language may drop it.
        result = self._transaction.run(f"CYPHER 5 {text}", parameters)
        # Record.data() would walk every value of every list.
        return [dict(zip(row.keys(), row, strict=True)) for row in result]

    def row(self, name: str, /, **parameters: Any) -> Row:
        """The result of a statement that aggregates, and so has exactly one row."""
        return self.rows(name, **parameters)[0]


class Connection:
    """A checked connection to one server, which threads may share."""

    def __init__(self, server: Server) -> None:
        self.server, self._answered_at = server, -math.inf
        self.turns: dict[str, threading.Lock] = {}
        """For the threads that wait for the same lock in Neo4j."""
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        with self._translated():
            self._driver = neo4j.GraphDatabase.driver(
                server.uri,
                auth=None if server.password is None else (server.username, server.password),
                connection_timeout=_CONNECT_SECONDS,
                connection_acquisition_timeout=_CONNECT_SECONDS * 1.5,
                max_transaction_retry_time=_RETRY_SECONDS,
                # A deadlock between two batches of a load is over at once; the default pause is a second.
                initial_retry_delay=0.05,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
            try:
                self._driver.verify_connectivity()
            except BaseException:
                self._driver.close()
                raise

    def close(self) -> None:
        self._driver.close()

    def answers(self) -> bool:
        """Whether the database does, within a few seconds. The driver would wait minutes for one that hangs."""
        asked_at = monotonic()
        probe = threading.Thread(target=self._probe, daemon=True)
        probe.start()
        probe.join(_PROBE_SECONDS)
        # In a busy process the probe may be late, and the answers to other threads count as well.
        return self._answered_at >= asked_at

    def _probe(self) -> None:
        # A first try may only meet an idle connection that something on the way has cut.
        for _ in range(2):
            with suppress(*_FAULTS, ValueError), self._session(neo4j.READ_ACCESS) as session:
                session.run(neo4j.Query(statement("networks"), timeout=_CONNECT_SECONDS)).consume()
                self._answered_at = monotonic()
                return

    def state(self) -> frozenset[str]:
        """The database's bookmarks, which change with every commit that writes, whoever makes it."""
        with self._translated(), self._session() as session:
            session.execute_read(lambda transaction: transaction.run(statement("networks")).consume())
            return session.last_bookmarks().raw_values

    def version(self) -> str:
        return str(self.fetch("server")[0]["version"])

    def settings(self, names: list[str]) -> dict[str, str]:
        return {row["name"]: row["value"] for row in self.fetch("server_settings", names=names)}

    def read(self, work: Callable[[Transaction], T], seconds: float = math.inf) -> T:
        return self._execute(neo4j.Session.execute_read, work, seconds)

    def read_latest(self, work: Callable[[Transaction], T]) -> T:
        """Read where writes go: other members of a cluster may be behind. ``work`` may take locks there."""
        return self._execute(neo4j.Session.execute_write, work)

    def write(self, work: Callable[[Transaction], T]) -> T:
        """If the reply to the commit is lost, ``work`` is run again, so it must notice that it has been done."""
        return self._execute(neo4j.Session.execute_write, work, changes=True)

    def _execute(
        self,
        execute: Callable[..., Any],
        work: Callable[[Transaction], T],
        seconds: float = math.inf,
        changes: bool = False,
    ) -> T:
        lost_replies = 0
        with self._translated():
            while True:
                try:
                    with self._session() as session:
                        result: T = execute(session, lambda transaction: work(Transaction(transaction, seconds)))
                    self._answered_at = monotonic()
                    return result
                except _FAULTS as error:
                    # The driver retries every other fault that may pass.
                    if isinstance(error, exceptions.IncompleteCommit):
                        lost_replies += 1
                        if lost_replies < _MOST_LOST_REPLIES:
                            continue
                    if changes and lost_replies:
                        raise UnknownOutcomeError(
                            f"Lost Neo4j at {self.server.uri} in the middle of a write: {root_cause(error)}."
                        ) from error
                    raise

    def fetch(self, name: str, /, **parameters: Any) -> list[Row]:
        """One reading statement, in a transaction of its own."""
        return self.read(lambda transaction: transaction.rows(name, **parameters))

    def change(self, name: str, /, **parameters: Any) -> list[Row]:
        """One writing statement, in a transaction of its own."""
        return self.write(lambda transaction: transaction.rows(name, **parameters))

    def foreign_rows(self, query: str) -> Iterator[Row]:
        """The rows of the user's own query. It must only read: that is checked first, and it is rolled back besides."""
        with self._translated(), self._session(neo4j.READ_ACCESS) as session:
            transaction = session.begin_transaction()
            try:
                if transaction.run(f"EXPLAIN {query}").consume().query_type != "r":
                    raise InputError("The query of --cypher would write to the database. It may only read.")
                for row in transaction.run(query):
                    yield {
                        key: value.to_native() if isinstance(value, _TIMES) else value
                        for key, value in zip(row.keys(), row, strict=True)
                    }
            except exceptions.ClientError as error:
                # The message counts columns from the word that we put in front.
                message = re.sub(r" \(line .*\)", "", str(error.message)).replace("EXPLAIN ", " " * 8)
                raise InputError(f"Neo4j refused the query of --cypher: {message}") from error
            finally:
                transaction.close()

    @contextmanager
    def holding(self, name: str, /, *, patience: float = 0, **parameters: Any) -> Iterator[bool]:
        """Run a statement, keep its locks for the length of the block, and then undo it.

        Yields False if the locks were not to be had within ``patience`` seconds; 0 waits without limit.
        """
        session = self._session()

        def close() -> None:
            with suppress(*_FAULTS):
                session.close()

        try:
            with self._translated():
                held = self._lock(session, patience, name, parameters)
        except BaseException:
            # After Ctrl-C the statement is still waiting, and so would its rollback.
            threading.Thread(target=close, daemon=True).start()
            raise
        try:
            yield held
        finally:
            close()

    @staticmethod
    def _lock(session: neo4j.Session, patience: float, name: str, parameters: Row) -> bool:
        """The driver does not retry a transaction that is kept open, so this does."""
        deadline = None
        while True:
            transaction = None
            try:
                transaction = session.begin_transaction(timeout=patience)
                Transaction(transaction).rows(name, **parameters)
                return True
            except _FAULTS as error:
                code = str(getattr(error, "code", ""))
                if patience and any(word in code for word in ("Lock", "TimedOut", "Terminated")):
                    return False
                deadline = deadline or monotonic() + _RETRY_SECONDS
                if not error.is_retryable() or monotonic() > deadline:
                    raise
                if transaction:
                    with suppress(*_FAULTS):
                        transaction.close()
                sleep(_LOCK_RETRY_SECONDS)

    def _session(self, access: str = neo4j.WRITE_ACCESS) -> neo4j.Session:
        return self._driver.session(
            database=self.server.database, bookmark_manager=self._bookmarks, default_access_mode=access
        )

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except _FAULTS as error:
            raise explained(error, self.server) from error
        except ValueError as error:
            # The driver's way to say that a host's name is unknown.
            if "resolve address" not in str(error):
                raise
            raise DatabaseError(f"Cannot reach Neo4j at {self.server.uri}: {error}. Check NEO4J_URI.") from error
