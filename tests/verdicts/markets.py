"""Made-up networks of ratings."""

from functools import cache

import numpy as np
import pandas as pd

from trustgraph import Network

START, DAY = 1.6e9, 86_400
COLUMNS = ["source", "target", "rating", "time"]


def rated(rows, calibration=None, scale=(-10, 10)):
    """From rows of `COLUMNS`, or a frame. With a ``calibration``, nothing is fitted."""
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(rows, columns=COLUMNS[: len(rows[0])])
    network = Network.from_pandas(frame, scale=scale)
    if calibration:
        network.cached("calibration", lambda: calibration)
    return network


def friends(count, rating, prefix="friend"):
    """People whom "me" trusts, and who each give "tom" the ``rating``."""
    return [row for each in range(count) for row in (("me", f"{prefix}{each}", 5), (f"{prefix}{each}", "tom", rating))]


@cache
def marketplace(seed, members=400, deals=5000):
    """Hourly deals with 1 to 5 stars. Members join as time goes on, and one in eight cheats on most deals."""
    generator, rows = np.random.default_rng(seed), {}
    cheats, fussy = generator.random((2, members)) < [[0.125], [0.2]]
    cheats[:10] = False
    for deal in range(deals):
        buyer, seller = generator.integers(10 + (members - 10) * deal // deals, size=2)
        goes_wrong = generator.random() < (0.7 if cheats[seller] else 0.03) + 0.1 * fussy[buyer]
        stars = generator.integers(1, 3) if goes_wrong else generator.integers(4, 6)
        if buyer != seller:
            rows.setdefault((f"m{buyer}", f"m{seller}"), (stars, START + deal * 3600))
    return pd.DataFrame([(*pair, *values) for pair, values in rows.items()], columns=COLUMNS)
