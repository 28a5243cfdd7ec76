"""The speed of ask in memory, and how its forecast carries over to a network that it was not designed on.

python -m benchmarks.verdicts
"""

import os
import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

import trustgraph
from benchmarks.common import Result, connected_pairs, require_data, seconds, times
from trustgraph.render.evaluations import show_evaluation
from trustgraph.verdicts.calibrate import fit

PAIRS = 200


def speed() -> None:
    network, generator = trustgraph.read("epinions"), np.random.default_rng(5)
    ends = (generator.choice(column, PAIRS).tolist() for column in network.functional[:2])
    busy = [(network.names[one], network.names[other]) for one, other in zip(*ends, strict=True) if one != other]
    for label, pairs in (("any pair with a path", connected_pairs(network, PAIRS, seed=4)), ("busy pairs", busy)):
        ours = times(partial(trustgraph.ask, network), pairs)
        peer = times(partial(trustgraph.infer, network, metric="eigentrust"), pairs)
        Result(f"`ask`, Epinions, {label}", median(ours), "`eigentrust`", median(peer)).print()
        Result(f"The slowest of {len(pairs)}", max(ours), "`eigentrust`", max(peer)).print()

    market = trustgraph.read("bitcoin-otc")
    learned = seconds(partial(trustgraph.infer, market, 7, 5635, metric="learned"))
    Result("Calibrating on Bitcoin OTC", seconds(partial(fit, market)), "training `learned`", learned).print()


def advogato_over_time() -> trustgraph.Network:
    """Each certification as it first appeared, dated by that snapshot."""
    frames = []
    for file in sorted(Path(os.environ["TRUSTGRAPH_DATA"]).rglob("advogato-graph-*.dot*")):
        links = trustgraph.read("advogato", from_=file).to_pandas()[["source", "target", "trust"]]
        frames.append(links.assign(time=file.name.removeprefix("advogato-graph-")[:10]))
    links = pd.concat(frames).drop_duplicates(["source", "target"])
    return trustgraph.Network.from_pandas(links, network="advogato-over-time")


def main() -> None:
    require_data()
    speed()
    print()
    with tempfile.TemporaryDirectory() as folder:
        show_evaluation(trustgraph.evaluate(advogato_over_time(), "forward", metric="ask", out=folder))


if __name__ == "__main__":
    main()
