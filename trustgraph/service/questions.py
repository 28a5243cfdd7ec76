"""Get what a question needs of a network, and solve it."""

import time
from dataclasses import replace
from typing import TypeVar

from trustgraph.explainers.registry import METHODS
from trustgraph.metrics.registry import METRICS
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.comparison import Comparison
from trustgraph.model.explanation import ExplainRequest, Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.query import Query
from trustgraph.model.ranking import Ranking, RankRequest
from trustgraph.model.records import NetworkInfo
from trustgraph.service import models
from trustgraph.service.network_source import NetworkSource, Pulled
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.registry import named
from trustgraph.store.subgraph import LinkFilter

Result = TypeVar("Result", Answer, Assessment, Inference, Ranking)


def ask(network_source: NetworkSource, info: NetworkInfo, request: AskRequest) -> Assessment:
    from trustgraph.verdicts.ask import ask

    if not network_source.prefers_whole(info) and (calibration := models.current_calibration(network_source, info)):
        started = time.perf_counter()
        if found := network_source.ask_locally(info, request, calibration):
            return with_pull_stats(found, (time.perf_counter() - started) * 1000 - found.stats.solve_ms, info.revision)
    pulled = network_source.whole(info)
    models.provide(network_source, info, pulled.network, request)
    return with_pull_stats(ask(pulled.network, request), pulled.pull_ms, pulled.revision)


def answer(network_source: NetworkSource, info: NetworkInfo, query: Query) -> Answer:
    from trustgraph.solvers.solve import solve

    algorithm = named(query.algo)
    usable = LinkFilter(unwanted_sign=None if algorithm.follows_distrust else -1)
    # A product of values up to 1 is no greater than any of them, so a link under a floor cannot be on a feasible path.
    # Role is a mean, which one poor value does not decide. A heuristic would go another way without those links.
    floors = query.floors
    strong = usable if algorithm.heuristic else usable._replace(min_trust=floors.trust, min_intimacy=floors.intimacy)
    # Disjoint paths, and whom they all depend on, are found among all paths.
    pulled = network_source.between(info, query, None if algorithm.factor and not query.disjoint else strong)
    result = solve(pulled.network, query, whole=pulled.whole, distrusted=pulled.distrusted)
    if result.status in ("no_path", "infeasible") and query.constrained and not (algorithm.heuristic or pulled.whole):
        # Only the weak links can tell "no path" from "no path that is good enough", and give the nearest miss.
        wider = network_source.between(info, query, usable)
        pulled = wider._replace(pull_ms=pulled.pull_ms + wider.pull_ms)
        result = solve(pulled.network, query, whole=pulled.whole, distrusted=pulled.distrusted)
    if pulled.size:
        result = replace(result, stats=replace(result.stats, **pulled.size._asdict()))
    return _completed(network_source, info, result, pulled)


def compare(network_source: NetworkSource, info: NetworkInfo, queries: list[Query]) -> Comparison:
    pulled = network_source.between(info, queries[0], LinkFilter())
    comparison = comparing.compare(pulled.network, queries, whole=pulled.whole, distrusted=pulled.distrusted)
    exact = _completed(network_source, info, comparison.exact, pulled)
    return Comparison(exact, [replace(comparison.results[0], answer=exact), *comparison.results[1:]])


def infer(network_source: NetworkSource, info: NetworkInfo, inquiry: Inquiry) -> Inference:
    from trustgraph.metrics.infer import infer

    pulled = _evidence(network_source, info, inquiry, whole=METRICS[inquiry.metric].whole)
    models.provide(network_source, info, pulled.network, inquiry)
    inference = infer(pulled.network, inquiry, whole=pulled.whole, distrusted=pulled.distrusted)
    return _explained(network_source, info, inference, pulled)


def explain(network_source: NetworkSource, info: NetworkInfo, asked: ExplainRequest) -> Explanation:
    from trustgraph.explainers.explain import explain

    pulled = _evidence(
        network_source, info, asked.inquiry, whole=METRICS[asked.inquiry.metric].whole or METHODS[asked.method].whole
    )
    explanation = explain(pulled.network, asked, whole=pulled.whole, distrusted=pulled.distrusted)
    return replace(explanation, full=_explained(network_source, info, explanation.full, pulled))


def rank(network_source: NetworkSource, info: NetworkInfo, asked: RankRequest) -> Ranking:
    from trustgraph.metrics.rank import rank

    pulled = network_source.whole(info)
    models.provide(network_source, info, pulled.network, asked.by)
    return with_pull_stats(rank(pulled.network, asked), pulled.pull_ms, pulled.revision)


def _evidence(network_source: NetworkSource, info: NetworkInfo, inquiry: Inquiry, *, whole: bool) -> Pulled:
    """A share depends on who else gets one, so it takes the ``whole`` network. Other scores lie along the paths."""
    if whole:
        return network_source.whole(info)
    metric = METRICS[inquiry.metric]
    return network_source.between(
        info, metric.query(inquiry), LinkFilter(unwanted_sign=None if metric.opinions else -1)
    )


def _completed(network_source: NetworkSource, info: NetworkInfo, result: Answer, pulled: Pulled) -> Answer:
    """Add what a part of the network cannot tell."""
    if result.status == "no_path" and result.why_not is None:
        result = replace(result, why_not=network_source.why_not(info, result.query))
    return with_pull_stats(result, pulled.pull_ms, pulled.revision)


def _explained(network_source: NetworkSource, info: NetworkInfo, result: Inference, pulled: Pulled) -> Inference:
    """Like `_completed`, for a score."""
    from trustgraph.metrics.infer import no_evidence_reason

    if result.status == "no_evidence" and result.why_not is None:
        why = network_source.why_not(info, result.query)
        result = replace(result, why_not=no_evidence_reason(why, result.query))
    return with_pull_stats(result, pulled.pull_ms, pulled.revision)


def with_pull_stats(result: Result, pull_ms: float, revision: int | None) -> Result:
    return replace(result, stats=replace(result.stats, pull_ms=round(pull_ms, 3), revision=revision))
