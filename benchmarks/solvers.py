"""The solvers in memory, through `trustgraph.solve`, against four graph libraries.

python -m benchmarks.solvers
"""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from statistics import median
from typing import Any

import numpy as np

import trustgraph
from benchmarks.common import Result, connected_pairs, require_data, times
from benchmarks.peers import Peers, Search

PAIRS = 101
TOP_PAIRS = 11
TOP = 20
EXACT_PAIRS = 1000
# The highest limit, so that trustgraph must find the very paths that the peers find with none.
UNLIMITED = 20
PAPERS: dict[str, Any] = {"min_trust": 0.05, "min_intimacy": 0.001, "min_role": 0.3}

Pairs = Sequence[tuple[str, str]]


def race(
    ours: Callable[..., object], searches: dict[str, Search], network: trustgraph.Network, pairs: Pairs
) -> tuple[float, str, float]:
    """Our median time, and the fastest peer with its own. We run beside each peer, as a machine's speed drifts."""
    numbered = [(network.index(source), network.index(target)) for source, target in pairs]
    own, medians = [], {}
    for name, search in searches.items():
        own += times(ours, pairs)
        medians[name] = median(times(search, numbered))
    return median(own), *min(medians.items(), key=lambda each: each[1])


def max_trust(name: str) -> None:
    network = trustgraph.read(name)
    peers, pairs = Peers(network), connected_pairs(network, PAIRS, seed=1)
    for top, searches, tried in ((1, peers.best(), pairs), (TOP, peers.top(TOP), pairs[:TOP_PAIRS])):
        solve = partial(trustgraph.solve, network, algo="max-trust", max_hops=UNLIMITED, top=top)
        Result(f"`max-trust --top {top}`, {name}", *race(solve, searches, network, tried)).print()
        for pair in tried:
            answer, theirs = solve(*pair), peers.trusts(network.index(pair[0]), network.index(pair[1]), top)
            if not np.allclose([path.trust for path in answer.paths], theirs, rtol=1e-9, atol=0):
                sys.exit(f"scipy found other paths for {pair}.")


def exact_on_random_attributes() -> None:
    network = trustgraph.read("enron", attributes="random", seed=1)
    pairs = connected_pairs(network, EXACT_PAIRS, seed=2, max_hops=7)
    scipy, sources = Peers(network).best()["scipy"], [(network.index(source), 0) for source, _ in pairs[:PAIRS]]
    for label, options in (("", {}), (", the papers' constraints", PAPERS)):
        ours = times(partial(trustgraph.solve, network, max_hops=7, **options), pairs)
        dijkstra = "one scipy Dijkstra", median(times(scipy, sources))
        measure = f"`exact`, 7 hops, random enron{label}"
        Result(f"{measure}: median", median(ours), *dijkstra).print()
        Result(f"{measure}: 99th percentile", float(np.percentile(ours, 99)), *dijkstra).print()


def exact_on_ties(name: str) -> None:
    network = trustgraph.read(name)
    pairs = connected_pairs(network, EXACT_PAIRS, seed=3, max_hops=7)
    slowest = max(
        max(times(partial(trustgraph.solve, network, max_hops=7, timeout=1, **options), pairs))
        for options in ({}, PAPERS)
    )
    Result(f"`exact`, 7 hops, {name}: slowest of {EXACT_PAIRS:,}", slowest).print()


def heuristics() -> None:
    """On the papers' own setting: how often each reaches the optimum, and at what cost."""
    network = trustgraph.read("enron", attributes="random", seed=1)
    options: dict[str, Any] = {"max_hops": 6, **PAPERS}
    pairs = [
        pair for pair in connected_pairs(network, 300, seed=4) if trustgraph.solve(network, *pair, **options).paths
    ]
    comparisons = [trustgraph.compare(network, *pair, **options) for pair in pairs[:PAIRS]]
    print(f"\n| Algorithm | Feasible of {len(comparisons)} | Optimal | Median time | Ratio to `exact` |\n{'|---' * 5}|")
    exact = median(each.exact.stats.solve_ms for each in comparisons)
    for entries in zip(*(each.results for each in comparisons), strict=True):
        feasible, optimal = sum(bool(each.feasible) for each in entries), sum(each.gap == 0 for each in entries)
        time = median(each.answer.stats.solve_ms for each in entries)
        print(f"| `{entries[0].answer.algo}` | {feasible} | {optimal} | {time:.3g} ms | {time / exact:.2g} |")


def main() -> None:
    require_data()
    max_trust("enron")
    max_trust("advogato")
    exact_on_random_attributes()
    for name in ("enron", "epinions", "advogato", "bitcoin-otc"):
        exact_on_ties(name)
    heuristics()


if __name__ == "__main__":
    main()
