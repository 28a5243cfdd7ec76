"""The functions that ``import trustgraph`` offers, each a thin skin on a use case."""

from collections.abc import Generator, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, overload

from trustgraph.explainers import table as explainers
from trustgraph.metrics.table import rank_request
from trustgraph.model.answer import Answer
from trustgraph.model.assessment import AskRequest, Assessment
from trustgraph.model.batch import BatchRow, ScoreRow, VerdictRow
from trustgraph.model.check import Check
from trustgraph.model.comparison import Comparison
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.model.ranking import Ranking
from trustgraph.solvers import check as checking
from trustgraph.solvers import compare as comparing

if TYPE_CHECKING:
    from trustgraph.ingest.candidates import CandidateSource
    from trustgraph.ingest.columns import Columns
    from trustgraph.ingest.pairs import PairSource
    from trustgraph.service.database import Database


def connect(
    uri: str | None = None, *, username: str | None = None, password: str | None = None, database: str | None = None
) -> "Database":
    """Connect to ``uri``, else to ``NEO4J_URI``, else to the private Neo4j, which is fetched and started if need be."""
    from trustgraph.service import servers
    from trustgraph.service.database import Database

    return Database(servers.choose(servers.named_server(uri, username, password, database)))


def ask(
    network: Network,
    source: object,
    target: object,
    *,
    top: int = AskRequest.top,
    indirect: bool = False,
    avoid: Sequence[str] = (),
    timeout: float = AskRequest.timeout,
) -> Assessment:
    """Say whether the source should trust the target: a verdict, the risk of a bad deal, and the witnesses.

    ``top`` is how many witnesses to list for each side, ``indirect`` leaves out the source's own rating, and nobody is
    heard through those in ``avoid``. The first question to a network with times fits its calibration.

    >>> import trustgraph
    >>> trustgraph.ask(trustgraph.read("example"), "A", "M").verdict
    'trust'
    """
    import trustgraph.verdicts.ask

    request = AskRequest(str(source), str(target), top, indirect, avoid, timeout)
    return trustgraph.verdicts.ask.ask(_network(network), request)


def solve(network: Network, source: object, target: object, **options: Any) -> Answer:
    """Find the best trust path in memory. ``options`` are the fields of `Query`.

    >>> import trustgraph
    >>> trustgraph.solve(trustgraph.read("example"), "A", "M", min_role=0.3).paths[0].nodes
    ['A', 'E', 'F', 'M']
    """
    import trustgraph.solvers.solve

    return trustgraph.solvers.solve.solve(_network(network), Query.of(source, target, **options))


def compare(
    network: Network, source: object, target: object, *, algo: str | Iterable[str] | None = None, **options: Any
) -> Comparison:
    """Put one question to every algorithm, or to ``exact`` and those in ``algo``."""
    return comparing.compare(_network(network), comparing.request(source, target, algo, options))


def check(network: Network, *names: object, **options: Any) -> Check:
    """Score the path through ``names``, from source to target, and say what it breaks."""
    return checking.check(_network(network), *checking.request(names, options))


def infer(network: Network, source: object, target: object, **options: Any) -> Inference:
    """Score the target from all the evidence, by a metric. ``options`` are the fields of `Inquiry`.

    >>> import trustgraph
    >>> trustgraph.infer(trustgraph.read("example"), "A", "M", metric="tidaltrust").score
    0.625
    """
    import trustgraph.metrics.infer

    return trustgraph.metrics.infer.infer(_network(network), Inquiry.of(source, target, **options))


def explain(network: Network, source: object, target: object, **options: Any) -> Explanation:
    """Find a few links that explain a score. ``options`` are ``method``, ``top``, ``links``, and those of `infer`."""
    import trustgraph.explainers.explain

    return trustgraph.explainers.explain.explain(_network(network), explainers.request(source, target, options))


def rank(
    network: Network,
    source: object,
    *,
    among: "CandidateSource | None" = None,
    column: "Columns | None" = None,
    encoding: str | None = None,
    **options: Any,
) -> Ranking:
    """Say whom the source should trust most: of everyone, or ``among`` the names in a file, frame or iterable.

    ``options`` are ``top``, ``new``, and either a ``metric`` with those of `infer`, or the constraints of `solve`.
    ``metric="ask"`` ranks by the risk of `ask`.
    """
    import trustgraph.metrics.rank
    from trustgraph.ingest.candidates import read_candidates

    asked = rank_request(source, read_candidates(among, column, encoding), options)
    return trustgraph.metrics.rank.rank(_network(network), asked)


@overload
def batch(network: Network, pairs: "PairSource", *, metric: None = None, **options: Any) -> Generator[BatchRow]: ...
@overload
def batch(
    network: Network, pairs: "PairSource", *, metric: Literal["ask"], **options: Any
) -> Generator[VerdictRow]: ...
@overload
def batch(network: Network, pairs: "PairSource", *, metric: str, **options: Any) -> Generator[ScoreRow]: ...
def batch(
    network: Network,
    pairs: "PairSource",
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    column: "Columns | None" = None,
    encoding: str | None = None,
    **options: Any,
) -> Generator[BatchRow] | Generator[ScoreRow] | Generator[VerdictRow]:
    """Answer many pairs, in order, as they are asked for. They come from a file, a data frame or any iterable.

    ``options`` are those of `solve` or, with a ``metric``, those of `infer`. ``metric="ask"`` gives verdicts.
    """
    from trustgraph.ingest.pairs import read_pairs
    from trustgraph.service import batch as many

    asked = many.request(options, workers, scheduler)
    return many.answer_all(_network(network), read_pairs(pairs, column, encoding).rows, asked, workers, scheduler)


def _network(network: object) -> Network:
    if not isinstance(network, Network):
        raise TypeError(f"This takes a Network, not {type(network).__name__}. See trustgraph.read and Network.from_*.")
    return network
