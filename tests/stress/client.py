"""A worker process behind a proxy of its own. Its calls are recorded here, where a kill cannot lose them."""

import pickle
import subprocess
import sys
import threading
from contextlib import suppress

from tests.proxy import Proxy
from tests.stress.history import Call, Failed
from tests.stress.workload import READS
from tests.support import ROOT


class ClosedError(Exception):
    """The run is over."""


class Client:
    def __init__(self, role, folder, history, clock):
        """The process starts at once. `connect` must come before the first call."""
        self.role, self.name, self._history, self._clock = role, role.name, history, clock
        reads = "reads" if role.weights.keys() <= set(READS) else "writes"
        self._command = [sys.executable, "-m", "tests.stress.worker", folder / f"{role.name}.csv", reads]
        self._lock, self._closed, self._login = threading.Lock(), False, None
        self.proxy, self.last_success = Proxy(None), clock()
        self._spawn()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()
        self._reap()
        self.proxy.__exit__()

    def connect(self, endpoint):
        self.proxy.upstream, self.proxy.down, self.last_success = endpoint.uri, False, self._clock()
        self._login = {"uri": self.proxy.uri, "username": "neo4j", "password": endpoint.password, "database": "neo4j"}

    def kill(self):
        self._process.kill()
        self._process.wait()

    def close(self):
        with self._lock:
            self._closed = True
            self.kill()

    def prepare(self):
        """Start the process again if it was killed, and wait until it takes requests."""
        with self._lock:
            if self._closed:
                raise ClosedError
            if self._process.poll() is not None:
                self._reap()
                self._spawn()
        if not self._ready:
            self._ready = pickle.load(self._process.stdout)

    def call(self, operation, write=None):
        self.prepare()
        began = self._clock()
        try:
            pickle.dump((self._login, operation, write, self.role.write_ids), self._process.stdin)
            self._process.stdin.flush()
            result = pickle.load(self._process.stdout)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            self.kill()
            result = Failed("killed")
        call = Call(self.name, operation, began, self._clock(), result, write)
        self._history.calls.append(call)
        if not call.failed:
            self.last_success = call.ended
        return call

    def _spawn(self):
        self._ready = False
        self._process = subprocess.Popen(self._command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def _reap(self):
        with suppress(BrokenPipeError):
            self._process.stdin.close()
        self._process.stdout.close()
