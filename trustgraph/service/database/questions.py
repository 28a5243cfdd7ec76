"""The methods of `Database` that answer questions about participants."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING, Literal, TypeVar, Unpack, overload

from trustgraph import keywords, progress
from trustgraph.explainers import registry as explainers
from trustgraph.keywords import AlgorithmName, MetricName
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
from trustgraph.model.options import show_keywords
from trustgraph.model.query import Query
from trustgraph.model.ranking import Ranking
from trustgraph.model.reach import Reach, ReachRequest
from trustgraph.model.records import NetworkInfo
from trustgraph.service import batch, models, saving
from trustgraph.service.database.base import Connected
from trustgraph.service.options import ASK, BATCH, CHECK, COMPARE, EXPLAIN, INFER, QUERY, RANK, REACH
from trustgraph.service.questions import Questions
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


class _Batch(keywords.BatchKeywords, total=False):
    network: str | None
    save: bool
    within: float | None


class QuestionMethods(Connected):
    @show_keywords(ASK)
    def ask(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        **options: Unpack[keywords.AskKeywords],
    ) -> Assessment:
        """Say whether the source should trust the target: a verdict, the risk of a bad deal, and the witnesses."""
        request = AskRequest.of(source, target, options)

        def ask(info: NetworkInfo, names: list[str]) -> Assessment:
            found = self._labelled(info, self._about(info).ask(_resolved(request, info, names)))
            return saving.save(self._connection, info, found) if save else found

        return self._read(_names(request), network, ask, request.topic)

    @show_keywords(QUERY)
    def query(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        **options: Unpack[keywords.QueryKeywords],
    ) -> Answer:
        """Find the best trust path. With ``save``, it is written back for Neo4j Browser."""
        query = Query.of(source, target, **options)
        algorithm_for(query)

        def answer(info: NetworkInfo, names: list[str]) -> Answer:
            result = self._labelled(info, self._about(info).answer(_resolved(query, info, names)))
            return saving.save(self._connection, info, result) if save and result.paths else result

        return self._read(_names(query), network, answer, query.topic)

    @show_keywords(COMPARE)
    def compare(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        algo: AlgorithmName | Iterable[AlgorithmName] | None = None,
        **options: Unpack[keywords.CompareKeywords],
    ) -> Comparison:
        """Put one question to every algorithm, or to ``exact`` and those in ``algo``."""
        queries = comparing.request(source, target, algo, options)

        def compare(info: NetworkInfo, names: list[str]) -> Comparison:
            return self._labelled(info, self._about(info).compare([_resolved(query, info, names) for query in queries]))

        return self._read(_names(queries[0]), network, compare, queries[0].topic)

    @show_keywords(CHECK)
    def check(self, *names: object, network: str | None = None, **options: Unpack[keywords.CheckKeywords]) -> Check:
        """Score the path through ``names``, from source to target, and say what it breaks."""
        given, query = checking.request(names, options)

        def check(info: NetworkInfo, resolved: list[str]) -> Check:
            pulled = self._connection.read(lambda work: pull.along(work, info, resolved))
            return self._labelled(info, checking.check(pulled, resolved, replace(query, topic=info.topic)))

        return self._read(given, network, check, query.topic)

    @show_keywords(INFER)
    def infer(
        self, source: object, target: object, *, network: str | None = None, **options: Unpack[keywords.InferKeywords]
    ) -> Inference:
        """Score the target from all the evidence, by a metric."""
        inquiry = metrics.with_defaults(Inquiry.of(source, target, **options))

        def infer(info: NetworkInfo, names: list[str]) -> Inference:
            return self._labelled(info, self._about(info).infer(_resolved(inquiry, info, names)))

        return self._read(_names(inquiry), network, infer, inquiry.topic)

    @show_keywords(EXPLAIN)
    def explain(
        self,
        source: object,
        target: object,
        *,
        network: str | None = None,
        save: bool = True,
        **options: Unpack[keywords.ExplainKeywords],
    ) -> Explanation:
        """Find a few links that explain a score."""
        request = explainers.request(source, target, options)

        def explain(info: NetworkInfo, names: list[str]) -> Explanation:
            found = self._about(info).explain(replace(request, inquiry=_resolved(request.inquiry, info, names)))
            found = self._labelled(info, found)
            if save and found.links and found.full_score is not None:
                return saving.save(self._connection, info, found)
            return found

        return self._read(_names(request.inquiry), network, explain, request.inquiry.topic)

    @show_keywords(RANK)
    def rank(
        self,
        source: object,
        *,
        network: str | None = None,
        among: "CandidateSource | None" = None,
        column: "Columns | None" = None,
        encoding: str | None = None,
        **options: Unpack[keywords.RankKeywords],
    ) -> Ranking:
        """Say whom the source should trust most. This pulls the whole network."""
        from trustgraph.ingest.candidates import read_candidates

        request = metrics.rank_request(source, read_candidates(among, column, encoding), options)

        def rank(info: NetworkInfo, _: list[str]) -> Ranking:
            return self._labelled(
                info, self._about(info).rank(replace(request, by=replace(request.by, topic=info.topic)))
            )

        return self._read([request.by.source, *request.by.avoid], network, rank, request.by.topic)

    @show_keywords(REACH)
    def reach(self, *roots: object, network: str | None = None, **options: Unpack[keywords.ReachKeywords]) -> Reach:
        """Say who is within some hops of the roots, by how many paths, who is cut off, and on whom others depend.

        This pulls the whole network.
        """
        request = ReachRequest.of(roots, options)

        def reach(info: NetworkInfo, _: list[str]) -> Reach:
            return self._about(info).reach(replace(request, topic=info.topic))

        return self._read([*request.roots, *request.without], network, reach, request.topic)

    @overload
    def batch(self, pairs: "PairSource", *, metric: None = None, **options: Unpack[_Batch]) -> Generator[BatchRow]: ...
    @overload
    def batch(
        self, pairs: "PairSource", *, metric: Literal["ask"], **options: Unpack[_Batch]
    ) -> Generator[VerdictRow]: ...
    @overload
    def batch(self, pairs: "PairSource", *, metric: MetricName, **options: Unpack[_Batch]) -> Generator[ScoreRow]: ...
    @show_keywords(BATCH)
    def batch(
        self,
        pairs: "PairSource",
        *,
        metric: Literal["ask"] | MetricName | None = None,
        network: str | None = None,
        save: bool = False,
        within: float | None = None,
        **options: Unpack[keywords.BatchKeywords],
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
            info, pulled = self._whole(network, question.topic)
        question = replace(question, topic=info.topic)
        models.provide(self._network_source, info, pulled.network, question)
        begun = batch.begun_within(chain(first, rows), within)
        answered = batch.answer_all(pulled.network, begun, question, own, pulled.revision)
        return saving.rows(self._connection, info, answered) if save else answered

    def _about(self, info: NetworkInfo) -> Questions:
        return Questions(self._network_source, info)


def _names(query: Query | Inquiry | AskRequest) -> list[str]:
    return [query.source, query.target, *query.avoid]


def _resolved(query: Question, info: NetworkInfo, names: list[str]) -> Question:
    return replace(query, source=names[0], target=names[1], avoid=names[2:], topic=info.topic)
