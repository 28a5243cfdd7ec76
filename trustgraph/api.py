"""The functions that ``import trustgraph`` offers, each a thin skin on a use case."""

from typing import TYPE_CHECKING, Any

from trustgraph.model.answer import Answer
from trustgraph.model.network import Network
from trustgraph.model.query import Query

if TYPE_CHECKING:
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
    from trustgraph.solvers import solve as solver

    if not isinstance(network, Network):
        raise TypeError(f"solve takes a Network, not {type(network).__name__}. See trustgraph.read and Network.from_*.")
    return solver.solve(network, Query.of(source, target, **options))
