"""Get what a question needs of a network, and solve it."""

import time
from dataclasses import replace
from typing import TypeVar

from trustgraph.explainers.table import METHODS
from trustgraph.metrics.table import METRICS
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
from trustgraph.service.supply import Part, Supply
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.table import named
from trustgraph.store.subgraph import LinkFilter

Result = TypeVar("Result", Answer, Assessment, Inference, Ranking)


def ask(supply: Supply, info: NetworkInfo, request: AskRequest) -> Assessment:
    from trustgraph.verdicts.ask import ask

    if not supply.prefers_whole(info) and (calibration := models.sure_calibration(supply, info)):
        started = time.perf_counter()
        if found := supply.ask_locally(info, request, calibration):
            return pulled(found, (time.perf_counter() - started) * 1000 - found.stats.solve_ms, info.revision)
    part = supply.whole(info)
    models.provide(supply, info, part.network, request)
    return pulled(ask(part.network, request), part.pull_ms, part.revision)


def answer(supply: Supply, info: NetworkInfo, query: Query) -> Answer:
    from trustgraph.solvers.solve import solve

    algorithm = named(query.algo)
    usable = LinkFilter(unwanted_sign=None if algorithm.follows_distrust else -1)
    # A product of values up to 1 is no greater than any of them, so a link under a floor cannot be on a feasible path.
    # Role is a mean, which one poor value does not decide. A heuristic would go another way without those links.
    floors = query.floors
    strong = usable if algorithm.heuristic else usable._replace(min_trust=floors.trust, min_intimacy=floors.intimacy)
    # Disjoint paths, and whom they all depend on, are found among all paths.
    part = supply.between(info, query, None if algorithm.factor and not query.disjoint else strong)
    result = solve(part.network, query, whole=part.whole, distrusted=part.distrusted)
    if result.status in ("no_path", "infeasible") and query.constrained and not (algorithm.heuristic or part.whole):
        # Only the weak links can tell "no path" from "no path that is good enough", and give the nearest miss.
        wider = supply.between(info, query, usable)
        part = wider._replace(pull_ms=part.pull_ms + wider.pull_ms)
        result = solve(part.network, query, whole=part.whole, distrusted=part.distrusted)
    if part.size:
        result = replace(result, stats=replace(result.stats, **part.size._asdict()))
    return _completed(supply, info, result, part)


def compare(supply: Supply, info: NetworkInfo, queries: list[Query]) -> Comparison:
    part = supply.between(info, queries[0], LinkFilter())
    comparison = comparing.compare(part.network, queries, whole=part.whole, distrusted=part.distrusted)
    exact = _completed(supply, info, comparison.exact, part)
    return Comparison(exact, [replace(comparison.results[0], answer=exact), *comparison.results[1:]])


def infer(supply: Supply, info: NetworkInfo, inquiry: Inquiry) -> Inference:
    from trustgraph.metrics.infer import infer

    part = _evidence(supply, info, inquiry, whole=METRICS[inquiry.metric].whole)
    models.provide(supply, info, part.network, inquiry)
    inference = infer(part.network, inquiry, whole=part.whole, distrusted=part.distrusted)
    return _explained(supply, info, inference, part)


def explain(supply: Supply, info: NetworkInfo, asked: ExplainRequest) -> Explanation:
    from trustgraph.explainers.explain import explain

    part = _evidence(
        supply, info, asked.inquiry, whole=METRICS[asked.inquiry.metric].whole or METHODS[asked.method].whole
    )
    explanation = explain(part.network, asked, whole=part.whole, distrusted=part.distrusted)
    return replace(explanation, full=_explained(supply, info, explanation.full, part))


def rank(supply: Supply, info: NetworkInfo, asked: RankRequest) -> Ranking:
    from trustgraph.metrics.rank import rank

    part = supply.whole(info)
    models.provide(supply, info, part.network, asked.by)
    return pulled(rank(part.network, asked), part.pull_ms, part.revision)


def _evidence(supply: Supply, info: NetworkInfo, inquiry: Inquiry, *, whole: bool) -> Part:
    """A share depends on who else gets one, so it takes the ``whole`` network. Other scores lie along the paths."""
    if whole:
        return supply.whole(info)
    metric = METRICS[inquiry.metric]
    return supply.between(info, metric.query(inquiry), LinkFilter(unwanted_sign=None if metric.opinions else -1))


def _completed(supply: Supply, info: NetworkInfo, result: Answer, part: Part) -> Answer:
    """Add what a part of the network cannot tell."""
    if result.status == "no_path" and result.why_not is None:
        result = replace(result, why_not=supply.why_not(info, result.query))
    return pulled(result, part.pull_ms, part.revision)


def _explained(supply: Supply, info: NetworkInfo, result: Inference, part: Part) -> Inference:
    """Like `_completed`, for a score."""
    from trustgraph.metrics.infer import unheard

    if result.status == "no_evidence" and result.why_not is None:
        why = supply.why_not(info, result.query)
        result = replace(result, why_not=unheard(why, result.query))
    return pulled(result, part.pull_ms, part.revision)


def pulled(result: Result, pull_ms: float, revision: int | None) -> Result:
    return replace(result, stats=replace(result.stats, pull_ms=round(pull_ms, 3), revision=revision))
