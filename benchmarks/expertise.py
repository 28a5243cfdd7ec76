"""Does expertise by topic predict Ciao's later ratings better than one role for each member?"""

import os
import sys
from dataclasses import replace

import numpy as np
import pandas as pd

import trustgraph
from trustgraph.model.network import Floats, Network

HELD_OUT = 0.2
RESAMPLES = 2000
STARS = 4
"""The width of the scale."""


def predictions(earlier: Network, later: pd.DataFrame) -> pd.DataFrame:
    """For the later ratings of products that a reviewer within reach had rated before."""
    rows = []
    for topic, ratings in later.groupby("topic"):
        view = earlier.for_topic(topic)
        networks = {"by topic": view, "one role": replace(view, role=earlier.role)}
        networks["none"] = replace(view, role=np.ones(len(view.names)))
        links, incoming = view.functional, view.incoming("functional")
        for source, target, trust in ratings[["source", "target", "trust"]].itertuples(index=False):
            rater, product = view.find(source), view.find(target)
            if rater is None or product is None or view.link(rater, product, "functional"):
                continue
            row, own = {"source": source, "rating": trust}, incoming.row[incoming.span(product)]
            for name, network in networks.items():
                if paths := trustgraph.solve(network, source, target).paths:
                    row[f"the best path's reviewer|{name}"] = paths[0].links[-1].trust
                    weights = network.role[links.source[own]]
                    row[f"the mean, weighted by expertise|{name}"] = np.average(links.trust[own], weights=weights)
            rows.append(row | {"the category's mean|none": links.trust.mean()})
    return pd.DataFrame(rows).dropna()


def rmse(squares: Floats, counts: Floats) -> Floats:
    errors: Floats = STARS * np.sqrt(squares.sum(axis=-1) / counts.sum(axis=-1))
    return errors


def main() -> None:
    if not os.environ.get("TRUSTGRAPH_DATA"):
        print("Skipped: set TRUSTGRAPH_DATA to a folder that holds the data sets.")
        sys.exit(0)
    ratings = trustgraph.read("ciao").to_pandas().query("kind == 'functional'")
    cut = float(ratings.time.quantile(1 - HELD_OUT))
    later = ratings[ratings.time > cut]
    found = predictions(trustgraph.read("ciao", at=cut), later)
    print(f"{len(found):,} of the {len(later):,} ratings after {pd.to_datetime(cut, unit='s'):%Y-%m-%d}\n")

    # One member's errors are alike, so whole members are resampled.
    squares = (found.drop(columns=["source", "rating"]).sub(found.rating, axis=0) ** 2).groupby(found.source).sum()
    counts = np.asarray(found.groupby("source").size(), np.float64)
    draws = np.random.default_rng(0).integers(len(counts), size=(RESAMPLES, len(counts)))
    print("| Prediction | Expertise | RMSE, in stars | Less that with one role, 95% interval |\n|---|---|--:|--:|")
    for column in map(str, squares):
        prediction, expertise = column.split("|")
        own, interval = squares[column].to_numpy(), ""
        if expertise != "one role" and (peer := f"{prediction}|one role") in squares:
            change = rmse(own[draws], counts[draws]) - rmse(np.asarray(squares[peer], np.float64)[draws], counts[draws])
            interval = "{:+.3f} to {:+.3f}".format(*np.quantile(change, [0.025, 0.975]))
        print(f"| {prediction} | {expertise} | {rmse(own, counts):.3f} | {interval} |")


if __name__ == "__main__":
    main()
