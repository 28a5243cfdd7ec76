"""A generated network of 8 million links, in a private Neo4j of its own in a temporary folder.

python -m benchmarks.large
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import psutil

import trustgraph
from benchmarks.common import peak_memory, require_data, seconds, times
from benchmarks.reading import generate
from trustgraph.localdb import PrivateServer

PAIRS, HOPS = 11, 6


def main() -> None:
    require_data()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TRUSTGRAPH_HOME"] = folder
        os.environ.pop("NEO4J_URI", None)
        generate(trustgraph.read("epinions"), 10, file := Path(folder, "large.csv"))
        server = PrivateServer()
        try:
            java, started = psutil.Process(server.start().pid), time.perf_counter()
            with psutil.Popen([sys.executable, "-m", "trustgraph", "load", file], stdout=subprocess.DEVNULL) as child:
                peak = peak_memory(child)
            took = time.perf_counter() - started
            with trustgraph.connect() as db:
                info = db.info()
                disk = sum(each.stat().st_size for each in (server.folder / "data" / "databases").rglob("*"))
                print(
                    f"\nLoaded {info.links:,} links in {took:.0f} s. Peak of the command: {peak / 1e6:,.0f} MB; ",
                    end="",
                )
                print(f"Neo4j: {java.memory_info().rss / 1e6:,.0f} MB; on disk: {disk / 1e6:,.0f} MB.", flush=True)
                # Ends of random lines, so that participants are drawn as often as they have links.
                lines = np.random.default_rng(0).choice(file.read_text().split("\n", 10_000)[1:-1], (PAIRS, 2))
                pairs = [(one.split(",")[0], other.split(",")[1]) for one, other in lines]
                ask = partial(db.query, max_hops=HOPS, save=False)
                first, warm = seconds(partial(ask, *pairs[0])), median(times(ask, pairs))
                command = [sys.executable, "-m", "trustgraph", "query", "--no-save", "--format", "json"]
                peaks = []
                for pair in pairs[:3]:
                    with psutil.Popen([*command, *pair], stdout=subprocess.DEVNULL) as child:
                        peaks.append(peak_memory(child, codes=(0, 1)))
                print(f"Peak of the `query` command, the highest of three: {max(peaks) / 1e6:,.0f} MB.")
                found = sum(bool(ask(*pair).paths) for pair in pairs)
                print(
                    f"{HOPS}-hop queries: the first {first:.1f} s, then {warm:.2f} s; {found} of {PAIRS} have a path."
                )
        finally:
            server.stop()


if __name__ == "__main__":
    main()
