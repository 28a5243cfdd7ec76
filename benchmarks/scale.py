"""How time and memory grow from a generated network of Enron's size to one of ten times that.

    python -m benchmarks.scale

Both repeat Enron's participants, with their numbers of links and their counts of mail, and join them at random.
Each is measured in a process of its own.
"""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import psutil

import trustgraph
from benchmarks.common import Result, connected_pairs, peak_memory, require_data, seconds, times
from trustgraph.keywords import AlgorithmName

PAIRS = 101
ROUNDS = 3


def generate(enron: trustgraph.Network, copies: int, file: Path) -> None:
    links, generator = enron.referral, np.random.default_rng(copies)
    offsets = np.repeat(np.arange(copies) * len(enron.names), len(links.source))
    source, target = (np.tile(end, copies) + offsets for end in (links.source, links.target))
    mails = np.tile(np.rint(2 / links.uncertainty - 2).astype(int), copies)
    pd.DataFrame({"source": source, "target": generator.permutation(target), "count": mails}).to_csv(file, index=False)


def measure(file: str) -> dict[str, float]:
    small = trustgraph.read("example", attributes="random")
    trustgraph.Network.from_pandas(small.to_pandas()[["source", "target"]])
    for algo in ("exact", "max-trust"):
        trustgraph.solve(small, "A", "M", algo=algo)
    figures = {"before": float(psutil.Process().memory_info().rss)}

    networks = []
    figures["Read the file, and derive attributes"] = seconds(lambda: networks.append(trustgraph.read(file)))
    network = networks[0]
    figures["links"] = network.link_count
    figures["First query, which builds the indexes"] = seconds(lambda: trustgraph.solve(network, *network.names[:2]))
    pairs = connected_pairs(network, PAIRS, seed=1, max_hops=7)
    cases: list[tuple[AlgorithmName, int]] = [("exact", 1), ("max-trust", 1), ("max-trust", 20)]
    for algo, top in cases:
        solve = partial(trustgraph.solve, network, algo=algo, top=top, max_hops=7)
        figures[f"`{algo}{f' --top {top}' if top > 1 else ''}`, 7 hops"] = median(times(solve, pairs))
    return figures


def in_a_process(file: Path) -> dict[str, float]:
    with psutil.Popen([sys.executable, "-m", "benchmarks.scale", file], stdout=subprocess.PIPE) as child:
        peak = peak_memory(child)
        figures: dict[str, float] = json.load(child.stdout)
    figures["Peak memory, beyond the libraries'"] = (peak - figures.pop("before")) / 1e6
    return figures


def main() -> None:
    require_data()
    enron = trustgraph.read("enron")
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{copies}.csv") for copies in (1, 10)]
        for copies, file in zip((1, 10), files, strict=True):
            generate(enron, copies, file)
        rounds = [[in_a_process(file) for file in files] for _ in range(ROUNDS)]
    small, large = ({key: median(run[key] for run in runs) for key in runs[0]} for runs in zip(*rounds, strict=True))
    links = small.pop("links"), large.pop("links")
    for key in small:
        unit = "MB" if "memory" in key else "s"
        peer = f"{links[0]:,.0f} links"
        Result(f"{key}; {links[1]:,.0f} links", large[key], peer, small[key], unit=unit).print()


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1]))) if sys.argv[1:] else main()
