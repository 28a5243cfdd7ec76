"""Asks questions as a user's program would. The recorder runs this on a release's code, and the tests on today's.

A question is a kind and a text:

    command  query A M --top 2                 run with --format json
    python   db.query("A", "M", top=2)         an expression, which can use `trustgraph` and `db`
    route    POST /api/query {"source": ...}   a method, a URL, and perhaps a body
    cypher   MATCH (n:TrustNetwork) ...        run directly on Neo4j
"""

import io
import json
import shlex
import sys
from collections.abc import Generator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from unittest.mock import patch

import neo4j
import pandas as pd

import trustgraph
from tests.support import Service
from trustgraph.cli import main


def run_command(text):
    """Run the command line in this process, and return its exit code and its JSON."""
    out, err, code = io.StringIO(), io.StringIO(), 0
    arguments = ["trustgraph", *shlex.split(text), "--format", "json"]
    with patch.object(sys, "argv", arguments), redirect_stdout(out), redirect_stderr(err):
        try:
            main()
        except SystemExit as ended:
            code = ended.code
    print(err.getvalue(), end="", file=sys.stderr)
    return {"exit_code": code, "json": json.loads(out.getvalue() or "null")}


@contextmanager
def connected():
    """A client of the private Neo4j in TRUSTGRAPH_HOME, which is started if need be, and left running."""
    with ExitStack() as stack:
        db = stack.enter_context(trustgraph.connect())
        server = run_command("db env")["json"]
        auth = server["NEO4J_USERNAME"], server["NEO4J_PASSWORD"]
        driver = neo4j.GraphDatabase.driver(server["NEO4J_URI"], auth=auth, notifications_min_severity="OFF")
        yield Client(db, stack.enter_context(driver), stack.enter_context(Service()))


class Client:
    def __init__(self, db, driver, service):
        self.db, self._driver, self._service = db, driver, service

    def ask(self, kind, text):
        answer = {"command": run_command, "python": self.python, "route": self.route, "cypher": self.cypher}[kind](text)
        return json.loads(json.dumps(answer, default=_as_json))

    def python(self, expression):
        try:
            result = eval(expression, {"trustgraph": trustgraph, "db": self.db})
            return {"result": list(result) if isinstance(result, Generator) else result}
        except Exception as error:
            print(f"{expression}: {error!r}", file=sys.stderr)
            # What an `except` clause can name. A new subclass of a recorded error is still caught.
            public = [name for name in trustgraph.__all__ if getattr(trustgraph, name) in type(error).__mro__]
            return {"raises": dict.fromkeys(public or [type(error).__name__], True)}

    def route(self, text):
        method, url, *body = text.split(maxsplit=2)
        response = self._service.call(url, method, json=json.loads(body[0]) if body else None)
        return {"status_code": response.status_code, "json": response.json()}

    def cypher(self, text):
        return [row.data() for row in self._driver.execute_query(text, database_="neo4j").records]


def content(network):
    """Every participant and link of a network."""
    return {"participants": _as_json(network.participants()), "links": _as_json(network.to_pandas())}


def _as_json(result):
    if isinstance(result, pd.DataFrame):
        return result.astype(object).where(result.notna(), None).to_dict("list")
    if isinstance(result, trustgraph.Network):
        return content(result)
    return result.to_dict()
