"""Timing, sampling and reporting that the benchmarks share."""

import os
import platform
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import psutil

import trustgraph


def require_data() -> None:
    if not os.environ.get("TRUSTGRAPH_DATA"):
        print("Skipped: set TRUSTGRAPH_DATA to a folder that holds the data sets.")
        sys.exit(0)
    memory = psutil.virtual_memory().total / 2**30
    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory:.0f} GiB, ", end="")
    print(f"Python {platform.python_version()}\n\n| Measure | trustgraph | Peer | Ratio |\n{'|---' * 4}|")


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def times(search: Callable[..., object], pairs: Sequence[tuple[Any, Any]]) -> list[float]:
    """The time for each pair, after one call that is not counted."""
    search(*pairs[0])
    return [seconds(partial(search, *pair)) for pair in pairs]


def peak_memory(child: psutil.Popen, codes: Sequence[int] = (0,)) -> int:
    """Wait for a process to end with one of the ``codes``, and return the most bytes that it held."""
    peak = 0
    while child.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, child.memory_info().rss)
        time.sleep(0.005)
    if child.returncode not in codes:
        sys.exit("The measured process failed.")
    return peak


def connected_pairs(network: trustgraph.Network, count: int, *, seed: int, max_hops: int = 6) -> list[tuple[str, str]]:
    """Pairs drawn uniformly from those with a path within the limit."""
    generator = np.random.default_rng(seed)
    pairs: list[tuple[str, str]] = []
    while len(pairs) < count:
        source, target = (network.names[each] for each in generator.integers(len(network.names), size=2))
        if source != target and trustgraph.solve(network, source, target, algo="shortest", max_hops=max_hops).paths:
            pairs.append((source, target))
    return pairs


def linked_pairs(network: trustgraph.Network, count: int, *, seed: int = 0) -> list[tuple[str, str]]:
    """The source of one random link and the target of another, so that busy participants come up as often as in use."""
    generator, links = np.random.default_rng(seed), network.functional
    pairs: list[tuple[str, str]] = []
    while len(pairs) < count:
        if (source := generator.choice(links.source)) != (target := generator.choice(links.target)):
            pairs.append((network.names[source], network.names[target]))
    return pairs


@dataclass(frozen=True)
class Result:
    measure: str
    ours: float
    peer_name: str = ""
    peer: float = 0.0
    unit: str = "s"

    def print(self) -> None:
        if not self.peer_name:
            print(f"| {self.measure} | {self._amount(self.ours)} | | |", flush=True)
            return
        if self.unit == "s" and self.ours < self.peer:
            ratio = f"{float(f'{self.peer / self.ours:.3g}'):,g}x faster"
        else:
            ratio = f"{self.ours / self.peer:.2f}x the cost"
        peer = f"{self.peer_name}: {self._amount(self.peer)}"
        print(f"| {self.measure} | {self._amount(self.ours)} | {peer} | {ratio} |", flush=True)

    def _amount(self, value: float) -> str:
        if self.unit != "s":
            return f"{value:,.0f} {self.unit}"
        return f"{value:.3g} s" if value >= 1 else f"{value * 1000:.3g} ms"
