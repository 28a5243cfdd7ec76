"""Run an algorithm on a network in memory."""

import time
from contextlib import nullcontext
from dataclasses import replace

from trustgraph.model.answer import Answer, Stats
from trustgraph.model.caveats import Distrusted, WarningWriter
from trustgraph.model.findings import Disjoint, WhyNot
from trustgraph.model.network import KINDS, Network
from trustgraph.model.opinion import fuse
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query
from trustgraph.solvers import disjoint, why_not
from trustgraph.solvers.registry import Algorithm, algorithm_for
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.qot import Graph
from trustgraph.solvers.search.timer import scanned, time_limit, timed_out
from trustgraph.solvers.warm_up import compiled


def solve(network: Network, query: Query, *, whole: bool = True, distrusted: Distrusted | None = None) -> Answer:
    """Answer a query.

    Unless the network is ``whole``, it cannot tell why there is no path, and must be told who is ``distrusted``.
    """
    algorithm = algorithm_for(query)
    source, target = network.index(query.source), network.index(query.target)
    avoided = sorted({network.index(name) for name in query.avoid})
    query = _canonical(query, algorithm, [network.names[node] for node in (source, target, *avoided)])
    search = compiled(algorithm.name)
    witness = compiled(disjoint.witness_for(query).name) if query.disjoint else search

    started = time.perf_counter()
    with time_limit(query.timeout) as timer:
        problem = Problem.of(network, query, source, target, timer)
        with problem.avoiding(avoided) if avoided else nullcontext():
            result, vital = disjoint.search(problem, search, witness) if query.disjoint else (search(problem), None)
    solve_ms = (time.perf_counter() - started) * 1000

    operator = query.operator or algorithm.operator
    status = "timeout" if timed_out(timer) else result.status
    paths = [TrustPath.through(network, nodes, query, operator) for nodes in result.paths]
    reason = together = None
    if status == "no_path" and whole:
        reason = why_not.diagnose(why_not.steps_in(network), source, target, avoided, query)
    elif result.nearest_miss:
        miss = TrustPath.through(network, result.nearest_miss, query, operator)
        reason = WhyNot("constraints", nearest_miss=miss, shortfalls=tuple(miss.shortfalls(query)))
    elif paths and query.disjoint:
        names = None if vital is None else [network.names[node] for node in vital]
        together = Disjoint(fuse([path.opinion for path in paths]), names)
    writer = WarningWriter(network, source, distrusted)
    shown = [result.nearest_miss] if result.nearest_miss and not paths else result.paths
    return Answer(
        network=network.name,
        query=query,
        operator=operator,
        status=status,
        optimal=status == "found" and not algorithm.heuristic and not (query.disjoint and query.places > 1),
        paths=paths,
        upper_bound=result.upper_bound if status == "timeout" else None,
        direct=network.link(source, target, "functional"),
        target_ratings=network.ratings(target),
        stats=Stats(len(network.names), network.link_count, scanned(timer), pull_ms=0.0, solve_ms=round(solve_ms, 3)),
        why_not=reason,
        disjoint=together,
        warnings=[*writer.about_target(target), *writer.about_paths(shown)],
        scale=writer.scale,
    )


def _canonical(query: Query, algorithm: Algorithm, names: list[str]) -> Query:
    """The one way to write this query, so that its answer is saved once."""
    seed = query.seed if algorithm.random else 0
    if names == [query.source, query.target, *query.avoid] and (algorithm.name, seed) == (query.algo, query.seed):
        return query
    return replace(query, source=names[0], target=names[1], avoid=names[2:], algo=algorithm.name, seed=seed)


def prepare(network: Network) -> None:
    """Build the indexes that most algorithms use, which the first query would otherwise do."""
    Graph.of(network)
    for kind in KINDS:
        network.outgoing(kind)
        network.incoming(kind)
