"""Links that open Neo4j Browser with a query filled in."""

import os
from contextlib import suppress
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

from trustgraph.errors import DatabaseError, InputError
from trustgraph.localdb import Endpoint
from trustgraph.store.connection import Connection, Server
from trustgraph.store.statements import statement

_HOSTED_BROWSER = "https://browser.neo4j.io/"


def address(connection: Connection, private: Endpoint | None) -> str:
    """Where Neo4j Browser is. Another server is asked for its HTTP port; only an administrator gets an answer."""
    if private:
        return private.browser
    if configured := os.environ.get("TRUSTGRAPH_BROWSER_URL"):
        return configured
    host = str(urlsplit(connection.server.uri).hostname)
    # Aura has no port 7474. The Browser that Neo4j hosts can connect to any server that has TLS.
    if host.endswith(".neo4j.io"):
        return _HOSTED_BROWSER
    settings = {}
    names = ["server.https.enabled", "server.https.advertised_address", "server.http.advertised_address"]
    with suppress(DatabaseError):
        settings = connection.settings(names)
    scheme = "https" if settings.get("server.https.enabled") == "true" else "http"
    port = (settings.get(f"server.{scheme}.advertised_address") or "7474").rpartition(":")[2]
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/browser/"


def link(browser: str, server: Server, query: str) -> str:
    """A link that opens Browser on the server, with ``query`` in its editor. It never holds the password.

    Empty for a server that has no Browser.
    """
    if not browser:
        return ""
    parts = urlsplit(server.uri)
    # Browser leaves certificates to the web browser, so it knows no +ssc.
    dbms = f"{parts.scheme.replace('+ssc', '+s')}://{quote(server.username, safe='')}@{parts.netloc}"
    database = {"db": server.database} if server.database not in (None, "neo4j") else {}
    # Behind a port mapping, Browser reaches the server by another address, which TRUSTGRAPH_BROWSER_URL may give.
    page, _, given = browser.partition("?")
    values = {"dbms": dbms, **database, **dict(parse_qsl(given)), "cmd": "edit", "arg": query}
    return f"{page}?{urlencode(values, safe=':/@', quote_via=quote)}"


def query_for(name: str, **values: str) -> str:
    """One of the queries for people, on one line. A link cannot carry parameters, so values become literals."""
    query = " ".join(line.strip() for line in statement(f"browser/{name}").splitlines() if not line.startswith("//"))
    for parameter, value in values.items():
        if not (value.isascii() and value.isalnum()):
            raise InputError(f'"{value}" is not an id that trustgraph gave.')
        query = query.replace(f"${parameter}", f"'{value}'")
    return query
