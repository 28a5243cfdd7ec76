"""Get what a question needs of a network, and solve it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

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
from trustgraph.model.reach import Reach, ReachRequest
from trustgraph.model.records import NetworkInfo
from trustgraph.service import models
from trustgraph.service.network_source import NetworkSource, Pulled
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.registry import named
from trustgraph.store.subgraph import LinkFilter

if TYPE_CHECKING:
    from trustgraph.service.full_links import Reread

T = TypeVar("T")
Result = TypeVar("Result", Answer, Assessment, Inference, Ranking, Reach)


@dataclass(frozen=True)
class Questions:
    """About one revision of a network."""

    source: NetworkSource
    info: NetworkInfo

    def ask(self, request: AskRequest) -> Assessment:
        from trustgraph.verdicts.ask import ask, compile_flow

        # Ratings age from a view's latest time, which only the whole of it shows.
        dated_view = self.info.topics and self.info.latest_time is not None
        if not (dated_view or self.source.prefers_whole(self.info)) and (
            calibration := models.current_calibration(self.source, self.info)
        ):
            compile_flow()
            started = time.perf_counter()
            if found := self.source.ask_locally(self.info, request, calibration):
                return with_pull_stats(
                    found, (time.perf_counter() - started) * 1000 - found.stats.solve_ms, self.info.revision
                )
        pulled = self.source.whole(self.info)
        models.provide(self.source, self.info, pulled.network, request)
        return with_pull_stats(ask(pulled.network, request), pulled.pull_ms, pulled.revision)

    def answer(self, query: Query) -> Answer:
        from trustgraph.solvers.solve import solve

        algorithm = named(query.algo)
        usable = LinkFilter(unwanted_sign=None if algorithm.follows_distrust else -1)
        # A product of values up to 1 is no greater than any of them, so a link under a floor is on no feasible path.
        # Role is a mean, which one poor value does not decide. A heuristic would go another way without those links.
        floors = query.floors
        strong = (
            usable if algorithm.heuristic else usable._replace(min_trust=floors.trust, min_intimacy=floors.intimacy)
        )
        # Disjoint paths, and whom they all depend on, are found among all paths.
        pulled = self.source.between(self.info, query, None if algorithm.factor and not query.disjoint else strong)
        result = solve(pulled.network, query, whole=pulled.whole, distrusted=pulled.distrusted)
        if (
            result.status in ("no_path", "infeasible")
            and query.constrained
            and not (algorithm.heuristic or pulled.whole)
        ):
            # Only the weak links can tell "no path" from "no path that is good enough", and give the nearest miss.
            wider = self.source.between(self.info, query, usable)
            pulled = wider._replace(pull_ms=pulled.pull_ms + wider.pull_ms)
            result = solve(pulled.network, query, whole=pulled.whole, distrusted=pulled.distrusted)
        if pulled.size:
            result = replace(result, stats=replace(result.stats, **pulled.size._asdict()))
        return self._completed(result, pulled)

    def compare(self, queries: list[Query]) -> Comparison:
        pulled = self.source.between(self.info, queries[0], LinkFilter())
        comparison = comparing.compare(pulled.network, queries, whole=pulled.whole, distrusted=pulled.distrusted)
        exact = self._completed(comparison.exact, pulled)
        return Comparison(exact, [replace(comparison.results[0], answer=exact), *comparison.results[1:]])

    def infer(self, inquiry: Inquiry) -> Inference:
        from trustgraph.metrics.infer import infer
        from trustgraph.service import full_links

        pulled = self._evidence(inquiry, whole=METRICS[inquiry.metric].whole)
        models.provide(self.source, self.info, pulled.network, inquiry)
        inference = infer(pulled.network, inquiry, whole=pulled.whole, distrusted=pulled.distrusted)
        inference, pulled = self._in_full(full_links.of_inference, inference, pulled)
        return self._explained(inference, pulled)

    def explain(self, request: ExplainRequest) -> Explanation:
        from trustgraph.explainers.explain import explain
        from trustgraph.service import full_links

        pulled = self._evidence(
            request.inquiry, whole=METRICS[request.inquiry.metric].whole or METHODS[request.method].whole
        )
        explanation = explain(pulled.network, request, whole=pulled.whole, distrusted=pulled.distrusted)
        explanation, pulled = self._in_full(full_links.of_explanation, explanation, pulled)
        return replace(explanation, full=self._explained(explanation.full, pulled))

    def rank(self, request: RankRequest) -> Ranking:
        from trustgraph.metrics.rank import rank

        pulled = self.source.whole(self.info)
        models.provide(self.source, self.info, pulled.network, request.by)
        return with_pull_stats(rank(pulled.network, request), pulled.pull_ms, pulled.revision)

    def reach(self, request: ReachRequest) -> Reach:
        from trustgraph.connectivity.reach import reach

        pulled = self.source.whole(self.info)
        return with_pull_stats(reach(pulled.network, request), pulled.pull_ms, pulled.revision)

    def _evidence(self, inquiry: Inquiry, *, whole: bool) -> Pulled:
        """A share depends on who else gets one, so it takes the ``whole`` network. Other scores lie along the paths."""
        if whole:
            return self.source.whole(self.info)
        metric = METRICS[inquiry.metric]
        wanted = LinkFilter(unwanted_sign=None if metric.opinions else -1, values=metric.values)
        return self.source.between(self.info, metric.query(inquiry), wanted)

    def _in_full(self, complete: Callable[["Reread", T], T], result: T, pulled: Pulled) -> tuple[T, Pulled]:
        """Give the links of a result the values that were not ``pulled``, and count the time."""
        if pulled.ids is None:
            return result, pulled
        started = time.perf_counter()
        result = complete(partial(self.source.shown, self.info, ids=pulled.ids), result)
        return result, pulled._replace(pull_ms=pulled.pull_ms + (time.perf_counter() - started) * 1000)

    def _completed(self, result: Answer, pulled: Pulled) -> Answer:
        """Add what a part of the network cannot tell."""
        if result.status == "no_path" and result.why_not is None:
            result = replace(result, why_not=self.source.why_not(self.info, result.query))
        return with_pull_stats(result, pulled.pull_ms, pulled.revision)

    def _explained(self, result: Inference, pulled: Pulled) -> Inference:
        """Like `_completed`, for a score."""
        from trustgraph.metrics.infer import no_evidence_reason

        if result.status == "no_evidence" and result.why_not is None:
            why = self.source.why_not(self.info, result.query)
            result = replace(result, why_not=no_evidence_reason(why, result.query))
        return with_pull_stats(result, pulled.pull_ms, pulled.revision)


def with_pull_stats(result: Result, pull_ms: float, revision: int | None) -> Result:
    return replace(result, stats=replace(result.stats, pull_ms=round(pull_ms, 3), revision=revision))
