"""Reading and deriving, on generated files: against pandas, at ten times Epinions' size, and extended Epinions.

    python -m benchmarks.reading

Each measure is taken in a process of its own.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
import psutil
import pyarrow as pa
import pyarrow.csv

import trustgraph
from benchmarks.common import Result, peak_memory, require_data, seconds
from trustgraph.ingest.read import parse

ROUNDS = 3
ARTICLES, RATINGS = 1_560_144, 13_668_319
"""As in the real extended set."""


def write(file: Path, columns: dict[str, object], separator: str = ",", *, header: bool = True) -> None:
    options = pyarrow.csv.WriteOptions(include_header=header, delimiter=separator, quoting_style="none")
    pyarrow.csv.write_csv(pa.table(columns), file, options)


def generate(epinions: trustgraph.Network, copies: int, file: Path) -> None:
    """Epinions' participants, several times over, with their numbers of links, joined at random and in no order."""
    links, generator = epinions.referral, np.random.default_rng(copies)
    offsets = np.repeat(np.arange(copies) * len(epinions.names), len(links.source))
    source, target = (generator.permutation(np.tile(end, copies) + offsets) for end in (links.source, links.target))
    write(file, {"source": source, "target": target, "trust": generator.random(len(source)).round(3)})


def generate_extended(epinions: trustgraph.Network, folder: Path) -> None:
    """Epinions' own links. Half of the ratings are of an article by someone whom the rater has a link to."""
    links, generator, first_id = epinions.referral, np.random.default_rng(0), 6_000_000_000
    source, target = links.source.astype(np.int64) + first_id, links.target.astype(np.int64) + first_id
    date = pa.repeat("2001/01/10", RATINGS)
    write(
        folder / "user_rating.txt",
        {"a": source, "b": target, "c": links.sign, "d": date[: len(source)]},
        "\t",
        header=False,
    )
    about, article = generator.integers(len(source), size=ARTICLES), generator.integers(ARTICLES, size=RATINGS)
    write(folder / "mc.txt", {"a": np.arange(ARTICLES) + first_id, "b": target[about], "c": about}, "|", header=False)
    rater = np.where(generator.random(RATINGS) < 0.5, source[about[article]], generator.choice(source, RATINGS))
    columns = [
        article + first_id,
        rater,
        generator.integers(1, 6, RATINGS),
        article % 2,
        date,
        pa.nulls(RATINGS),
        article % 2,
        article,
    ]
    write(folder / "rating.txt", dict(zip("abcdefgh", columns, strict=True)), "\t", header=False)


def measure(job: str, file: str) -> dict[str, float]:
    trustgraph.Network.from_pandas(pd.DataFrame({"source": ["a"], "target": ["b"]}))
    figures = {"before": float(psutil.Process().memory_info().rss)}
    if job in ("str", "object"):
        return figures | {"read": seconds(lambda: pd.read_csv(file, dtype=dict.fromkeys(("source", "target"), job)))}
    if job == "extended":
        return figures | {"read": seconds(lambda: trustgraph.read("epinions", from_=file))}
    parsed = []
    figures["read"] = seconds(lambda: parsed.append(parse(file)))
    return figures | {"derive": seconds(parsed[0].network), "links": len(parsed[0].statements.by_kind[0])}


def in_processes(jobs: list[tuple[str, Path]], rounds: int) -> list[dict[str, float]]:
    """The jobs take turns, as a machine's speed drifts."""

    def run(job: str, file: Path) -> dict[str, float]:
        with psutil.Popen([sys.executable, "-m", "benchmarks.reading", job, file], stdout=subprocess.PIPE) as child:
            return {"peak": float(peak_memory(child)), **json.load(child.stdout)}

    runs = [[run(*job) for job in jobs] for _ in range(rounds)]
    return [{key: median(each[key] for each in same) for key in same[0]} for same in zip(*runs, strict=True)]


def main() -> None:
    require_data()
    epinions = trustgraph.read("epinions")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for copies in (1, 10):
            generate(epinions, copies, folder / f"{copies}.csv")
        jobs = [("read", folder / "1.csv"), *((job, folder / "10.csv") for job in ("read", "str", "object"))]
        small, large, *pandas = in_processes(jobs, ROUNDS)
        size, peer = f"{large['links']:,.0f} links", f"{small['links']:,.0f} links"
        Result(f"Read {size}", large["read"], "`pandas.read_csv`", min(each["read"] for each in pandas)).print()
        Result(f"Derive, {size}", large["derive"], peer, small["derive"]).print()
        large_mb, small_mb = ((each["peak"] - each["before"]) / 1e6 for each in (large, small))
        Result(f"Peak memory beyond the libraries', {size}", large_mb, peer, small_mb, unit="MB").print()

        generate_extended(epinions, folder)
        [extended] = in_processes([("extended", folder)], 1)
        measured = f"Peak memory, extended Epinions, in {extended['read']:.0f} s"
        Result(measured, extended["peak"] / 1e6, unit="MB").print()


if __name__ == "__main__":
    print(json.dumps(measure(*sys.argv[1:]))) if sys.argv[1:] else main()
