"""Webs of trust: checking real keyrings, reading many Nostr follows, and reach.

    python -m benchmarks.webs

The keyrings are those of Debian's packages archlinux-keyring and debian-keyring, in /usr/share/keyrings or in the
folder that TRUSTGRAPH_KEYRINGS names. sq-wot is timed if it is on the PATH.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import maximum_flow

import trustgraph
from benchmarks.common import Result, peak_memory, require_data, seconds
from benchmarks.nostr_events import as_lines, event, tags_for

FOLLOWS_A_LIST = 200
SAMPLE = 100
"""Of the participants for whom the peer of reach computes a flow."""


def keyrings(folder: Path) -> Iterator[Result]:
    trustgraph.read("example")
    for name in ("archlinux.gpg", "debian-keyring.gpg"):
        if not (file := Path(os.environ.get("TRUSTGRAPH_KEYRINGS", "/usr/share/keyrings"), name)).exists():
            print(f"| Skipped: there is no {file} | | | |")
            continue
        ours, unchecked = (
            seconds(partial(trustgraph.read, file)),
            seconds(partial(trustgraph.read, file, unchecked=True)),
        )
        network = trustgraph.read(file)
        if network.fingerprint() != trustgraph.read(file, unchecked=True).fingerprint():
            sys.exit(f"Checking changed the links of {name}.")
        (home := folder / name).mkdir(mode=0o700)
        gpg = ["gpg", "--homedir", str(home), "--batch", "--no-autostart", "--trust-model", "always"]
        # Restoring is the quickest import: it cleans and repairs nothing.
        steps = [[*gpg, "--import-options", "restore", "--import", str(file)], [*gpg, "--with-colons", "--check-sigs"]]
        yield Result(f"read and check {name}", ours, "gpg --import, --check-sigs", sum(map(_timed, steps)))
        if shutil.which("sq-wot"):
            command = ["sq-wot", "--keyring", str(file), "--trust-root", network.names[0], "list"]
            yield Result(f"sq-wot list for one root of {name}, which is less work", _timed(command))
        yield Result(f"read {name}, unchecked", unchecked)


def _timed(command: list[str]) -> float:
    return seconds(partial(subprocess.run, command, capture_output=True, check=False))


def follows(folder: Path) -> Iterator[Result]:
    """Each in a process of its own. There is a key for every ten follows, and a few keys get most of them."""
    generator, first = np.random.default_rng(0), None
    for count in (250_000, 1_000_000, 4_000_000):
        lists = (count // 10 * generator.random((count // FOLLOWS_A_LIST, FOLLOWS_A_LIST)) ** 2).astype(int).tolist()
        file = folder / "events.jsonl"
        file.write_text(as_lines(event(author, 3, tags_for(followed)) for author, followed in enumerate(lists)))
        started = time.perf_counter()
        child = psutil.Popen([sys.executable, "-c", "import sys, trustgraph; trustgraph.read(sys.argv[1])", str(file)])
        megabytes, took = peak_memory(child) / 2**20, time.perf_counter() - started
        first = first or (took, megabytes)
        yield Result(f"read and check {count:,} follows", took, "250,000", first[0])
        yield Result(f"read and check {count:,} follows: memory", megabytes, "250,000", first[1], "MB")


def reach(name: str, root: str, max_hops: int) -> Iterator[Result]:
    """The peer's time is that for a sample, scaled to all who have more than one rater. Its counts must be ours."""
    network = trustgraph.read(name)
    found = trustgraph.reach(network, root, max_hops=max_hops)
    ours = seconds(partial(trustgraph.reach, network, root, max_hops=max_hops))
    size, links, source = len(network.names), network.referral, network.index(root)
    hops = np.full(size, np.inf)
    hops[[network.index(each.name) for each in found.reached]] = [each.hops for each in found.reached]
    links = links.take((links.sign > 0) & (hops[links.source] < max_hops) & np.isfinite(hops[links.target]))
    ends = (
        np.concatenate([np.arange(size), links.source + size]),
        np.concatenate([np.arange(size) + size, links.target]),
    )
    graph = csr_matrix((np.ones(len(ends[0]), np.int32), ends), shape=(2 * size, 2 * size))
    raters = np.bincount(links.target, minlength=size)
    several = [each for each in found.reached[1:] if raters[network.index(each.name)] > 1]
    sample = several[:: len(several) // SAMPLE]

    def peer() -> None:
        for each in sample:
            if maximum_flow(graph, source + size, network.index(each.name)).flow_value != each.paths:
                sys.exit(f"SciPy counts other paths to {each.name}.")

    measure = f"reach, {name}, {max_hops} hops: {len(found.reached):,} participants"
    yield Result(measure, ours, "SciPy's maximum flow, scaled", seconds(peer) * len(several) / len(sample))


def main() -> None:
    require_data()
    with tempfile.TemporaryDirectory() as folder:
        parts = [reach("advogato", "raph", 6), reach("epinions", "2292", 3), reach("epinions", "2292", 6)]
        for part in (*parts, follows(Path(folder)), keyrings(Path(folder))):
            for result in part:
                result.print()


if __name__ == "__main__":
    main()
