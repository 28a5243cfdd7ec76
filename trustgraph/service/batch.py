"""Many questions about one network in memory, on all cores, answered in order."""

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

import psutil

from trustgraph.errors import InputError
from trustgraph.model.answer import Answer
from trustgraph.model.batch import BatchRow, Pair
from trustgraph.model.names import as_name
from trustgraph.model.network import Network
from trustgraph.model.query import Query, whole_number
from trustgraph.service.workers import in_order
from trustgraph.solvers.table import algorithm_for

_MAX_WORKERS = 60
_PATHS_A_TRANSACTION = 500
# Generous guesses at what a worker needs: for Python and Numba, and for its copy of the network with indexes.
_BYTES_A_WORKER, _BYTES_A_LINK = 400e6, 400


def request(options: dict[str, Any], workers: int | None) -> Query:
    """Check a batch's options, and return the query that each pair is put into."""
    if workers is not None:
        whole_number("workers", workers, 1, _MAX_WORKERS)
    # No participant has a name with space around it, so these two cannot clash with one that is avoided.
    query = Query.of(" source", " target", **options)
    algorithm_for(query)
    return query


def answer_all(network: Network, pairs: Iterator[Pair], query: Query, workers: int | None) -> Generator[BatchRow]:
    query = replace(query, avoid=[network.names[network.index(name)] for name in query.avoid])
    return in_order(partial(_answer, network, query), pairs, workers or _affordable_workers(network))


def _affordable_workers(network: Network) -> int:
    from loky import cpu_count

    room = psutil.virtual_memory().available / (_BYTES_A_WORKER + _BYTES_A_LINK * network.link_count)
    return int(min(cpu_count(), 1 + room, _MAX_WORKERS))


def _answer(network: Network, query: Query, pair: Pair) -> BatchRow:
    from trustgraph.solvers.solve import solve

    given = pair.line, pair.source, pair.target
    if pair.error:
        return BatchRow(*given, "bad_row", error=pair.error)
    names = []
    for end, name in (("source", pair.source), ("target", pair.target)):
        if (node := network.find(name)) is not None:
            names.append(network.names[node])
        elif as_name(name):
            return BatchRow(*given, "unknown_name", error=f'No participant "{as_name(name)}" in {network.name}.')
        else:
            return BatchRow(*given, "bad_row", error=f"The {end} is empty.")
    try:
        answer = solve(network, replace(query, source=names[0], target=names[1]))
    except InputError as error:
        return BatchRow(*given, "bad_row", error=str(error))
    return BatchRow(*given, answer.status, answer)


def saving(rows: Generator[BatchRow], save: Callable[[list[Answer]], list[Answer]]) -> Generator[BatchRow]:
    """Pass rows on once their paths are saved, many to a transaction."""
    waiting: list[BatchRow] = []
    paths, since = 0, time.monotonic()
    with closing(rows):
        for row in rows:
            waiting.append(row)
            paths += len(row.answer.paths) if row.answer else 0
            if paths >= _PATHS_A_TRANSACTION or time.monotonic() - since > 1:
                yield from _saved(waiting, save)
                waiting, paths, since = [], 0, time.monotonic()
    yield from _saved(waiting, save)


def _saved(rows: list[BatchRow], save: Callable[[list[Answer]], list[Answer]]) -> list[BatchRow]:
    answers = iter(save([row.answer for row in rows if row.answer]))
    return [replace(row, answer=next(answers)) if row.answer else row for row in rows]
