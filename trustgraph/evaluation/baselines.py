"""Predictors that only take means. A metric that cannot beat them adds nothing to a table of averages."""

import numpy as np
import pandas as pd

from trustgraph.model.network import Floats, Indices, Links

NAMES = ("constant", "target's mean", "source's mean", "two means together")


def predict(name: str, links: Links, values: Floats, usual: float, source: Indices, target: Indices) -> Floats:
    """From the ``values`` of the known ``links``, which lie in 0..1. NaN where there are none to take the mean of."""
    if name == "constant":
        return np.full(len(source), usual)
    given, got = (
        pd.Series(values).groupby(end).agg(["sum", "size"]).reindex(asked)
        for end, asked in ((links.source, source), (links.target, target))
    )
    if name != "two means together":
        own = got if name == "target's mean" else given
        return np.asarray(own["sum"] / own["size"], np.float64)
    # They add up as log-odds. One usual rating more keeps a mean away from 0 and 1.
    usual = min(max(usual, 1e-6), 1 - 1e-6)
    means = [np.asarray((each["sum"].fillna(0) + usual) / (each["size"].fillna(0) + 1)) for each in (given, got)]
    odds = _odds(means[0]) * _odds(means[1]) * (1 - usual) / usual
    return np.where(given["size"].isna().to_numpy() & got["size"].isna().to_numpy(), np.nan, odds / (1 + odds))


def _odds(share: Floats) -> Floats:
    return share / (1 - share)
