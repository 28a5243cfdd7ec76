"""The functions that ``import trustgraph`` offers, each a thin skin on a use case."""

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING, Any

from trustgraph.model.answer import Answer
from trustgraph.model.batch import BatchRow
from trustgraph.model.check import Check
from trustgraph.model.comparison import Comparison
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.solvers import check as checking
from trustgraph.solvers import compare as comparing

if TYPE_CHECKING:
    from trustgraph.ingest.pairs import PairSource
    from trustgraph.ingest.read import Columns
    from trustgraph.service.database import Database


def connect(
    uri: str | None = None, *, username: str | None = None, password: str | None = None, database: str | None = None
) -> "Database":
    """Connect to ``uri``, else to ``NEO4J_URI``, else to the private Neo4j, which is fetched and started if need be."""
    from trustgraph.service import servers
    from trustgraph.service.database import Database

    return Database(servers.choose(servers.named_server(uri, username, password, database)))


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


def batch(
    network: Network,
    pairs: "PairSource",
    *,
    workers: int | None = None,
    column: "Columns | None" = None,
    encoding: str | None = None,
    **options: Any,
) -> Generator[BatchRow]:
    """Answer many pairs, in order, as they are asked for. They come from a file, a data frame or any iterable."""
    from trustgraph.ingest.pairs import read_pairs
    from trustgraph.service import batch as many

    query = many.request(options, workers)
    return many.answer_all(_network(network), read_pairs(pairs, column, encoding).rows, query, workers)


def _network(network: object) -> Network:
    if not isinstance(network, Network):
        raise TypeError(f"This takes a Network, not {type(network).__name__}. See trustgraph.read and Network.from_*.")
    return network
