"""Pull what a question needs of a network, and solve it."""

import time
from dataclasses import replace

from trustgraph.model.answer import Answer
from trustgraph.model.comparison import Comparison
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.model.records import NetworkInfo
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.table import named
from trustgraph.store import pull
from trustgraph.store.connection import Connection
from trustgraph.store.subgraph import LinkFilter


def answer(connection: Connection, info: NetworkInfo, query: Query) -> Answer:
    from trustgraph.solvers.solve import solve

    algorithm = named(query.algo)
    usable = LinkFilter(unwanted_sign=None if algorithm.follows_distrust else -1)
    # A product of values up to 1 is no greater than any of them, so a link under a floor cannot be on a feasible path.
    # Role is a mean, which one poor value does not decide. A heuristic would go another way without those links.
    floors = query.floors
    strong = usable if algorithm.heuristic else usable._replace(min_trust=floors.trust, min_intimacy=floors.intimacy)
    part, pull_ms = _pull(connection, info, query, strong)
    result = solve(part, query, whole=False)
    if result.status in ("no_path", "infeasible") and strong != usable:
        # Only the weak links can tell "no path" from "no path that is good enough", and give the nearest miss.
        part, more_ms = _pull(connection, info, query, usable)
        result, pull_ms = solve(part, query, whole=False), pull_ms + more_ms
    return _completed(connection, info, result, pull_ms)


def compare(connection: Connection, info: NetworkInfo, queries: list[Query]) -> Comparison:
    part, pull_ms = _pull(connection, info, queries[0], LinkFilter())
    comparison = comparing.compare(part, queries, whole=False)
    exact = _completed(connection, info, comparison.exact, pull_ms)
    return Comparison(exact, [replace(comparison.results[0], answer=exact), *comparison.results[1:]])


def _pull(connection: Connection, info: NetworkInfo, query: Query, wanted: LinkFilter) -> tuple[Network, float]:
    started = time.perf_counter()
    part = connection.read(lambda transaction: pull.between(transaction, info, query, wanted))
    return part, (time.perf_counter() - started) * 1000


def _completed(connection: Connection, info: NetworkInfo, result: Answer, pull_ms: float) -> Answer:
    """Add what only the database knows."""
    if result.status == "no_path":
        result = replace(result, why_not=connection.read(lambda work: pull.why_not(work, info, result.query)))
    return replace(result, stats=replace(result.stats, pull_ms=round(pull_ms, 3)))
