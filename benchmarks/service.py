"""The service on Enron, over loopback: one client, 32 clients, and a slow neighbour.

python -m benchmarks.service
"""

import http.client
import json
import re
import secrets
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from statistics import median
from typing import Any
from urllib.parse import urlencode

import psutil

import trustgraph
from benchmarks.common import Result, connected_pairs, require_data, seconds, times
from benchmarks.cypher_peers import EXACT, PEERS, in_cypher, measure, session_of

CLIENTS, SECONDS = 32, 60
PAIRS, PEER_PAIRS = 201, 21
ROUNDS_TO_WARM_UP = 5

Pairs = list[tuple[str, str]]


class Client:
    def __init__(self, port: int, network: str) -> None:
        self.port, self.network = port, network
        self._connection = http.client.HTTPConnection("127.0.0.1", port)

    def query(self, source: str, target: str) -> Any:
        return self.get("query", source=source, target=target)

    def get(self, route: str, **options: Any) -> Any:
        """None for an error."""
        self._connection.request("GET", f"/api/{route}?{urlencode({'network': self.network, **options})}")
        response = self._connection.getresponse()
        content = json.load(response)
        return content if response.status == 200 else None


def crowd(first: Client, service: psutil.Process, enron: trustgraph.Network, pairs: Pairs) -> None:
    right, end = {pair: trustgraph.solve(enron, *pair).to_dict()["paths"] for pair in pairs}, time.monotonic() + SECONDS

    def work(number: int) -> list[bool]:
        client, turns, verdicts = Client(first.port, first.network), cycle(pairs[number:] + pairs[:number]), []
        while time.monotonic() < end:
            answer = client.query(*(pair := next(turns)))
            verdicts.append(answer is not None and answer["paths"] == right[pair])
        return verdicts

    with ThreadPoolExecutor(CLIENTS) as pool:
        results, memory = pool.map(work, range(CLIENTS)), []
        while time.monotonic() < end:
            memory.append(service.memory_info().rss / 1e6)
            time.sleep(1)
        verdicts = [each for own in results for each in own]
    about = f"{len(verdicts):,} answers to {CLIENTS} clients in {SECONDS} s, {verdicts.count(False)} failed or wrong"
    Result(f"{about}: memory at the end", memory[-1], "after 10 s", memory[10], unit="MB").print()


def slow_neighbour(client: Client, pairs: Pairs, alone: list[float]) -> None:
    """A ranking of everyone by ``certprop fixed`` works until its time limit."""
    other, turns, beside = Client(client.port, client.network), cycle(pairs), []
    rank = partial(other.get, "rank", source=pairs[0][0], metric="certprop", strategy="fixed")
    if rank(among=pairs[0][1]) is None:
        sys.exit("The ranking failed.")
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(seconds, rank)
        while not slow.done():
            beside.append(seconds(partial(client.query, *next(turns))))
    about = f"The same, {len(beside)} times beside one request of {slow.result():.0f} s"
    Result(about, median(beside), "alone", median(alone)).print()
    Result("The slowest of those", max(beside), "alone", max(alone)).print()


def main() -> None:
    require_data()
    name, enron = f"benchmark-{secrets.token_hex(4)}", trustgraph.read("enron")
    pairs, command = connected_pairs(enron, PAIRS, seed=1), [sys.executable, "-m", "trustgraph", "serve", "--port", "0"]
    with trustgraph.connect() as db, psutil.Popen(command, stderr=subprocess.PIPE, text=True) as service:
        try:
            db.load(enron, network=name)
            with session_of(db) as session:
                [peer] = measure([in_cypher(session, PEERS[EXACT], name)], enron, [pairs[0], *pairs[:PEER_PAIRS]], 1)
            client = Client(
                int(next(filter(None, map(re.compile(r"Serving on \S+:(\d+)/").search, service.stderr)))[1]), name
            )
            while client.query(*pairs[0])["stats"]["pull_ms"]:
                time.sleep(0.5)
            times(client.query, pairs * ROUNDS_TO_WARM_UP)
            alone, right = times(client.query, pairs), f"{peer.right} of {PEER_PAIRS} right"
            Result("Warm 6-hop query", median(alone), f"{EXACT} ({right})", peer.seconds).print()
            slow_neighbour(client, pairs, alone)
            crowd(client, service, enron, pairs)
        finally:
            service.terminate()
            db.drop(name)


if __name__ == "__main__":
    main()
