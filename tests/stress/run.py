"""One run: load a network, let all clients work through their faults, check the history, and drop the network.

The seed fixes each client's plan. How their calls interleave is up to the machine.
"""

import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from random import Random

import neo4j

import trustgraph
from tests.stress.checker import Violation, check
from tests.stress.client import Client
from tests.stress.driver import Driver
from tests.stress.faults import Injector
from tests.stress.history import History
from tests.stress.workload import NETWORK, ROLES, SOURCE, TARGET

PATIENCE = 180
"""Seconds without a successful call after which a client counts as starved."""


def run(server, folder, seed, plan):
    """Return the history and its violations. The private ``server`` must hold no nodes, and is left running."""
    history, started = History(SOURCE, TARGET), time.monotonic()

    def clock():
        return time.monotonic() - started

    # The clients close first, which ends any call that a thread is waiting for.
    with ThreadPoolExecutor(len(ROLES)) as pool, ExitStack() as stack:
        clients = [stack.enter_context(Client(role, folder, history, clock)) for role in ROLES]
        endpoint = server.start(announce=False)
        for client in clients:
            client.connect(endpoint)
        injector, plans, outage = Injector(server, clients, history, clock), plan(Random(seed)), threading.Lock()
        drivers = [Driver(client, injector, seed, outage) for client in clients]

        def everyone_done():
            return all(driver.done for driver in drivers)

        def alone(*operations):
            clients[0].last_success = clock()
            return _starved({clients[0]: pool.submit(lambda: list(map(drivers[0].step, operations)))}, clock)

        def together():
            tasks = {each.client: pool.submit(each.work, plans[each.client.name], everyone_done) for each in drivers}
            return _starved(tasks, clock)

        # The last append finishes whatever a killed client left, so the reads after it have one possible result.
        starved = alone("replace") or together() or alone("append", "query", "save", "export", "info", "paths")
    if starved:
        return history, starved
    return history, check(history) + list(_check_store(server.running(), history.calls[-1].result.saved))


def _starved(tasks, clock):
    """Wait for each client's task, or until one of the clients makes no progress."""
    while True:
        finished, running = wait(tasks.values(), timeout=0.2)
        for task in finished:
            task.result()
        late = [each for each, task in tasks.items() if task in running and clock() - each.last_success > PATIENCE]
        if late or not running:
            return [Violation("starved", f"{each.name} had no successful call for {PATIENCE} s") for each in late]


def _check_store(endpoint, saved):
    """What `Database` does not show: the relationships of stale saved paths, and what a drop leaves."""
    login = {"username": endpoint.username, "password": endpoint.password, "database": "neo4j"}
    auth = endpoint.username, endpoint.password
    with (
        trustgraph.connect(endpoint.uri, **login) as db,
        neo4j.GraphDatabase.driver(endpoint.uri, auth=auth, notifications_min_severity="OFF") as driver,
    ):
        hops = driver.execute_query("MATCH (a)-[r:TRUST_PATH]->(b) RETURN r.path_id, a.name, b.name").records
        stored = sorted(map(tuple, hops))
        expected = sorted((path_id, *key[:2]) for path_id, each in saved.items() for key, _ in each.path)
        if stored != expected:
            differing = sorted(set(stored) ^ set(expected))[:5]
            yield Violation("broken saved path", f"{len(stored)} hops are stored, not {len(expected)}: {differing}")
        db.drop(NETWORK)
        for labels, nodes in driver.execute_query("MATCH (n) RETURN labels(n), count(*)").records:
            yield Violation("left after drop", f"{nodes} nodes with labels {labels}")
