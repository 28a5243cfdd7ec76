"""Put one question to several algorithms."""

from collections.abc import Iterable, Mapping
from typing import Any

from trustgraph.errors import InputError
from trustgraph.model.answer import Answer
from trustgraph.model.caveats import Distrusted
from trustgraph.model.comparison import Comparison, Entry
from trustgraph.model.network import Network
from trustgraph.model.options import flag
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query
from trustgraph.solvers.registry import ALGORITHMS, Algorithm, algorithm_for, named


def request(
    source: object, target: object, algo: str | Iterable[str] | None, options: Mapping[str, Any]
) -> list[Query]:
    """A query for each algorithm, with the options that it supports. ``exact`` comes first, as the measure."""
    query = Query.of(source, target, **options)
    chosen = {named(name) for name in ([algo] if isinstance(algo, str) else algo or ALGORITHMS)}
    algorithms: list[Algorithm] = [each for each in ALGORITHMS.values() if each in chosen or each.name == "exact"]
    for option in query.changed():
        if option in ("top", "disjoint"):
            raise InputError(f"compare does not support {flag(option)}: it shows one path for each algorithm.")
        if all(option in each.unable(query) for each in algorithms):
            raise InputError(f"None of the chosen algorithms supports {flag(option)}.")
    queries = [each.adapted(query) for each in algorithms]
    for each in queries:
        algorithm_for(each)
    return queries


def compare(
    network: Network, queries: list[Query], *, whole: bool = True, distrusted: Distrusted | None = None
) -> Comparison:
    from trustgraph.solvers.solve import prepare, solve

    # Otherwise the first algorithm's time would include the indexes that all of them use.
    prepare(network)
    answers = [solve(network, query, whole=whole and query is queries[0], distrusted=distrusted) for query in queries]
    return Comparison(answers[0], [_entry(network, answer, answers[0]) for answer in answers])


def _entry(network: Network, answer: Answer, exact: Answer) -> Entry:
    if not answer.paths:
        return Entry(answer, None, [], None)
    nodes = [network.index(name) for name in answer.paths[0].nodes]
    path = TrustPath.through(network, nodes, exact.query, answer.operator)
    shortfalls = path.shortfalls(exact.query)
    if shortfalls or path.follows_distrust or not exact.optimal:
        return Entry(answer, path, shortfalls, None)
    # Utilities that tie can still differ in their last digits.
    return Entry(answer, path, [], max(round(exact.paths[0].utility - path.utility, 10), 0.0) + 0.0)
