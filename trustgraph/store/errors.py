"""The driver's errors, as ones that a user can act on."""

from typing import TYPE_CHECKING

from neo4j import exceptions

from trustgraph.errors import DatabaseError, InputError

if TYPE_CHECKING:
    from trustgraph.store.connection import Server

_READ_ONLY = ("ReadOnly", "Security.Forbidden", "Statement.AccessMode", "Cluster.NotALeader")


class UnreachableError(DatabaseError):
    """There is no connection to the server."""


class RefusedError(DatabaseError):
    """The server answered with an error."""


class UnfinishedError(DatabaseError):
    """The server refuses the rest of an edit that was committed."""


class ReadOnlyError(DatabaseError):
    """The database is read-only, or this user may not write to it."""


class NetworkChangedError(DatabaseError):
    """A network was edited, replaced or dropped under work that was using it. The work can be tried again."""


def explained(error: Exception, server: "Server") -> Exception:
    uri, code = server.uri, getattr(error, "code", None) or ""
    if isinstance(error, exceptions.ConfigurationError):
        return InputError(f"Cannot use {uri}: {error}")
    if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
        if server.password is None:
            return DatabaseError(f"Neo4j at {uri} needs a password. Set NEO4J_PASSWORD.")
        return DatabaseError(
            f'Neo4j at {uri} refused the password of "{server.username}". Check NEO4J_USERNAME and NEO4J_PASSWORD.'
        )
    if code.endswith("DatabaseNotFound"):
        return DatabaseError(f'Neo4j at {uri} has no database "{server.database}". Check NEO4J_DATABASE.')
    if any(word in code for word in _READ_ONLY):
        return ReadOnlyError(f'Neo4j at {uri} is read-only, or "{server.username}" may not write to it ({code}).')
    if "Memory" in code:
        return RefusedError(
            f"Neo4j at {uri} has too little memory for this ({code}). Try again when it is less busy, or raise "
            "server.memory.heap.max_size and any limit on a transaction's memory. For the private server, put that "
            "in conf/extra.conf, in the folder that `trustgraph db status` shows, and run `trustgraph db stop`."
        )
    if isinstance(error, exceptions.Neo4jError):
        return RefusedError(f"Neo4j at {uri} refused: {error.message} ({code})")
    if "CERTIFICATE_VERIFY_FAILED" in (cause := root_cause(error)):
        return DatabaseError(
            f"The certificate of Neo4j at {uri} is not trusted. Name its authority in SSL_CERT_FILE, or use the "
            "scheme bolt+ssc for a self-signed one."
        )
    return UnreachableError(
        f"Cannot reach Neo4j at {uri}: {cause}. Check that it is running (`trustgraph db status`), and, if you set "
        "NEO4J_URI, its port and scheme (+s for TLS)."
    )


def root_cause(error: BaseException) -> str:
    while inner := (error.exceptions[0] if isinstance(error, BaseExceptionGroup) else error.__cause__):
        error = inner
    return (getattr(error, "strerror", None) or str(error) or type(error).__name__).splitlines()[0].rstrip(".")
