"""Start, find and stop the private Neo4j."""

import json
import os
import secrets
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path

import psutil

from trustgraph import locations, progress
from trustgraph.errors import DatabaseError
from trustgraph.localdb import stop_port
from trustgraph.localdb.config import default_heap, write_settings
from trustgraph.localdb.connectors import HOST, bolt_uri, browser_url, choose_ports, wanted_connectors
from trustgraph.localdb.extra import Extra
from trustgraph.localdb.failures import explain_failure
from trustgraph.localdb.jvm import jvm_options
from trustgraph.localdb.release import Release

_POLL_SECONDS = 0.1
_START_ATTEMPTS = 3
_PASSWORD_LENGTH = 24


@dataclass(frozen=True)
class Endpoint:
    """A running private server."""

    uri: str
    browser: str
    """Empty if ``extra.conf`` turns HTTP off."""
    pid: int
    version: str
    password: str = field(repr=False)
    username: str = "neo4j"


@dataclass(frozen=True)
class _State:
    """What ``server.json`` remembers of the last start."""

    version: str = "0"
    bolt_port: int = 0
    http_port: int = 0
    pid: int = 0
    ready: bool = False
    uri: str = ""
    """Empty, like ``browser``, in the file of a release that knew only the ports."""
    browser: str = ""


class PrivateServer:
    """The Neo4j whose files are in ``home``. Any number of processes may use it at once."""

    def __init__(self, home: Path | None = None, release: Release | None = None) -> None:
        self.folder = (home or locations.home()).resolve() / "neo4j"
        self.log = self.folder / "console.log"
        self._release = release
        self._state_file = self.folder / "server.json"
        self._password_file = self.folder / "password"
        self._home_argument = f"--home-dir={self.folder}"

    @cached_property
    def release(self) -> Release:
        return self._release or Release.pinned()

    def running(self) -> Endpoint | None:
        """Where the server listens, or None unless it is up."""
        state = self._read_state()
        return self._endpoint(state) if state.ready and self._is_ours(state.pid) else None

    def start(self, *, announce: bool = True) -> Endpoint:
        """Fetch and start the server, unless it is running."""
        if endpoint := self.running():
            return endpoint
        with self._locked():
            if endpoint := self.running():
                return endpoint
            endpoint = self._endpoint(self._adopt() or self._launch())
        if announce:
            progress.say(
                f"Neo4j is up at {endpoint.uri}. It keeps running in the background; `trustgraph db stop` stops it."
            )
        return endpoint

    def stop(self) -> bool:
        """Stop the server, and say whether there was one to stop."""
        if not self.folder.is_dir():
            return False
        with self._locked():
            pid = self._find_process()
            if pid is not None:
                self._terminate(pid)
            return pid is not None

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock, Timeout

        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = FileLock(self.folder / "server.lock")
            try:
                lock.acquire(timeout=0)
            except Timeout:
                with progress.task("Waiting for another trustgraph command that is starting or stopping Neo4j"):
                    lock.acquire()
            try:
                yield
            finally:
                lock.release()
        except OSError as error:
            raise DatabaseError(
                f"Cannot run the private Neo4j: {error}. TRUSTGRAPH_HOME and TRUSTGRAPH_CACHE choose its folders."
            ) from error

    def _adopt(self) -> _State | None:
        """Take over a server that an interrupted command left starting."""
        pid, state = self._find_process(), self._read_state()
        if pid is None:
            return None
        if not state.bolt_port:
            # Its ports are forgotten, so it is of no use as it is.
            self._terminate(pid)
            return None
        return self._await_start(replace(state, pid=pid))

    def _launch(self) -> _State:
        last = self._read_state()
        if _numbers(last.version) > _numbers(self.release.version):
            raise DatabaseError(
                f"{self.folder} was written by Neo4j {last.version}, and this trustgraph runs {self.release.version}. "
                "Upgrade trustgraph, or set TRUSTGRAPH_HOME to another folder. Nothing was changed."
            )
        extra = Extra.read(self.folder / "conf" / "extra.conf")
        wanted, options = wanted_connectors(extra), jvm_options(extra, default_heap())
        self.release.fetch()
        for _ in range(_START_ATTEMPTS):
            connectors = choose_ports(extra, wanted, {"bolt": last.bolt_port, "http": last.http_port})
            state = _State(
                self.release.version,
                bolt_port=connectors["bolt"].port,
                http_port=connectors["http"].port if "http" in connectors else 0,
                uri=bolt_uri(extra, connectors),
                browser=browser_url(connectors),
            )
            write_settings(extra, state.version, connectors)
            self._ensure_password(extra)
            self._write_state(state)
            if started := self._await_start(replace(state, pid=self._spawn(options))):
                return started
            # Someone can take a port between our look and Neo4j's bind.
            if "already in use" not in self._log_text():
                break
        raise DatabaseError(f"Neo4j did not start: {explain_failure(self._log_text(), extra)} Its log is {self.log}")

    def _spawn(self, options: list[str]) -> int:
        command = self.release.command(
            *stop_port.options(),
            *options,
            self.release.main_class,
            self._home_argument,
            f"--config-dir={self.folder / 'conf'}",
            "--console-mode",
        )
        # Detached, so that it outlives this command and a Ctrl-C meant for it.
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP
        else:
            flags = 0
        with self.log.open("wb") as log:
            process = subprocess.Popen(
                command,
                cwd=self.folder,
                env=_java_environment(),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                creationflags=flags,
            )
        # Reaps the child if it ends while this process lives.
        threading.Thread(target=process.wait, daemon=True).start()
        return process.pid

    def _await_start(self, state: _State) -> _State | None:
        """Wait for as long as the process lives: recovery after a crash can take minutes."""
        with progress.task("Starting Neo4j") as advance:
            while not self._has_started(state):
                time.sleep(_POLL_SECONDS)
                if not self._is_ours(state.pid):
                    return None
                advance(0)
        state = replace(state, ready=True)
        self._write_state(state)
        return state

    def _has_started(self, state: _State) -> bool:
        log = self._log_text()
        if "INFO  Starting..." in log:
            return "INFO  Started." in log
        # The user's logging configuration may send those lines elsewhere.
        try:
            sockets = psutil.Process(state.pid).net_connections("tcp")
        except psutil.Error:
            return False
        listening = {each.laddr.port for each in sockets if each.status == psutil.CONN_LISTEN}
        return {state.bolt_port, state.http_port} - {0} <= listening

    def _terminate(self, pid: int) -> None:
        self._write_state(replace(self._read_state(), ready=False))
        with progress.task("Stopping Neo4j") as advance, suppress(psutil.NoSuchProcess):
            process = psutil.Process(pid)
            if not stop_port.request_exit(self._log_text()):
                process.terminate()
            while process.is_running() and not _has_ended(process):
                time.sleep(_POLL_SECONDS)
                advance(0)

    def _ensure_password(self, extra: Extra) -> None:
        """Give a new data folder the password. There is one for all folders, so that the user can switch back."""
        data = extra.directory("server.directories.data", "data")
        if (data / "databases" / "system").exists():
            if self._password_file.exists():
                return
            raise DatabaseError(
                f"{self._password_file} is missing, so the database in {data} cannot be opened. Restore that file, "
                "or set TRUSTGRAPH_HOME to another folder to start afresh."
            )
        least = extra.settings.get("dbms.security.auth_minimum_password_length", "")
        length = max(_PASSWORD_LENGTH, int(least) if least.isdecimal() else 0)
        password = self._read_password() if self._password_file.exists() else secrets.token_hex(length)[:length]
        # Passed in a file, since every user of the machine can read a command line.
        draft = self._password_file.with_suffix(".new")
        draft.touch(mode=0o600)
        draft.write_text(password, encoding="utf-8")
        result = subprocess.run(
            self.release.command("org.neo4j.cli.AdminTool", "dbms", "set-initial-password", f"@{draft.name}"),
            cwd=self.folder,
            env=_java_environment() | {"NEO4J_HOME": str(self.folder), "NEO4J_CONF": str(self.folder / "conf")},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
        )
        if result.returncode:
            raise DatabaseError(f"Neo4j could not be set up: {explain_failure(result.stdout + result.stderr, extra)}")
        draft.replace(self._password_file)

    def _is_ours(self, pid: int) -> bool:
        """A pid can be reused, so a process is ours only if it was started on our folder."""
        try:
            return pid > 0 and self._home_argument in psutil.Process(pid).cmdline()
        except psutil.Error:
            return False

    def _find_process(self) -> int | None:
        return next(filter(self._is_ours, [self._read_state().pid, *psutil.pids()]), None)

    def _endpoint(self, state: _State) -> Endpoint:
        uri = state.uri or f"bolt://{HOST}:{state.bolt_port}"
        browser = state.browser if state.uri else f"http://{HOST}:{state.http_port}/browser/"
        return Endpoint(uri, browser, state.pid, state.version, self._read_password())

    def _read_password(self) -> str:
        try:
            return self._password_file.read_text(encoding="utf-8").strip()
        except OSError as error:
            raise DatabaseError(f"Cannot read the private Neo4j's password: {error}") from error

    def _read_state(self) -> _State:
        try:
            stored = json.loads(self._state_file.read_text(encoding="utf-8"))
            return _State(**{each.name: stored[each.name] for each in fields(_State) if each.name in stored})
        except (OSError, ValueError, TypeError):
            return _State()

    def _write_state(self, state: _State) -> None:
        draft = self._state_file.with_suffix(".new")
        draft.write_text(json.dumps(asdict(state)), encoding="utf-8")
        draft.replace(self._state_file)

    def _log_text(self) -> str:
        return self.log.read_text(encoding="utf-8", errors="replace") if self.log.exists() else ""


def _has_ended(process: psutil.Process) -> bool:
    # Java's first thread can be a zombie while the others still hold the store's files.
    return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1


def _java_environment() -> dict[str, str]:
    """Ours, less what is meant for another Neo4j."""
    return {key: value for key, value in os.environ.items() if not key.startswith("NEO4J_")}


def _numbers(version: str) -> list[int]:
    return [int(part) for part in version.split(".") if part.isdigit()]
