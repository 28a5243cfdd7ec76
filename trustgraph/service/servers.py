"""Which Neo4j to use: the one that the user names, or else the private one."""

import os
from contextlib import closing
from dataclasses import asdict, dataclass
from typing import Any

from trustgraph.errors import InputError
from trustgraph.localdb import Endpoint, PrivateServer
from trustgraph.service import browser
from trustgraph.store.connection import Connection, Server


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
    named, endpoint, home = named_server(), None, None
    if not named:
        private = PrivateServer()
        endpoint, home = private.start() if start else private.running(), str(private.folder)
    choice = _private(endpoint) if endpoint else Choice(named) if named else None
    if choice is None:
        return ServerStatus(running=False, private=True, home=home)
    with closing(Connection(choice.server)) as connection:
        version, address = connection.version(), browser.address(connection, choice.private)
    return ServerStatus(True, not named, choice.server.uri, version, address, endpoint.pid if endpoint else None, home)


def stop() -> bool:
    """Stop the private server. One that ``NEO4J_URI`` names is never ours to stop."""
    return PrivateServer().stop()


def environment() -> dict[str, str]:
    """The variables that lead other tools to the same server."""
    return variables(choose(named_server()).server)


def variables(server: Server) -> dict[str, str]:
    values = {"URI": server.uri, "USERNAME": server.username, "PASSWORD": server.password, "DATABASE": server.database}
    return {f"NEO4J_{name}": value for name, value in values.items() if value}
