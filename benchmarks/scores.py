"""Metrics, explanations and ranking in memory: their speed against networkx, and how near explanations come.

python -m benchmarks.scores
"""

from collections import Counter
from functools import partial
from statistics import mean, median, stdev
from typing import Any, cast

import networkx as nx
import numpy as np

import trustgraph
from benchmarks.common import Result, connected_pairs, require_data, times
from benchmarks.peers import Peers
from trustgraph.explainers.registry import METHODS
from trustgraph.keywords import MethodName
from trustgraph.metrics.registry import METRICS

PAIRS = 200
PEER_PAIRS = 41
CANDIDATES = 1000
SOURCES = 5
PATHS = 10
# As in the paper.
HOPS = 7
VARIANTS: dict[str, dict[str, Any]] = {
    " ".join(filter(None, (metric.name, strategy))): {"metric": metric.name, "strategy": strategy}
    for metric in METRICS.values()
    if not metric.learns
    for strategy in metric.strategies or [None]
}


def against_networkx(network: trustgraph.Network) -> None:
    peers, pairs = Peers(network), connected_pairs(network, PEER_PAIRS, seed=1)
    numbered = [(network.index(source), network.index(target)) for source, target in pairs]
    paths = "networkx `shortest_simple_paths`", median(times(peers.top(PATHS)["networkx"], numbered))
    methods: list[MethodName] = ["ks", "evo"]
    for method in methods:
        explain = partial(trustgraph.explain, network, method=method, top=PATHS, max_hops=20)
        whole = median(times(explain, pairs))
        extraction = median(explain(*pair).extract_ms for pair in pairs) / 1000
        Result(f"`{method}`: choosing the links", extraction, *paths).print()
        Result(f"`{method}`: all of `explain`", whole, *paths).print()

    graph: nx.DiGraph[int] = nx.DiGraph()
    links = network.referral
    graph.add_weighted_edges_from(zip(links.source.tolist(), links.target.tolist(), links.trust.tolist(), strict=True))
    pagerank = median(times(lambda source, _: nx.pagerank(graph, personalization={source: 1}), numbered))
    appleseed = median(times(partial(trustgraph.infer, network, metric="appleseed"), pairs))
    Result("`appleseed`", appleseed, "networkx `pagerank`", pagerank).print()


def ranking(network: trustgraph.Network) -> None:
    """The candidates are those whom the source has a path to, as the others cost next to nothing either way."""
    generator, cases = np.random.default_rng(2), []
    for source, _ in connected_pairs(network, SOURCES, seed=2):
        reached = [row.name for row in trustgraph.rank(network, source, top=len(network.names)).ranking]
        cases.append((source, generator.choice(reached, CANDIDATES, replace=False).tolist()))
    for label, options in {"path": {}, **VARIANTS}.items():
        one = partial(trustgraph.infer if options else trustgraph.solve, network, **options)
        rank = partial(trustgraph.rank, network, timeout=600, **options)
        # One source is enough to show that these share nothing.
        tried = cases[:1] if label.startswith(("fusion", "certprop fixed")) else cases
        apart = "separate calls", median(sum(times(one, [(source, name) for name in among])) for source, among in tried)
        together = median(times(lambda source, among, rank=rank: rank(source, among=among), tried))
        Result(f"`rank` by `{label}`", together, *apart).print()
        if not options:
            spelt = times(
                lambda source, among: [row.path for row in trustgraph.rank(network, source, among=among).ranking], tried
            )
            Result("The same, and every path's links looked up", median(spelt), *apart).print()


def errors(name: str, network: trustgraph.Network) -> None:
    pairs = connected_pairs(network, PAIRS, seed=3, max_hops=HOPS)
    print(f"\n| {name} | Mean score | {' | '.join(f'`{each}`' for each in METHODS)} |\n{'|---' * (len(METHODS) + 2)}|")
    notes = []
    for label in ("certprop selection", "certprop fixed", "appleseed"):
        options: dict[str, Any] = VARIANTS[label] | {"top": PATHS, "max_hops": None if label == "appleseed" else HOPS}
        found = {
            each: [trustgraph.explain(network, *pair, method=cast(MethodName, each), **options) for pair in pairs]
            for each in METHODS
        }
        full = [each.full for each in found["ks"]]
        cells = [f"{mean(abs(_number(each.difference)) for each in column):.3f}" for column in found.values()]
        print(f"| `{label}` | {mean(_number(each.score) for each in full):.3g} | {' | '.join(cells)} |", flush=True)
        if margins := [each.margin for each in full if each.margin is not None]:
            notes.append(f"{label}: {len(margins)} full scores were sampled, with a mean margin of {mean(margins):.4f}")
        bias = mean(_number(each.difference) for each in found["ks"])
        margin = 1.96 * stdev(abs(_number(each.difference)) for each in found["ks"]) / PAIRS**0.5
        notes.append(f"{label}: `ks` is off by {bias:+.3f} on average, and its error is good to ±{margin:.3f}")
        if label == "certprop selection":
            sizes = [f"{mean(len(each.links) for each in column):.1f}" for column in found.values()]
    print(f"| Links, under the first | | {' | '.join(sizes)} |\n\n{'; '.join(notes)}.")


def _number(value: float | None) -> float:
    assert value is not None
    return value


def budgets() -> None:
    network = trustgraph.read("epinions")
    pairs = connected_pairs(network, PAIRS, seed=4)
    print(f"\n| Epinions | Median | Slowest of {PAIRS} | Cut short |\n{'|---' * 4}|")
    for label, options in VARIANTS.items():
        trustgraph.infer(network, *pairs[0], **options)
        found = [trustgraph.infer(network, *pair, **options) for pair in pairs]
        took, cut = [each.stats.solve_ms for each in found], Counter(each.cut_short for each in found if each.cut_short)
        limits = ", ".join(f"{count} by {limit}" for limit, count in cut.items()) or "none"
        print(f"| `{label}` | {median(took):.3g} ms | {max(took):,.0f} ms | {limits} |", flush=True)


def main() -> None:
    require_data()
    advogato = trustgraph.read("advogato")
    against_networkx(advogato)
    ranking(advogato)
    errors("Advogato-6", advogato)
    budgets()


if __name__ == "__main__":
    main()
