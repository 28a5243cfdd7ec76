"""The flow, against networkx."""

import math

import networkx as nx
import numpy as np

from trustgraph.model.network import group
from trustgraph.solvers.search.timer import time_limit
from trustgraph.verdicts.max_flow import Ends, Graph, Workspace, route

SIZE = 12


def test_the_first_sinks_together_always_get_a_maximum_flow():
    work = Workspace.of(SIZE, SIZE * SIZE)
    for seed in range(300):
        generator = np.random.default_rng(seed)
        linked = (generator.random((SIZE, SIZE)) < generator.uniform(0.1, 0.4)) & ~np.eye(SIZE, dtype=bool)
        tails, heads = np.array(linked.nonzero(), np.int32)
        capacity, blocked = generator.integers(6, size=len(tails), dtype=np.int32), generator.random(SIZE) < 0.1
        sources, sinks = (
            Ends(nodes.astype(np.int32), generator.integers(1, 9, size=len(nodes), dtype=np.int32))
            for nodes in (generator.permutation(SIZE)[:3], generator.integers(SIZE, size=7))
        )
        graph, limit = Graph(group(tails, heads, SIZE), group(heads, tails, SIZE), capacity, blocked), seed % 30 + 1
        with time_limit(math.inf) as timer:
            received = route(graph, sources, sinks, limit, work, timer)

        peer = nx.DiGraph([("limit", "sources", {"capacity": limit})])
        peer.add_weighted_edges_from(zip(tails.tolist(), heads.tolist(), capacity, strict=True), "capacity")
        peer.add_weighted_edges_from((("sources", *each) for each in zip(*sources, strict=True)), "capacity")
        for place, (sink, amount) in enumerate(zip(*sinks, strict=True)):
            peer.add_edge(sink, f"sink {place}", capacity=amount)
            peer.add_edge(f"sink {place}", "sinks")
            peer.remove_nodes_from(blocked.nonzero()[0].tolist())
            assert received[: place + 1].sum() == nx.maximum_flow_value(peer, "limit", "sinks"), seed
        assert ((work.flow[: len(capacity)] >= 0) & (work.flow[: len(capacity)] <= capacity)).all()
