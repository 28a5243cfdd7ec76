"""Which Neo4j to use: the one that the user names, or else the private one."""

import os
from contextlib import closing, suppress
from dataclasses import asdict, dataclass
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from trustgraph.errors import DatabaseError, InputError
from trustgraph.localdb import Endpoint, PrivateServer
from trustgraph.store.connection import Connection, Server
from trustgraph.store.statements import statement


@dataclass(frozen=True)
class Choice:
    server: Server
    private: Endpoint | None = None


@dataclass(frozen=True)
class ServerStatus:
    running: bool
    private: bool
    uri: str | None = None
    version: str | None = None
    browser: str | None = None
    pid: int | None = None
    home: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def named_server(
    uri: str | None = None, username: str | None = None, password: str | None = None, database: str | None = None
) -> Server | None:
    """The server that the arguments name, or else the environment; None if neither does."""
    environment = os.environ.get
    if not (uri := uri or environment("NEO4J_URI")):
        if username or password or database:
            raise InputError("A username, password or database was given, but no uri of a server that they belong to.")
        return None
    return Server(
        uri.strip(),
        username or environment("NEO4J_USERNAME") or "neo4j",
        password or environment("NEO4J_PASSWORD") or None,
        database or environment("NEO4J_DATABASE") or None,
    )


def choose(named: Server | None) -> Choice:
    """The named server, or the private one, which is started if need be."""
    return Choice(named) if named else _private(PrivateServer().start())


def _private(endpoint: Endpoint) -> Choice:
    return Choice(Server(endpoint.uri, endpoint.username, endpoint.password, "neo4j"), endpoint)


def status(*, start: bool = False) -> ServerStatus:
    named, private = named_server(), PrivateServer()
    endpoint = None if named else private.start() if start else private.running()
    home = None if named else str(private.folder)
    choice = _private(endpoint) if endpoint else Choice(named) if named else None
    if choice is None:
        return ServerStatus(running=False, private=True, home=home)
    with closing(Connection(choice.server)) as connection:
        version, browser = connection.fetch("server")[0]["version"], browser_address(choice, connection)
    return ServerStatus(True, not named, choice.server.uri, version, browser, endpoint.pid if endpoint else None, home)


def stop() -> bool:
    """Stop the private server. One that ``NEO4J_URI`` names is never ours to stop."""
    return PrivateServer().stop()


def environment() -> dict[str, str]:
    """The variables that lead other tools to the same server."""
    server = choose(named_server()).server
    values = {"URI": server.uri, "USERNAME": server.username, "PASSWORD": server.password, "DATABASE": server.database}
    return {f"NEO4J_{name}": value for name, value in values.items() if value}


def browser_address(choice: Choice, connection: Connection) -> str:
    """Where Neo4j Browser is. Another server is asked for its HTTP port; only an administrator gets an answer."""
    if choice.private:
        return choice.private.browser
    if configured := os.environ.get("TRUSTGRAPH_BROWSER_URL"):
        return configured
    settings = {}
    names = ["server.https.enabled", "server.https.advertised_address", "server.http.advertised_address"]
    with suppress(DatabaseError):
        settings = {row["name"]: row["value"] for row in connection.fetch("server_settings", names=names)}
    scheme = "https" if settings.get("server.https.enabled") == "true" else "http"
    port = (settings.get(f"server.{scheme}.advertised_address") or "7474").rpartition(":")[2]
    host = str(urlsplit(choice.server.uri).hostname)
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/browser/"


def browser_link(address: str, server: Server, query: str) -> str:
    """A link that opens Browser on the server, with ``query`` in its editor. It never holds the password."""
    parts = urlsplit(server.uri)
    # Browser leaves certificates to the web browser, so it knows no +ssc.
    dbms = f"{parts.scheme.replace('+ssc', '+s')}://{quote(server.username, safe='')}@{parts.netloc}"
    database = {"db": server.database} if server.database not in (None, "neo4j") else {}
    # Behind a port mapping, Browser reaches the server by another address, which TRUSTGRAPH_BROWSER_URL may give.
    page, _, given = address.partition("?")
    values = {"dbms": dbms, **database, **dict(parse_qsl(given)), "cmd": "edit", "arg": query}
    return f"{page}?{urlencode(values, safe=':/@', quote_via=quote)}"


def browser_query(name: str, **values: str) -> str:
    """One of the queries for people, on one line. A link cannot carry parameters, so values become literals."""
    query = " ".join(line.strip() for line in statement(f"browser/{name}").splitlines() if not line.startswith("//"))
    for parameter, value in values.items():
        if not (value.isascii() and value.isalnum()):
            raise InputError(f'"{value}" is not an id that trustgraph gave.')
        query = query.replace(f"${parameter}", f"'{value}'")
    return query
