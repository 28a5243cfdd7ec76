"""The private Neo4j: fetched on first use, run as its own process on loopback."""

from trustgraph.localdb.server import Endpoint, PrivateServer

__all__ = ["Endpoint", "PrivateServer"]
