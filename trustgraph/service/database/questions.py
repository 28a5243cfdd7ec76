"""The methods of `Database` that answer questions about participants."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING, Literal, TypeVar, Unpack, overload

from trustgraph import progress
from trustgraph.explainers import registry as explainers
from trustgraph.keywords import (
    AlgorithmName,
    AskKeywords,
    BatchKeywords,
    CheckKeywords,
    CompareKeywords,
    ExplainKeywords,
    InferKeywords,
    MetricName,
    QueryKeywords,
    RankKeywords,
)
from trustgraph.metrics import registry as metrics
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.batch import BatchRow, ScoreRow, VerdictRow
from trustgraph.model.check import Check
from trustgraph.model.comparison import Comparison
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.names import as_name
from trustgraph.model.options import (
    show_keywords,
)
from trustgraph.model.query import Query
from trustgraph.model.ranking import Ranking
from trustgraph.model.records import NetworkInfo
from trustgraph.service import batch, models, questions, saving
from trustgraph.service.database.base import Connected
from trustgraph.service.options import ASK, BATCH, CHECK, COMPARE, EXPLAIN, INFER, QUERY, RANK
from trustgraph.solvers import check as checking
from trustgraph.solvers import compare as comparing
from trustgraph.solvers.registry import algorithm_for
from trustgraph.store import catalog, pull

if TYPE_CHECKING:
    from trustgraph.ingest.candidates import CandidateSource
    from trustgraph.ingest.pairs import PairSource
    from trustgraph.model.reading import Columns

Question = TypeVar("Question", Query, Inquiry, AskRequest)

_PAIRS_THAT_CHOOSE = 100


class QuestionMethods(Connected):
    @show_keywords(ASK)
    def ask(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        **options: Unpack[AskKeywords],
    ) -> Assessment:
        """Say whether the source should trust the target, and save the witnesses' paths. See `trustgraph.ask`."""
        request = AskRequest.of(source, target, options)

        def ask(info: NetworkInfo, names: list[str]) -> Assessment:
            found = questions.ask(self._network_source, info, _resolved(request, names))
            return saving.verdict(self._connection, info, found) if save else found

        return self._read(_names(request), network, ask)

    @show_keywords(QUERY)
    def query(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        **options: Unpack[QueryKeywords],
    ) -> Answer:
        """Pull what lies between two participants, solve, and save the path."""
        query = Query.of(source, target, **options)
        algorithm_for(query)

        def answer(info: NetworkInfo, names: list[str]) -> Answer:
            result = questions.answer(self._network_source, info, _resolved(query, names))
            return saving.answer(self._connection, info, result) if save and result.paths else result

        return self._read(_names(query), network, answer)

    @show_keywords(COMPARE)
    def compare(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        algo: AlgorithmName | Iterable[AlgorithmName] | None = None,
        **options: Unpack[CompareKeywords],
    ) -> Comparison:
        """Pull once, and put the question to every algorithm, or to ``exact`` and those in ``algo``. Saves nothing."""
        queries = comparing.request(source, target, algo, options)

        def compare(info: NetworkInfo, names: list[str]) -> Comparison:
            return questions.compare(self._network_source, info, [_resolved(query, names) for query in queries])

        return self._read(_names(queries[0]), network, compare)

    @show_keywords(CHECK)
    def check(self, *names: object, network: str | None = None, **options: Unpack[CheckKeywords]) -> Check:
        """Score the path through ``names``, from source to target, and say what it breaks."""
        given, query = checking.request(names, options)

        def check(info: NetworkInfo, resolved: list[str]) -> Check:
            return checking.check(self._connection.read(lambda work: pull.along(work, info, resolved)), resolved, query)

        return self._read(given, network, check)

    @show_keywords(INFER)
    def infer(
        self, source: object, target: object, *, network: str | None = None, **options: Unpack[InferKeywords]
    ) -> Inference:
        """Pull the evidence, and score the target by a metric."""
        inquiry = metrics.with_defaults(Inquiry.of(source, target, **options))

        def infer(info: NetworkInfo, names: list[str]) -> Inference:
            return questions.infer(self._network_source, info, _resolved(inquiry, names))

        return self._read(_names(inquiry), network, infer)

    @show_keywords(EXPLAIN)
    def explain(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        **options: Unpack[ExplainKeywords],
    ) -> Explanation:
        """Find a few links that explain a score, and save them. See `trustgraph.explain`."""
        request = explainers.request(source, target, options)

        def explain(info: NetworkInfo, names: list[str]) -> Explanation:
            found = questions.explain(
                self._network_source, info, replace(request, inquiry=_resolved(request.inquiry, names))
            )
            if save and found.links and found.full_score is not None:
                return saving.explanation(self._connection, info, found)
            return found

        return self._read(_names(request.inquiry), network, explain)

    @show_keywords(RANK)
    def rank(
        self,
        source: object,
        *,
        network: str | None = None,
        among: "CandidateSource | None" = None,
        column: "Columns | None" = None,
        encoding: str | None = None,
        **options: Unpack[RankKeywords],
    ) -> Ranking:
        """Pull the whole network, and say whom the source should trust most. See `trustgraph.rank`."""
        from trustgraph.ingest.candidates import read_candidates

        request = metrics.rank_request(source, read_candidates(among, column, encoding), options)
        return self._read(
            [request.by.source, *request.by.avoid],
            network,
            lambda info, _: questions.rank(self._network_source, info, request),
        )

    @overload
    def batch(
        self,
        pairs: "PairSource",
        *,
        metric: None = None,
        network: str | None = None,
        save: bool = False,
        within: float | None = None,
        **options: Unpack[BatchKeywords],
    ) -> Generator[BatchRow]: ...
    @overload
    def batch(
        self,
        pairs: "PairSource",
        *,
        metric: Literal["ask"],
        network: str | None = None,
        within: float | None = None,
        **options: Unpack[BatchKeywords],
    ) -> Generator[VerdictRow]: ...
    @overload
    def batch(
        self,
        pairs: "PairSource",
        *,
        metric: MetricName,
        network: str | None = None,
        within: float | None = None,
        **options: Unpack[BatchKeywords],
    ) -> Generator[ScoreRow]: ...
    @show_keywords(BATCH)
    def batch(
        self,
        pairs: "PairSource",
        *,
        metric: Literal["ask"] | MetricName | None = None,
        network: str | None = None,
        save: bool = False,
        within: float | None = None,
        **options: Unpack[BatchKeywords],
    ) -> Generator[BatchRow] | Generator[ScoreRow] | Generator[VerdictRow]:
        """Pull the whole network once, and answer many pairs, in order. See `trustgraph.batch`.

        By default the network is the one that holds most of the first pairs' names. The rows end with the last
        pair that was begun ``within`` so many seconds of the first.
        """
        from trustgraph.ingest.pairs import read_pairs

        question, own = batch.request({**options, "metric": metric}, save=save)
        rows = read_pairs(pairs, own.column, own.encoding).rows
        first = list(islice(rows, _PAIRS_THAT_CHOOSE))
        if network is None:
            known, names = catalog.require_any(self.networks()), {as_name(name) for pair in first for name in pair[1:3]}
            held = self._connection.read(lambda work: [len(catalog.find(work, info, list(names))) for info in known])
            network = known[held.index(max(held))].network
        with progress.task(f"Pulling {network}"):
            info, pulled = self._whole(network)
        models.provide(self._network_source, info, pulled.network, question)
        begun = batch.begun_within(chain(first, rows), within)
        answered = batch.answer_all(pulled.network, begun, question, own, pulled.revision)
        return saving.rows(self._connection, info, answered) if save else answered


def _names(query: Query | Inquiry | AskRequest) -> list[str]:
    return [query.source, query.target, *query.avoid]


def _resolved(query: Question, names: list[str]) -> Question:
    return replace(query, source=names[0], target=names[1], avoid=names[2:])
