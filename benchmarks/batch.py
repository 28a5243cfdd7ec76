"""`trustgraph.batch` on two cores against one, with the start of the second process included.

python -m benchmarks.batch
"""

from functools import partial
from statistics import median

import trustgraph
from benchmarks.common import Result, connected_pairs, require_data, seconds

ROUNDS = 7


def run(network: trustgraph.Network, pairs: list[tuple[str, str]], workers: int) -> None:
    for row in trustgraph.batch(network, pairs, workers=workers):
        row.row()


def main() -> None:
    require_data()
    network = trustgraph.read("enron")
    pairs = connected_pairs(network, 15_000, seed=1)
    run(network, pairs[:10], 1)
    for count in (len(pairs), 1500):
        rounds = [[seconds(partial(run, network, pairs[:count], workers)) for workers in (2, 1)] for _ in range(ROUNDS)]
        two, one = map(median, zip(*rounds, strict=True))
        Result(f"`batch`, {count:,} pairs of enron, two cores", two, "one core", one).print()


if __name__ == "__main__":
    main()
