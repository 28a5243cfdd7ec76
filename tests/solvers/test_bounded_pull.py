"""The links that a bounded search selects give the paths of the whole network."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import trustgraph
from tests.lazy import LazyGraph
from tests.oracle import World, random_request
from tests.support import random_links
from trustgraph import Network, Query
from trustgraph.model.network import packed
from trustgraph.solvers.registry import ALGORITHMS
from trustgraph.solvers.search import bounded_pull
from trustgraph.store.pull import FACTORS

EXACT = [name for name, algorithm in ALGORITHMS.items() if not algorithm.heuristic]


def selected(network, query):
    """The network with only the selected referrals, and how many links were fetched."""
    algorithm = ALGORITHMS[query.algo]
    graph = LazyGraph(network, FACTORS[algorithm.factor], algorithm.follows_distrust)
    ends = np.array([network.index(name) for name in (query.source, query.target, *query.avoid)], np.int32)
    last = network.functional.take(network.functional.target == ends[1])
    factor = FACTORS["one" if algorithm.factor == "belief" else algorithm.factor]
    bounded_pull.prepare(query.algo)
    found = bounded_pull.select(
        query, ends, bounded_pull.Arcs(last.source, last.target, factor.of(last), last.intimacy), graph
    )
    kept = np.isin(network.referral.pairs(), packed(*found.referrals[:2]))
    return replace(network, referral=network.referral.take(kept)), found.fetched


@pytest.mark.parametrize("algo", EXACT)
def test_on_small_graphs_with_ties_types_signs_and_every_option(algo, monkeypatch):
    monkeypatch.setattr(bounded_pull, "_BEST_OF_SMALLER", (1, 1, 1, 2))
    monkeypatch.setattr(bounded_pull, "_BEST_OF_LARGER", 1)
    seen = Counter()
    for seed in range(EXACT.index(algo), 2500, len(EXACT)):
        world = World.random(seed)
        network = world.network()
        for top in (None, 3):
            source, target, options = random_request(world, (seed, top), algo)
            options |= {"top": top}
            part, _ = selected(network, Query.of(source, target, **options))
            paths = trustgraph.solve(network, source, target, **options).paths
            assert trustgraph.solve(part, source, target, **options).paths == paths, (seed, options)
            seen["found"] += bool(paths)
            seen["pruned"] += len(part.referral.source) < len(network.referral.source)
    assert min(seen.values()) > 200


@pytest.mark.parametrize("levels", [None, [0, 0.5, 1], [1]])
def test_on_larger_graphs_most_links_are_left_alone(levels):
    links = random_links(5, 600, 6000)
    if levels:
        links[["trust", "intimacy"]] = np.random.default_rng(5).choice(levels, (len(links), 2))
    network, fetched = Network.from_pandas(links), []
    for turn in range(60):
        ends, algo = (network.names[turn], network.names[-turn - 1]), EXACT[turn % len(EXACT)]
        options = {"algo": algo, "top": [None, 2, 7][turn % 3], "max_hops": 4 + turn % 4}
        if algo == "exact":
            options |= [{}, {"attenuation": 1.5}, {"min_role": 0.6, "min_trust": 0.1}, {"weights": (0, 0, 1)}][turn % 4]
        part, count = selected(network, Query.of(*ends, **options))
        assert trustgraph.solve(part, *ends, **options).paths == trustgraph.solve(network, *ends, **options).paths
        fetched.append(count)
    assert np.median(fetched) < network.link_count / 8


@pytest.mark.parametrize(("direct", "longer"), [(3e-12, 3.00001e-12), (7e-17, 9e-17)])
def test_a_cutoff_is_not_rounded_past_a_tiny_value(direct, longer):
    rows = [("S", "T", "functional", direct), ("S", "A", "referral", longer), ("A", "T", "functional", 1)]
    network = Network.from_pandas(pd.DataFrame(rows, columns=["source", "target", "kind", "intimacy"]))
    part, _ = selected(network, Query("S", "T", weights=(0, 1, 0)))
    assert trustgraph.solve(part, "S", "T", weights=(0, 1, 0)).paths[0].nodes == ["S", "A", "T"]
