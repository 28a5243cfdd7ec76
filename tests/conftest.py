"""Database tests use the server that NEO4J_URI names, or else a private one of their own in a temporary folder."""

import json
import os
import secrets
import shutil
import signal
import sys
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import neo4j
import pytest

import trustgraph
from tests.proxy import Proxy
from tests.support import FileServer, closed_port, kill_server
from trustgraph.cli import main
from trustgraph.localdb import PrivateServer

QUICK = tuple(
    f"tests/{start}"
    for start in ("model/", "test_api", "test_docs", "test_keywords", "releases/test_surface", "ingest/test_tables")
)
SETTINGS = (
    # A transaction that grows with the data then fails on small data.
    "db.memory.transaction.max=32m",
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In a parallel run, one process has all tests of the database, and no file or shared set of networks is split."""
    for item in items:
        kernels = item.path.parent.name in ("solvers", "metrics", "verdicts", "explainers", "evaluation")
        group = "db" if "db" in item.fixturenames else "solvers" if kernels else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
        if item.nodeid.startswith(QUICK) and not {"db", "data"} & set(item.fixturenames):
            item.add_marker(pytest.mark.quick)


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """No test touches the user's own database, or asks a data set's publisher for anything."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TRUSTGRAPH_HOME", str(tmp_path_factory.mktemp("home") / "with a space"))
        patch.setenv("TRUSTGRAPH_DATA_MIRROR", f"http://127.0.0.1:{closed_port()}")
        # On a test's short life and small data, Java's optimising compiler costs more than it saves.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1")
        # A shell's background job inherits an ignored Ctrl-C, and some tests press it.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        server = PrivateServer()
        (server.folder / "conf").mkdir(parents=True)
        (server.folder / "conf" / "extra.conf").write_text("\n".join(SETTINGS))
        yield
        kill_server(server)


@pytest.fixture(scope="session")
def db():
    with trustgraph.connect() as database:
        yield database


@pytest.fixture(scope="session")
def cypher(db):
    """Runs Cypher past trustgraph, as a user of Neo4j Browser would."""
    server = db.choice.server
    auth = (server.username, server.password)
    with neo4j.GraphDatabase.driver(server.uri, auth=auth, notifications_min_severity="OFF") as driver:
        yield lambda text, **values: [
            tuple(row) for row in driver.execute_query(text, values, database_=server.database).records
        ]


@pytest.fixture
def proxy(db, monkeypatch):
    """Commands and new connections go through this proxy, and give up soon when it is down. ``db`` goes past it."""
    monkeypatch.setattr("trustgraph.store.connection._RETRY_SECONDS", 0.3)
    server = db.choice.server
    with Proxy(server.uri) as running:
        monkeypatch.setenv("NEO4J_URI", running.uri)
        monkeypatch.setenv("NEO4J_PASSWORD", server.password or "")
        yield running


@pytest.fixture
def name(db):
    """A network name of this test's own. Every network that starts with it is dropped afterwards."""
    prefix = f"test-{secrets.token_hex(4)}"
    yield prefix
    for info in db.networks():
        if info.network.startswith(prefix):
            db.drop(info.network)


@pytest.fixture
def example(db, name):
    db.load("example", network=name)
    return name


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("TRUSTGRAPH_DATA"):
        pytest.skip("needs the public data sets: set TRUSTGRAPH_DATA to their folder")
    return Path(os.environ["TRUSTGRAPH_DATA"])


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="links.csv"):
        file = tmp_path / name
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return file

    return write_file


@pytest.fixture
def file_server():
    with FileServer() as server:
        yield server


@pytest.fixture
def chromium(db):
    from playwright.sync_api import sync_playwright

    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    if not (program := os.environ.get("TRUSTGRAPH_CHROMIUM") or next(found, None)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium: install it, or set TRUSTGRAPH_CHROMIUM")
    # Neo4j Browser asks outside hosts for fonts and analytics.
    rules = f"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE {urlsplit(db.choice.server.uri).hostname}"
    arguments = [f"--host-resolver-rules={rules}", "--disable-quic"]
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=program, args=arguments) as browser,
    ):
        yield browser


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        capsys.readouterr()
        monkeypatch.setattr(sys, "argv", ["trustgraph", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Ran(ended.value.code, *capsys.readouterr())

    return run
