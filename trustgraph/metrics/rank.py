"""Rank many candidates for one source, by their risk, by a metric or by their best constrained path."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import compiling
from trustgraph.errors import UnknownNameError
from trustgraph.metrics.infer import path_maker
from trustgraph.metrics.registry import METRICS
from trustgraph.metrics.scoring import Scoring, prepare
from trustgraph.metrics.witness_warnings import witness_warnings
from trustgraph.model.answer import Stats
from trustgraph.model.assessment import AskRequest, Assessment, Judgement
from trustgraph.model.caveats import Caveat, WarningWriter
from trustgraph.model.inference import CutShort
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.names import as_name
from trustgraph.model.network import Floats, Indices, Mask, Network
from trustgraph.model.path import PathMaker
from trustgraph.model.query import Query
from trustgraph.model.ranking import Candidate, Ranked, Ranking, RankRequest, Unranked
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.timer import Timer, scanned, time_limit
from trustgraph.solvers.warm_up import compiled, one_link
from trustgraph.verdicts import ask as asking
from trustgraph.verdicts.one_to_many import assess_each
from trustgraph.verdicts.votes import Asker

_SUGGESTIONS = 3
_LEAST_SECONDS_TO_TRACE = 1.0
_ROWS_WITH_ALL_WITNESSES = 100
"""Tracing all witnesses of a candidate can take a pass over the network. Later rows warn of their own path only."""


class _Ranks(NamedTuple):
    score: Floats
    support: Floats
    """Decides between equal scores: the more, the better."""
    finished: Mask
    path: Callable[[int], list[int] | None]
    maker: PathMaker
    over_budget: Mask | None = None
    likeliest: Callable[[int], float | None] = lambda _: None
    warnings: Callable[[WarningWriter, int], list[Caveat]] | None = None
    """About all of a candidate's witnesses, where they are weighed."""
    judgement: Callable[[int], Judgement | None] = lambda _: None


def rank(network: Network, request: RankRequest) -> Ranking:
    source, avoided = network.index(request.by.source), sorted({network.index(name) for name in request.by.avoid})
    by = replace(request.by, source=network.names[source], avoid=[network.names[node] for node in avoided])
    targets, listed, unranked = _candidates(network, request, source, avoided)
    if isinstance(by, Inquiry):
        prepare(network, by)
    elif isinstance(by, AskRequest):
        asking.prepare(network)
    else:
        _compile()

    # Of given candidates, those with no score are named, so none may be dismissed early.
    started, top = time.perf_counter(), None if listed else request.top
    with time_limit(by.timeout) as timer:
        if isinstance(by, Inquiry):
            scores = _by_metric(network, by, source, targets, avoided, timer)
        elif isinstance(by, AskRequest):
            scores = _by_risk(network, by, source, targets, avoided, top, timer)
        else:
            scores = _by_path(network, by, source, targets, avoided, top, timer)
    scored = (scores.finished & ~np.isnan(scores.score)).nonzero()[0]
    keys = (targets, -_coarse(scores.support), -_coarse(scores.score))
    order = scored[np.lexsort([key[scored] for key in keys])][: request.top]
    ranking = _rows(network, source, targets, scores, order, max(by.timeout, _LEAST_SECONDS_TO_TRACE))
    solve_ms = (time.perf_counter() - started) * 1000

    for position in np.setdiff1d(np.arange(len(listed)), scored).tolist():
        nothing = "no_path" if isinstance(by, Query) else "no_evidence"
        status: Any = nothing if scores.finished[position] else "timeout"
        unranked.append(Unranked(network.names[targets[position]], status, listed[position].line))
    options = replace(request, by=by).options()
    return Ranking(
        network=network.name,
        source=by.source,
        metric=options["metric"],
        request=options,
        ranking=ranking,
        unranked=sorted(unranked, key=lambda each: each.line),
        candidates=len(targets),
        unfinished=int((~scores.finished).sum()),
        stats=Stats(len(network.names), network.link_count, scanned(timer), pull_ms=0.0, solve_ms=round(solve_ms, 3)),
    )


def _rows(
    network: Network, source: int, targets: Indices, scores: _Ranks, order: NDArray[np.intp], seconds: float
) -> list[Ranked]:
    """A path can take a search of its own. Rows that there is no time for go without."""
    deadline = time.monotonic() + seconds
    # Scores that tie can still differ in their last digits, and must not seem to be out of order.
    falling = np.minimum.accumulate(scores.score[order]).tolist()
    rows: list[Ranked] = []
    rated, over_budget, writer = set(_rated_by(network, source)), scores.over_budget, WarningWriter(network, source)
    for position, node, score in zip(order.tolist(), targets[order].tolist(), falling, strict=True):
        cut_short: CutShort | None = "budget" if over_budget is not None and over_budget[position] else None
        late = time.monotonic() > deadline
        cut_short = "timeout" if late else cut_short
        direct = network.link(source, node, "functional") if node in rated else None
        about = network.names[node], score, cut_short, direct, network.ratings(node), scores.likeliest(position)
        rows.append(Ranked(len(rows) + 1, *about, None if late else scores.path(position), scores.maker, node, writer))
        rows[-1].judgement = scores.judgement(position)
    # These come last, so that they never cost a row its path.
    for row, position in zip(rows, order[:_ROWS_WITH_ALL_WITNESSES].tolist(), strict=False):
        if scores.warnings and time.monotonic() <= deadline:
            row.witness_warnings = scores.warnings(writer, position)
    return rows


def _rated_by(network: Network, source: int) -> list[int]:
    outgoing = network.outgoing("functional")
    return list(outgoing.node[outgoing.span(source)].tolist())


def _coarse(values: Floats) -> Floats:
    """To about ten digits, so that values tie which differ only by rounding."""
    fraction, exponent = np.frexp(values)
    coarse: Floats = np.ldexp(fraction.round(10), exponent)
    return coarse


def _candidates(
    network: Network, request: RankRequest, source: int, avoided: list[int]
) -> tuple[Indices, list[Candidate], list[Unranked]]:
    """Whom to score; and, if they were given, as which rows, and the rows that are left out."""
    barred: dict[int, Any] = dict.fromkeys(_rated_by(network, source) if request.new else (), "rated")
    barred |= dict.fromkeys(avoided, "avoided") | {source: "source"}
    if request.among is None:
        rated = np.diff(network.incoming("functional").start) > 0
        rated[list(barred)] = False
        return rated.nonzero()[0].astype(np.int32), [], []

    listed: dict[int, Candidate] = {}
    unranked: list[Unranked] = []
    seen: set[int | str] = set()
    for candidate in request.among:
        line, name, error = candidate
        node = None if error else network.find(name)
        if not error:
            if (identity := as_name(name) if node is None else node) in seen:
                continue
            seen.add(identity)
        if node is None:
            problem = error or _unknown(network, name, suggest=len(unranked) < _SUGGESTIONS)
            unranked.append(Unranked(name, "bad_row" if error else "unknown_name", line, problem))
        elif node in barred:
            unranked.append(Unranked(network.names[node], barred[node], line))
        else:
            listed[node] = candidate
    return np.array(list(listed), np.int32), list(listed.values()), unranked


def _unknown(network: Network, name: str, *, suggest: bool) -> str:
    """The search for similar names is slow, so only the first few get one."""
    try:
        if suggest or network.directory.is_shared_label(as_name(name)):
            network.index(name)
    except UnknownNameError as error:
        return error.message
    return f'No participant "{as_name(name)}" in {network.name}.'


def _by_metric(
    network: Network, inquiry: Inquiry, source: int, targets: Indices, avoided: list[int], timer: Timer
) -> _Ranks:
    scoring = Scoring(network, inquiry, source, targets, avoided, timer)
    maker = path_maker(network, inquiry, METRICS[inquiry.metric].query(inquiry))

    def path(position: int) -> list[int] | None:
        return next(filter(None, map(scoring.path, scoring.witnesses(position))), None)

    def warnings(writer: WarningWriter, position: int) -> list[Caveat]:
        return witness_warnings(writer, scoring, position)

    result = scoring.result
    # TidalTrust's weights always sum to 1, so there the witnesses are counted.
    support = scoring.task.total(result.reached() if inquiry.metric == "tidaltrust" else result.weight)
    weighed = None if METRICS[inquiry.metric].learns else warnings
    return _Ranks(result.score, support, result.finished, path, maker, result.over_budget, scoring.likeliest, weighed)


def _by_risk(
    network: Network,
    request: AskRequest,
    source: int,
    targets: Indices,
    avoided: list[int],
    top: int | None,
    timer: Timer,
) -> _Ranks:
    asker = Asker(network, asking.prepare(network), network.latest_time, source, avoided, timer)
    judgements, finished = assess_each(asker, targets, top)
    score, support = np.full((2, len(targets)), np.nan)
    for position, each in judgements.items():
        score[position], support[position] = each.score, each.evidence

    @cache
    def assessment(position: int) -> Assessment:
        return asking.ask(network, replace(request, target=network.names[targets[position]], top=1))

    def path(position: int) -> list[int] | None:
        found = assessment(position).path
        return list(map(network.index, found.nodes)) if found else None

    def warnings(writer: WarningWriter, position: int) -> list[Caveat]:
        about_target = writer.about_target(targets.item(position))
        return [each for each in assessment(position).warnings if each not in about_target]

    maker = PathMaker(network, Query(request.source, request.target), "uncertainty")
    return _Ranks(score, support, finished, path, maker, warnings=warnings, judgement=judgements.get)


def _by_path(
    network: Network, query: Query, source: int, targets: Indices, avoided: list[int], top: int | None, timer: Timer
) -> _Ranks:
    from trustgraph.solvers.search.one_to_many import best_to_each

    problem = Problem.of(network, query, source, source, timer)
    with problem.avoiding(avoided):
        best = best_to_each(problem, targets, top)
    maker = PathMaker(network, query, "uncertainty")
    return _Ranks(best.score, -best.hops.astype(np.float64), best.finished, best.path, maker)


@cache
def _compile() -> None:
    compiled("exact")
    with compiling("rank"), time_limit(float("inf")) as timer:
        _by_path(one_link(), Query("a", "b"), 0, np.ones(1, np.int32), [], None, timer)
