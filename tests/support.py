"""Servers, processes and networks that tests set up."""

import re
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import requests

from trustgraph import Network

ROOT = Path(__file__).parent.parent


def closed_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def kill_server(server):
    """End a private server that a test started, without waiting for it to tidy files that are thrown away."""
    if endpoint := server.running():
        with suppress(psutil.NoSuchProcess):
            psutil.Process(endpoint.pid).kill()
        wait_until(lambda: not server.running())
    server.stop()


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def spawn(*arguments, **options):
    """The command line, as a process of its own."""
    command = [sys.executable, "-m", "trustgraph", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def random_links(seed, participants, links):
    generator = np.random.default_rng(seed)
    source, target = generator.integers(participants, size=(2, links))
    trust, intimacy = generator.random((2, links))
    frame = pd.DataFrame({"source": source, "target": target, "trust": trust, "intimacy": intimacy})
    return frame[source != target].drop_duplicates(["source", "target"])


def network_of(links, roles=None):
    """From ``{"s a": (trust, intimacy)}``, then a kind and a sign if need be. Roles are 0.5 unless given."""
    columns = ["source", "target", "trust", "intimacy", "kind", "sign"]
    rows = [[*ends.split(), *values, *["", 1][len(values) - 2 :]] for ends, values in links.items()]
    roles = {name: 0.5 for row in rows for name in row[:2]} | (roles or {})
    people = pd.DataFrame(roles.items(), columns=["name", "role"])
    return Network.from_pandas(pd.DataFrame(rows, columns=columns), people)


class FileServer(ThreadingHTTPServer):
    """Serves ``files`` on loopback. The first ``breaks[path]`` transfers of a file stop halfway.

    ``refusals[path]`` lists the status and the headers of the answers that come before any transfer.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.files, self.breaks, self.requests = {}, {}, []
        self.refusals, self.authorizations = {}, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = self.path.lstrip("/")
        self.server.requests.append(path)
        self.server.authorizations.append(self.headers["Authorization"])
        if self.server.refusals.get(path):
            status, headers = self.server.refusals[path].pop(0)
            self.send_response_only(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            return
        if path not in self.server.files:
            self.send_error(404)
            return
        content = self.server.files[path]
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        broken = self.server.requests.count(path) <= self.server.breaks.get(path, 0)
        self.wfile.write(content[: len(content) // 2] if broken else content)

    def log_message(self, *_):
        pass


def rated_links(seed, participants=150, links=1500):
    """Ratings that can be learnt: they follow the target's quality and the rater's generosity, on four levels."""
    frame, generator = random_links(seed, participants, links), np.random.default_rng(seed)
    quality, generosity = generator.random((2, participants))
    level = (3.2 * quality[frame.target] + 0.8 * generosity[frame.source]).astype(int)
    return frame[["source", "target"]].assign(trust=np.array([0.1, 0.4, 0.7, 0.9])[level])


class Service:
    """``trustgraph serve`` as a process of its own, on a free loopback port. Use it in a ``with`` block."""

    def __init__(self, *arguments, **options):
        self.process = spawn("serve", "--port", 0, *arguments, **options)
        said = []
        for line in self.process.stderr:
            if found := re.search(r"Serving on (\S+)/ ", line):
                self.url = found[1]
                threading.Thread(target=self.process.stderr.read, daemon=True).start()
                return
            said.append(line)
        raise AssertionError("".join(said))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def call(self, route, method="GET", /, *, json=None, data=None, headers=None, **parameters):
        with requests.Session() as session:
            session.trust_env = False
            sent = {"params": parameters, "json": json, "data": data, "headers": headers}
            return session.request(method, self.url + route, timeout=120, **sent)
