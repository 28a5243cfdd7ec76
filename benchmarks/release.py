"""The route through Neo4j, beside an earlier commit and beside plain Cypher.

    python -m benchmarks.release [COMMIT]

Each side runs its own code, with this environment's packages and a private Neo4j of its own in a temporary folder.
They take turns.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import trustgraph
from benchmarks import cypher_peers
from benchmarks.common import Result, linked_pairs, require_data, seconds

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "53f9157"
# The time of a query varies tenfold between pairs, so the median of a few says little.
WARM, PAIRS, SLOW_PAIRS = 21, 101, 21
RUNS, ROUNDS = 7, 3

# Runs in either side's code: each line is a method of `Database`, and is answered with the time that it took.
WORKER = """
import json, sys, time, trustgraph
with trustgraph.connect() as db:
    for line in sys.stdin:
        method, arguments, options = json.loads(line)
        started = time.perf_counter()
        getattr(db, method)(*arguments, **options)
        print(time.perf_counter() - started, flush=True)
"""


class Side:
    def __init__(self, code: Path, home: Path, stack: ExitStack) -> None:
        environment = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        # An installed package has its bytecode.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        home.mkdir()
        self.home = home
        self._options: dict[str, Any] = {"env": environment | {"PYTHONPATH": str(code), "TRUSTGRAPH_HOME": str(home)}}
        self._options |= {"cwd": home, "stdout": subprocess.PIPE, "text": True}
        stack.callback(self.command, "db", "stop")
        self._worker = subprocess.Popen([sys.executable, "-c", WORKER], stdin=subprocess.PIPE, **self._options)
        stack.enter_context(self._worker)

    def call(self, method: str, *arguments: object, **options: object) -> float:
        assert self._worker.stdin
        assert self._worker.stdout
        print(json.dumps([method, arguments, options]), file=self._worker.stdin, flush=True)
        return float(self._worker.stdout.readline())

    def command(self, *arguments: object) -> float:
        run = partial(subprocess.run, [sys.executable, "-m", "trustgraph", *map(str, arguments)], **self._options)
        # 1 is a question with no answer.
        return seconds(lambda: run().returncode in (0, 1) or sys.exit(f"Failed: {arguments}"))


def compare(
    title: str, sides: Sequence[Side], work: Callable[[Side, Any], float], cases: Sequence[Any], warm: int
) -> None:
    """The first ``warm`` cases are not counted."""
    ours, old = map(median, zip(*[[work(side, case) for side in sides] for case in cases][warm:], strict=True))
    Result(title, ours, "the release", old).print()


def questions(sides: Sequence[Side], networks: dict[str, trustgraph.Network]) -> None:
    for name, network in networks.items():

        def query(side: Side, pair: tuple[str, str], name: str = name) -> float:
            return side.call("query", *pair, network=name, save=False)

        compare(f"`Database.query`, {name}", sides, query, linked_pairs(network, WARM + PAIRS), WARM)

    def ask(side: Side, pair: tuple[str, str]) -> float:
        if side is sides[0]:
            return side.call("ask", *pair, network="epinions", save=False)
        return side.call("infer", *pair, network="epinions")

    pairs = linked_pairs(networks["epinions"], ROUNDS + SLOW_PAIRS)
    compare("`Database.ask` beside `infer`, epinions", sides, ask, pairs, ROUNDS)

    def infer(side: Side, pair: tuple[str, str]) -> float:
        return side.call("infer", *pair, network="epinions")

    compare("`Database.infer`, epinions", sides, infer, pairs, ROUNDS)
    for name in networks:
        compare(
            f"The whole network, {name}", sides, lambda side, name: side.call("network", name), [name] * (RUNS + 1), 1
        )


def full_trust(sides: Sequence[Side], enron: trustgraph.Network, file: Path) -> None:
    """With every value 1, no bound can rule out a link."""
    links = enron.to_pandas().query("kind == 'referral'")[["source", "target"]]
    links.assign(trust=1, intimacy=1).to_csv(file, index=False)
    for side in sides:
        side.command("load", file, "--network", "ones")
    for algo in ("exact", "max-trust"):

        def query(side: Side, pair: tuple[str, str], algo: str = algo) -> float:
            return side.call("query", *pair, network="ones", algo=algo, save=False)

        compare(f"`{algo}`, enron with all trust 1", sides, query, linked_pairs(enron, ROUNDS + SLOW_PAIRS), ROUNDS)


def commands(sides: Sequence[Side], epinions: trustgraph.Network) -> None:
    for name, pairs in (
        ("epinions", linked_pairs(epinions, SLOW_PAIRS + 1)),
        ("example", [("A", "M")] * (RUNS + 1)),
    ):
        cases = [("query", *pair, "--network", name) for pair in pairs]
        compare(f"The `query` command, {name}", sides, lambda side, case: side.command(*case), cases, 1)
    in_all = []

    def replace(side: Side, seed: int) -> float:
        took = side.command("load", "enron", "--replace", "--attributes", "random", "--seed", seed)
        if side is sides[0]:
            # Waits for the deletion in the background, which must not slow the other side.
            in_all.append(took + side.call("tidy"))
        return took

    compare("`load --replace`, enron, until it returns", sides, replace, range(ROUNDS), 0)
    print(f"\nWith its deletion in the background, that load takes {median(in_all):.1f} s.")


def against_cypher(ours: Side, enron: trustgraph.Network) -> None:
    os.environ["TRUSTGRAPH_HOME"] = str(ours.home)
    os.environ.pop("NEO4J_URI", None)
    with trustgraph.connect() as db, cypher_peers.session_of(db) as session:
        searches = [cypher_peers.max_trust(db, "enron")]
        searches += [cypher_peers.in_cypher(session, statement, "enron") for statement in cypher_peers.PEERS.values()]
        own, *peers = cypher_peers.measure(searches, enron, linked_pairs(enron, WARM + PAIRS), WARM)
    for name, peer in zip(cypher_peers.PEERS, peers, strict=True):
        Result(f"`max-trust`, enron {own.share}", own.seconds, f"{name} {peer.share}", peer.seconds).print()


def main(commit: str = RELEASE) -> None:
    require_data()
    networks = {name: trustgraph.read(name) for name in ("enron", "epinions")}
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder / "code", filter="data")
        sides = Side(ROOT, folder / "ours", stack), Side(folder / "code", folder / "release", stack)
        for name in ("example", *networks):
            for side in sides:
                side.call("load", name)
        questions(sides, networks)
        against_cypher(sides[0], networks["enron"])
        commands(sides, networks["epinions"])
        full_trust(sides, networks["enron"], folder / "ones.csv")


if __name__ == "__main__":
    main(*sys.argv[1:])
