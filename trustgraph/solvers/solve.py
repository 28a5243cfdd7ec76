"""Run an algorithm on a network in memory."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import import_module

import numpy as np

from trustgraph.model.answer import Answer, Ratings, Stats
from trustgraph.model.network import Links, Network
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query
from trustgraph.solvers.meter import metered, scanned, timed_out
from trustgraph.solvers.search import Problem, Search
from trustgraph.solvers.table import algorithm_for


def solve(network: Network, query: Query) -> Answer:
    algorithm = algorithm_for(query)
    source, target = network.index(query.source), network.index(query.target)
    if (network.names[source], network.names[target], algorithm.name) != (query.source, query.target, query.algo):
        query = replace(query, source=network.names[source], target=network.names[target], algo=algorithm.name)
    search = _compiled(algorithm.module)

    started = time.perf_counter()
    with metered(query.timeout) as meter:
        result = search(Problem(network, query, source, target, meter))
    solve_ms = (time.perf_counter() - started) * 1000

    operator = query.operator or algorithm.operator
    status = "timeout" if timed_out(meter) else result.status
    return Answer(
        network=network.name,
        query=query,
        operator=operator,
        status=status,
        optimal=status == "found",
        paths=[TrustPath.through(network, nodes, query, operator) for nodes in result.paths],
        upper_bound=result.upper_bound if status == "timeout" else None,
        direct=network.link(source, target, "functional"),
        target_ratings=_ratings(network, target),
        stats=Stats(len(network.names), network.link_count, scanned(meter), pull_ms=0.0, solve_ms=round(solve_ms, 3)),
    )


def _ratings(network: Network, target: int) -> Ratings:
    incoming = network.incoming("functional")
    signs = network.functional.sign.take(incoming.row[incoming.span(target)])
    negative = int(np.count_nonzero(signs < 0))
    return Ratings(len(signs) - negative, negative)


@cache
def _compiled(module: str) -> Callable[[Problem], Search]:
    """A module's ``search``, run once on one link, so that compiling counts against no query's time limit."""
    search: Callable[[Problem], Search] = import_module(module).search
    half = np.array([0.5])
    link = Links(np.zeros(1, np.int32), np.ones(1, np.int32), half, half, np.ones(1, np.int8), half, half * 0, half)
    with metered(float("inf")) as meter:
        search(Problem(Network("", ("a", "b"), np.ones(2), link, link), Query("a", "b"), 0, 1, meter))
    return search
