"""The best-path search of four libraries, each on a graph that is built beforehand.

They find the least sum of -log(trust), and know no hop limit.
"""

from collections.abc import Callable
from itertools import islice
from typing import Any

import igraph
import networkx as nx
import numpy as np
import rustworkx
from scipy import sparse
from scipy.sparse import csgraph

import trustgraph

Search = Callable[[int, int], Any]


class Peers:
    def __init__(self, network: trustgraph.Network) -> None:
        links, size = network.referral, len(network.names)
        weight = -np.log(links.trust)
        edges = list(zip(links.source.tolist(), links.target.tolist(), weight.tolist(), strict=True))
        self.matrix = sparse.csr_array((weight, (links.source, links.target)), shape=(size, size))
        self.networkx: nx.DiGraph[int] = nx.DiGraph()
        self.networkx.add_weighted_edges_from(edges)
        self.igraph = igraph.Graph(
            size, [edge[:2] for edge in edges], directed=True, edge_attrs={"weight": weight.tolist()}
        )
        self.rustworkx = rustworkx.PyDiGraph()
        self.rustworkx.add_nodes_from(range(size))
        self.rustworkx.add_edges_from(edges)

    def best(self) -> dict[str, Search]:
        return {
            "scipy": lambda source, _: csgraph.dijkstra(self.matrix, indices=source, return_predecessors=True),
            "igraph": lambda source, target: self.igraph.get_shortest_path(source, target, weights="weight"),
            "rustworkx": lambda source, target: rustworkx.dijkstra_shortest_paths(
                self.rustworkx, source, target, float
            ),
            "networkx": lambda source, target: nx.bidirectional_dijkstra(self.networkx, source, target),
        }

    def top(self, count: int) -> dict[str, Search]:
        """rustworkx has no search for the K best loopless paths."""
        return {
            "scipy": lambda source, target: csgraph.yen(self.matrix, source, target, count, return_predecessors=True),
            "igraph": lambda source, target: self.igraph.get_k_shortest_paths(source, target, count, weights="weight"),
            "networkx": lambda source, target: list(
                islice(nx.shortest_simple_paths(self.networkx, source, target, "weight"), count)
            ),
        }

    def trusts(self, source: int, target: int, count: int) -> list[float]:
        """Of the best paths, to check trustgraph's against."""
        return [float(each) for each in np.exp(-csgraph.yen(self.matrix, source, target, count))]
