"""The life of one real private server. Starts are slow, so each test leaves it to the next."""

import itertools
import json
import os
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import pandas as pd
import psutil
import pytest
import trustme

import trustgraph
from tests.support import Service, closed_port, kill_server, random_links, spawn, wait_until
from trustgraph import DatabaseError
from trustgraph.localdb import PrivateServer, stop_port


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("private") / "Zoë's home"
    yield folder
    kill_server(PrivateServer(folder))


@pytest.fixture
def server(home, monkeypatch):
    monkeypatch.setenv("TRUSTGRAPH_HOME", str(home))
    monkeypatch.delenv("NEO4J_URI", raising=False)
    return PrivateServer()


def edit_state(server, **changes):
    file = server.folder / "server.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


def test_two_commands_at_once_start_one_server_and_say_how_to_stop_it(server, cli):
    server.stop()
    assert cli("db", "status").code == 3
    starts = [spawn("db", "start", "--format", "json") for _ in range(2)]
    outputs = [start.communicate() for start in starts]
    assert [start.returncode for start in starts] == [0, 0], outputs
    assert {json.loads(out)["pid"] for out, _ in outputs} == {server.running().pid}
    assert sum("keeps running" in err and "trustgraph db stop" in err for _, err in outputs) == 1


def test_it_listens_on_loopback_only_and_does_not_call_home(server):
    endpoint = server.start()
    sockets = psutil.Process(endpoint.pid).net_connections()
    assert {each.laddr.ip.removeprefix("::ffff:") for each in sockets} == {"127.0.0.1"}
    assert all(each.type == socket.SOCK_STREAM for each in sockets)
    quiet = [
        "dbms.usage_report.enabled",
        "client.allow_telemetry",
        "dbms.fleet_manager.enabled",
        "server.fleet_discovery.enabled",
    ]
    with trustgraph.connect() as db:
        assert [row["value"] for row in db._connection.fetch("server_settings", names=quiet)] == ["false"] * 4
    assert os.name != "posix" or (server.folder / "password").stat().st_mode & 0o077 == 0


def test_env_leads_another_tool_to_it_and_stop_leaves_other_servers_alone(server, cli, monkeypatch, tmp_path):
    for assignment in cli("db", "env").out.splitlines():
        monkeypatch.setenv(*assignment.split("=", 1))
    monkeypatch.setenv("TRUSTGRAPH_HOME", str(tmp_path))
    assert "left alone" in cli("db", "stop").out
    status = cli("db", "status", "--format", "json").json
    assert (status["private"], status["uri"], status["browser"]) == (
        False,
        server.running().uri,
        server.running().browser,
    )
    assert not list(tmp_path.iterdir())


def test_a_server_that_an_earlier_release_started_is_found(server):
    endpoint, file = server.start(), server.folder / "server.json"
    state = json.loads(file.read_text())
    file.write_text(json.dumps({key: state[key] for key in ("version", "bolt_port", "http_port", "pid", "ready")}))
    assert server.running() == endpoint


def test_a_start_that_was_interrupted_is_taken_over(server):
    pid = server.start().pid
    edit_state(server, ready=False, pid=0)
    assert server.start().pid == pid


def can_listen(port):
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError:
        return False
    return True


def test_after_a_crash_a_stale_pid_and_a_taken_port_the_data_is_still_there(server):
    with trustgraph.connect() as db:
        db.load("example")
        before = db.choice.private
    psutil.Process(before.pid).kill()
    wait_until(lambda: not psutil.pid_exists(before.pid) or psutil.Process(before.pid).num_threads() <= 1)
    # The kernel may close a killed process's sockets after its threads are gone.
    wait_until(lambda: can_listen(urlsplit(before.uri).port))

    with (
        subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as bystander,
        socket.create_server(("127.0.0.1", urlsplit(before.uri).port)),
    ):
        edit_state(server, pid=bystander.pid)
        assert (server.running(), server.stop(), bystander.poll()) == (None, False, None)
        with trustgraph.connect() as db:
            assert db.info().links == 25
            assert db.choice.private.uri != before.uri
            assert db.choice.private.browser == before.browser
        bystander.communicate(b"\n")


def test_killed_under_a_load_saves_and_queries_it_loses_nothing_and_the_service_recovers(server, write):
    with trustgraph.connect() as db:
        db.load("example", network="faults")
        db.export(example := write("", "example.csv"), network="faults")
    saved, edited, statuses, done = [], [], set(), threading.Event()
    asked = {"network": "faults", "source": "A", "target": "M"}

    def keep(turn):
        for number in itertools.takewhile(lambda _: not done.wait(0.02), itertools.count(1)):
            response = turn(number)
            statuses.add(response.status_code)

    def save(number):
        response = service.call("/api/query", "POST", json=asked | {"min_trust": number / 1e6})
        saved.extend([response.json()["paths"][0]["saved_as"]] if response.ok else [])
        return response

    def edit(number):
        response = service.call("/api/links", "PUT", json=asked | {"target": f"new {number}", "trust": 0.5})
        edited.extend([f"new {number}"] if response.ok else [])
        return response

    def query(_):
        response = service.call("/api/query", **asked)
        assert not response.ok or response.json()["paths"][0]["nodes"] == list("AEFM")
        return response

    # With the example in it, so that the clients' questions hold whether or not the load outlives the fault.
    large = write(pd.concat([pd.read_csv(example), random_links(0, 2000, 30_000)]).to_csv(index=False))
    with Service() as service, ThreadPoolExecutor(3) as pool, ExitStack() as stack:
        # The first of each is slow.
        assert all(turn(0).ok for turn in (save, edit, query))
        load = stack.enter_context(spawn("load", large, "--network", "faults", "--replace"))
        clients = [pool.submit(keep, turn) for turn in (save, edit, query)]
        try:
            assert any("Writing faults" in line for line in load.stderr)
            before = len(saved), len(edited)
            wait_until(lambda: len(saved) > before[0] and len(edited) > before[1])
            assert load.poll() is None
            psutil.Process(server.running().pid).kill()
            wait_until(lambda: service.call("/health").status_code == 503)
            wait_until(lambda: service.call("/health").ok, 180)
            before = len(saved)
            wait_until(lambda: len(saved) > before + 3)
            load.communicate(timeout=180)
        finally:
            done.set()
            load.kill()
        for client in clients:
            client.result()

    assert statuses <= {200, 503}
    with trustgraph.connect() as db:
        names = db.network("faults").names
        assert {path.path_id for path in db.paths()} >= set(saved)
    # The load either outlived the fault, and said so, or left the network as it was.
    assert (load.returncode, len(names) >= 2000) in ((0, True), (3, False))
    assert load.returncode == 0 or set(edited) <= set(names)


def test_a_read_only_database_answers_and_says_that_nothing_was_saved(server, cli, write):
    with trustgraph.connect() as db:
        db.load("example", network="frozen")
        saved_as = db.query("A", "F").paths[0].saved_as
    server.stop()
    extra = server.folder / "conf" / "extra.conf"
    extra.write_text("server.databases.default_to_read_only=true")
    try:
        server.start()
    finally:
        extra.unlink()
    for command in ("query", "ask", "explain"):
        ran = cli(command, "A", "M")
        assert ran.code == 0
        assert "This was not saved: the database is read-only" in ran.out
    answer = cli("query", "A", "M", "--format", "json").json
    assert (answer["paths"][0]["saved_as"], answer["warnings"][-1]["kind"]) == (None, "not_saved")
    batch = cli("batch", write("source,target\nA,M\nA,F\n"), "--save", "--workers", 1)
    assert (batch.code, batch.out.count("This was not saved")) == (0, 2)
    assert [path["path_id"] for path in cli("paths", "list", "--network", "frozen", "--format", "json").json] == [
        saved_as
    ]
    for command in (
        ("link", "set", "A", "M", "--trust", 1),
        ("drop", "frozen"),
        ("paths", "delete", "--all", "--network", "frozen"),
    ):
        ran = cli(*command)
        assert ran.code == 3
        assert "is read-only" in ran.err
        assert "unknown" not in ran.err


def test_stop_ends_the_process(server, cli):
    process = psutil.Process(server.start().pid)
    assert cli("db", "stop", "--format", "json").json == {"stopped": True}
    assert not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    assert cli("db", "stop", "--format", "json").json == {"stopped": False}


@pytest.mark.parametrize("line", ["no.such.setting=1", "db.tx_log.preallocate=maybe", "server.jvm.additional=-XX:+No"])
def test_a_setting_that_stops_the_start_is_named(server, line):
    server.stop()
    extra = server.folder / "conf" / "extra.conf"
    extra.parent.mkdir(parents=True, exist_ok=True)
    extra.write_text(line)
    try:
        with pytest.raises(DatabaseError, match=line.partition("=")[0]):
            server.start()
    finally:
        extra.unlink()


def test_tls_with_other_settings_and_a_clean_stop_as_on_windows(server, monkeypatch, tmp_path):
    kill_server(server)
    monkeypatch.setattr(stop_port, "NEEDED", True)
    authority, folder = trustme.CA(key_type=trustme.KeyType.RSA), server.folder / "certificates" / "bolt"
    folder.mkdir(parents=True)
    certificate = authority.issue_cert("localhost")
    certificate.private_key_pem.write_to_path(folder / "private.key")
    certificate.cert_chain_pems[0].write_to_path(folder / "public.crt")
    (server.folder / "conf").mkdir(exist_ok=True)
    port, data = closed_port(), tmp_path / "other data"
    settings = f"""
        dbms.ssl.policy.bolt.enabled=true
        server.bolt.tls_level=REQUIRED
        server.bolt.listen_address: localhost:{port}
        server.directories.data={data.as_posix()}
        server.memory.heap.max_size=0.75GiB
        server.jvm.additional=-XX:+UseSerialGC
        server.jvm.additional=-Dtrustgraph.test=1
        server.logs.user.config=silent.xml
    """
    (server.folder / "conf" / "silent.xml").write_text(
        '<Configuration><Loggers><Root level="OFF"/></Loggers></Configuration>'
    )
    (server.folder / "conf" / "extra.conf").write_text(settings, encoding="utf-16", newline="\r\n")
    endpoint = server.start()
    assert endpoint.uri == f"bolt+ssc://localhost:{port}"
    assert {"-Xmx805306368", "-XX:+UseSerialGC", "-Dtrustgraph.test=1"} <= set(psutil.Process(endpoint.pid).cmdline())
    assert (data / "databases" / "neo4j").is_dir()

    def outcome(scheme):
        with trustgraph.connect(
            f"{scheme}://localhost:{port}", username="neo4j", password=endpoint.password, database="neo4j"
        ) as db:
            db.load("example")
            return db.query("A", "M").status

    assert outcome("bolt+ssc") == outcome("neo4j+ssc") == "found"
    with pytest.raises(DatabaseError, match=r"certificate .* is not trusted"):
        outcome("bolt+s")
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    assert outcome("bolt+s") == outcome("neo4j+s") == "found"

    sockets = psutil.Process(endpoint.pid).net_connections()
    assert {each.laddr.ip.removeprefix("::ffff:") for each in sockets} <= {"127.0.0.1", "::1"}
    monkeypatch.setattr(psutil.Process, "terminate", psutil.Process.kill)
    debug_log = server.folder / "logs" / "debug.log"
    debug_log.write_bytes(b"")
    assert server.stop()
    assert b"Database shutdown" in debug_log.read_bytes()


def test_an_invalid_setting_is_named_at_the_very_first_start(tmp_path):
    server = PrivateServer(tmp_path)
    (server.folder / "conf").mkdir(parents=True)
    (server.folder / "conf" / "extra.conf").write_text("db.tx_log.preallocate=maybe")
    with pytest.raises(DatabaseError, match=r"db\.tx_log\.preallocate.*maybe"):
        server.start()


def test_files_of_a_newer_neo4j_are_refused(tmp_path):
    server = PrivateServer(tmp_path)
    server.folder.mkdir()
    state = {"version": "2099.01.0", "bolt_port": 0, "http_port": 0, "pid": 0, "ready": False}
    (server.folder / "server.json").write_text(json.dumps(state))
    with pytest.raises(DatabaseError, match=r"written by Neo4j 2099\.01\.0"):
        server.start()
    assert not (server.folder / "conf").exists()
