"""The functions that ``import trustgraph`` offers, for a network in memory."""

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

from trustgraph import keywords
from trustgraph.explainers import registry as explainers
from trustgraph.keywords import AlgorithmName, MetricName
from trustgraph.metrics.registry import rank_request
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.batch import BatchRow, ScoreRow, VerdictRow
from trustgraph.model.check import Check
from trustgraph.model.comparison import Comparison
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.labels import with_labels
from trustgraph.model.network import Network
from trustgraph.model.options import show_keywords
from trustgraph.model.query import Query
from trustgraph.model.ranking import Ranking
from trustgraph.model.reach import Reach, ReachRequest
from trustgraph.service.options import ASK, BATCH, CHECK, COMPARE, EXPLAIN, INFER, QUERY, RANK, REACH
from trustgraph.solvers import check as checking
from trustgraph.solvers import compare as comparing

if TYPE_CHECKING:
    from trustgraph.ingest.candidates import CandidateSource
    from trustgraph.ingest.pairs import PairSource
    from trustgraph.model.reading import Columns
    from trustgraph.service.database import Database


def connect(
    uri: str | None = None, *, username: str | None = None, password: str | None = None, database: str | None = None
) -> "Database":
    """Connect to ``uri``, else to ``NEO4J_URI``, else to the private Neo4j, which is fetched and started if need be."""
    from trustgraph.service import servers
    from trustgraph.service.database import Database

    return Database(servers.choose(servers.named_server(uri, username, password, database)))


@show_keywords(ASK)
def ask(network: Network, source: object, target: object, **options: Unpack[keywords.AskKeywords]) -> Assessment:
    """Say whether the source should trust the target: a verdict, the risk of a bad deal, and the witnesses.

    The first question to a network with times fits its calibration.

    >>> import trustgraph
    >>> trustgraph.ask(trustgraph.read("example"), "A", "M").verdict
    'trust'
    """
    import trustgraph.verdicts.ask

    network = _view(network, options)
    request = AskRequest.of(source, target, options)
    found = trustgraph.verdicts.ask.ask(network, request)
    return with_labels(found, network.labels)


@show_keywords(QUERY)
def solve(network: Network, source: object, target: object, **options: Unpack[keywords.QueryKeywords]) -> Answer:
    """Find the best trust path in memory.

    >>> import trustgraph
    >>> trustgraph.solve(trustgraph.read("example"), "A", "M", min_role=0.3).paths[0].nodes
    ['A', 'E', 'F', 'M']
    """
    import trustgraph.solvers.solve

    network = _view(network, options)
    found = trustgraph.solvers.solve.solve(network, Query.of(source, target, **options))
    return with_labels(found, network.labels)


@show_keywords(COMPARE)
def compare(
    network: Network,
    source: object,
    target: object,
    *,
    algo: AlgorithmName | Iterable[AlgorithmName] | None = None,
    **options: Unpack[keywords.CompareKeywords],
) -> Comparison:
    """Put one question to every algorithm, or to ``exact`` and those in ``algo``."""
    network = _view(network, options)
    found = comparing.compare(network, comparing.request(source, target, algo, options))
    return with_labels(found, network.labels)


@show_keywords(CHECK)
def check(network: Network, *names: object, **options: Unpack[keywords.CheckKeywords]) -> Check:
    """Score the path through ``names``, from source to target, and say what it breaks."""
    network = _view(network, options)
    found = checking.check(network, *checking.request(names, options))
    return with_labels(found, network.labels)


@show_keywords(INFER)
def infer(network: Network, source: object, target: object, **options: Unpack[keywords.InferKeywords]) -> Inference:
    """Score the target from all the evidence, by a metric.

    >>> import trustgraph
    >>> trustgraph.infer(trustgraph.read("example"), "A", "M", metric="tidaltrust").score
    0.625
    """
    import trustgraph.metrics.infer

    network = _view(network, options)
    found = trustgraph.metrics.infer.infer(network, Inquiry.of(source, target, **options))
    return with_labels(found, network.labels)


@show_keywords(EXPLAIN)
def explain(
    network: Network, source: object, target: object, **options: Unpack[keywords.ExplainKeywords]
) -> Explanation:
    """Find a few links that explain a score."""
    import trustgraph.explainers.explain

    network = _view(network, options)
    found = trustgraph.explainers.explain.explain(network, explainers.request(source, target, options))
    return with_labels(found, network.labels)


@show_keywords(RANK)
def rank(
    network: Network,
    source: object,
    *,
    among: "CandidateSource | None" = None,
    column: "Columns | None" = None,
    encoding: str | None = None,
    **options: Unpack[keywords.RankKeywords],
) -> Ranking:
    """Say whom the source should trust most: of everyone, or ``among`` the names in a file, frame or iterable.

    With a ``metric`` the options of `infer` apply, and otherwise the constraints of `solve`.
    """
    import trustgraph.metrics.rank
    from trustgraph.ingest.candidates import read_candidates

    network = _view(network, options)
    request = rank_request(source, read_candidates(among, column, encoding), options)
    found = trustgraph.metrics.rank.rank(network, request)
    return with_labels(found, network.labels)


@show_keywords(REACH)
def reach(network: Network, *roots: object, **options: Unpack[keywords.ReachKeywords]) -> Reach:
    """Say who is within some hops of the roots, by how many paths, who is cut off, and on whom others depend.

    >>> import trustgraph
    >>> trustgraph.reach(trustgraph.read("example"), "A").counts["root"]
    1
    """
    import trustgraph.connectivity.reach

    network = _view(network, options)
    return trustgraph.connectivity.reach.reach(network, ReachRequest.of(roots, options))


@overload
def batch(
    network: Network, pairs: "PairSource", *, metric: None = None, **options: Unpack[keywords.BatchKeywords]
) -> Generator[BatchRow]: ...
@overload
def batch(
    network: Network, pairs: "PairSource", *, metric: Literal["ask"], **options: Unpack[keywords.BatchKeywords]
) -> Generator[VerdictRow]: ...
@overload
def batch(
    network: Network, pairs: "PairSource", *, metric: MetricName, **options: Unpack[keywords.BatchKeywords]
) -> Generator[ScoreRow]: ...
@show_keywords(BATCH)
def batch(
    network: Network,
    pairs: "PairSource",
    *,
    metric: Literal["ask"] | MetricName | None = None,
    **options: Unpack[keywords.BatchKeywords],
) -> Generator[BatchRow] | Generator[ScoreRow] | Generator[VerdictRow]:
    """Answer many pairs, in order, as they are asked for. They come from a file, a data frame or any iterable.

    With a ``metric`` the options of `infer` apply, and otherwise those of `solve`.
    """
    from trustgraph.ingest.pairs import read_pairs
    from trustgraph.service import batch as batches

    network = _view(network, options)
    question, own = batches.request({**options, "metric": metric})
    return batches.answer_all(network, read_pairs(pairs, own.column, own.encoding).rows, question, own)


def _view(network: object, options: Any) -> Network:
    """That of the topic in the ``options``, which then have it as the network spells it."""
    if not isinstance(network, Network):
        raise TypeError(f"This takes a Network, not {type(network).__name__}. See trustgraph.read and Network.from_*.")
    view = network.for_topic(options.get("topic"))
    if view.topic:
        options["topic"] = view.topic
    return view
