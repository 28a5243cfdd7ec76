"""Many questions about one network in memory, on all cores, answered in order."""

import time
from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import psutil

from trustgraph.errors import InputError
from trustgraph.metrics.registry import METRICS, with_defaults
from trustgraph.model.assessment import AskRequest, names_ask
from trustgraph.model.batch import MAX_WORKERS, BatchOptions, BatchRow, Pair, ScoreRow, VerdictRow
from trustgraph.model.calibration import Calibration
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.labels import with_labels
from trustgraph.model.names import as_name
from trustgraph.model.network import Network
from trustgraph.model.options import flag, pop_options, without_none
from trustgraph.model.query import Query
from trustgraph.service.network_source import BYTES_A_LINK
from trustgraph.service.questions import with_pull_stats
from trustgraph.service.workers import in_order
from trustgraph.solvers.registry import algorithm_for

Request = Query | Inquiry | AskRequest

_PAIRS_A_TASK = 100
_BYTES_A_WORKER = 400e6
"""A generous guess at what Python and Numba need."""


def request(options: Mapping[str, Any], *, save: bool = False) -> tuple[Request, BatchOptions]:
    """Check a batch's options. Returns the question that each pair is put into, and the other options."""
    given = without_none(options)
    own = BatchOptions(**pop_options(BatchOptions, given))
    return _question(given, save=save), own


def _question(given: dict[str, Any], *, save: bool) -> Request:
    # No participant has a name with space around it, so these two cannot clash with one that is avoided.
    ends = " source", " target"
    if "metric" in given:
        if save:
            raise InputError("--save writes paths back, and --metric gives scores. Leave out one of the two.")
        if names_ask(given["metric"]):
            return AskRequest.for_many(*ends, given)
        return with_defaults(Inquiry.of(*ends, **given))
    if needy := given.keys() & {"strategy", "budget"}:
        raise InputError(f"{flag(min(needy))} needs a --metric.")
    query = Query.of(*ends, **given)
    algorithm_for(query)
    return query


def answer_all(
    network: Network, pairs: Iterator[Pair], question: Request, options: BatchOptions, revision: int | None = None
) -> Generator[Any]:
    """A `BatchRow` for each pair of a query, a `ScoreRow` for each of an inquiry, and else a `VerdictRow`."""
    workers, scheduler = options.workers, options.scheduler
    question = replace(question, avoid=[network.names[network.index(name)] for name in question.avoid])
    if isinstance(question, Inquiry) and METRICS[question.metric].learns:
        from trustgraph.metrics.scoring import prepare

        # A network that is too small is the batch's fault, and no row's. Another process would train again.
        prepare(network, question)
        workers = 1
    calibration = None
    if isinstance(question, AskRequest):
        from trustgraph.verdicts import ask

        calibration = ask.prepare(network)
    answer = partial(_answer, network, question, calibration, revision)
    if scheduler is not None:
        from trustgraph.service import cluster

        return cluster.in_order(scheduler, answer, pairs, _PAIRS_A_TASK)
    return in_order(answer, pairs, workers or _affordable_workers(network))


def begun_within(pairs: Iterator[Pair], seconds: float | None) -> Iterator[Pair]:
    started = time.monotonic()
    for place, pair in enumerate(pairs):
        if place and seconds is not None and time.monotonic() - started > seconds:
            return
        yield pair


def _affordable_workers(network: Network) -> int:
    from loky import cpu_count

    room = psutil.virtual_memory().available / (_BYTES_A_WORKER + BYTES_A_LINK * network.link_count)
    return int(min(cpu_count(), 1 + room, MAX_WORKERS))


def _answer(
    network: Network, question: Request, calibration: Calibration | None, revision: int | None, pair: Pair
) -> BatchRow | ScoreRow | VerdictRow:
    """A network that is sent to another process arrives without its ``calibration``."""
    from trustgraph.metrics.infer import infer
    from trustgraph.solvers.solve import solve
    from trustgraph.verdicts.ask import ask
    from trustgraph.verdicts.calibrate import calibration_of

    given = pair.line, pair.source, pair.target
    row = BatchRow if isinstance(question, Query) else ScoreRow if isinstance(question, Inquiry) else VerdictRow
    if pair.error:
        return row(*given, "bad_row", error=pair.error)
    names = []
    for end, name in (("source", pair.source), ("target", pair.target)):
        if (node := network.find(name)) is not None:
            names.append(network.names[node])
        elif network.directory.is_shared_label(as_name(name)):
            return row(*given, "unknown_name", error=network.directory.unknown(as_name(name)).message)
        elif as_name(name):
            return row(*given, "unknown_name", error=f'No participant "{as_name(name)}" in {network.name}.')
        else:
            return row(*given, "bad_row", error=f"The {end} is empty.")
    try:
        question = replace(question, source=names[0], target=names[1])
        if isinstance(question, Query):
            answer = with_pull_stats(solve(network, question), 0.0, revision)
            return with_labels(BatchRow(*given, answer.status, answer), network.labels)
        if isinstance(question, AskRequest):
            calibration_of(network, calibration)
            assessment = with_pull_stats(ask(network, question), 0.0, revision)
            return with_labels(VerdictRow(*given, assessment.status, assessment), network.labels)
        inference = with_pull_stats(infer(network, question, witnesses=0), 0.0, revision)
        return with_labels(ScoreRow(*given, inference.status, inference), network.labels)
    except InputError as error:
        return row(*given, "bad_row", error=error.message)
