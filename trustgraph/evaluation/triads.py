"""How often triads are balanced, by their signs and by how uncertain their links are (Ma, Lu and Gan 2014, 4.2)."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from trustgraph.evaluation.common import Plot, Rows
from trustgraph.model.evaluation import Findings
from trustgraph.model.network import Links, Network

TRIADS = {"t1": (1, 1), "t2": (1, -1), "t5": (-1, 1), "t6": (-1, -1)}
"""The signs of the links to the transitive vertex and from it."""
UNCERTAINTIES = (0.05, 0.15, 0.35, 1.0)
"""The upper ends of the bands."""

_BANDS = ["u_first", "u_second"]


def count(network: Network, vertices: NDArray[np.intp]) -> Rows:
    """Count a → x → b beside a → b, with x among ``vertices``; and those whose third sign is the others' product."""

    def matrix(links: Links, sign: int, band: float | None = None) -> sparse.csr_array:
        bands = np.array(UNCERTAINTIES)[np.searchsorted(UNCERTAINTIES, links.uncertainty)]
        own = links.take((links.sign == sign) & ((bands == band) | (band is None)))
        return sparse.csr_array((np.ones(len(own.sign), np.int64), own[:2]), (len(network.names),) * 2)

    keys, rows = list(product((1, -1), UNCERTAINTIES)), []
    inward = {key: matrix(network.referral, *key)[:, vertices] for key in keys}
    outward = {key: matrix(network.functional, *key)[vertices] for key in keys}
    direct = {sign: matrix(network.functional, sign) for sign in (1, -1)}
    for (name, (first, second)), one, other in product(TRIADS.items(), UNCERTAINTIES, UNCERTAINTIES):
        ways = inward[first, one] @ outward[second, other]
        closed = {sign: int(ways.multiply(direct[sign]).sum()) for sign in (1, -1)}
        counts = {"triads": sum(closed.values()), "balanced": closed[first * second]}
        rows.append({"triad": name, "u_first": one, "u_second": other} | counts)
    return rows


def report(rows: pd.DataFrame) -> tuple[list[Findings], Plot]:
    bands = rows[["triad", *_BANDS, "triads", "balanced"]].astype({"triads": int, "balanced": int})
    totals = bands.groupby("triad")[["triads", "balanced"]].sum().reset_index()
    totals = totals.assign(share=totals.triads / totals.triads.sum(), balanced_share=totals.balanced / totals.triads)
    bands = bands.assign(balanced_share=bands.balanced / bands.triads)
    spread = bands.pivot(index=["triad", "u_first"], columns="u_second", values="balanced_share")
    spread = spread.rename(columns=lambda band: f"u_second={band:g}").reset_index().rename_axis(columns=None)
    findings = [
        Findings(
            "triads",
            "Transitive triads through a sample of participants. The signs to and from the middle one are ++, +-, -+ "
            "and --.",
            totals,
        ),
        Findings(
            "balance",
            "The share of them that is balanced, by the uncertainty of the first link and of the second. Each band is "
            "named by its upper end.",
            spread,
        ),
    ]
    title = "Triads and their balance, against uncertainty: a line for each band of the first link"
    return findings, Plot(
        "balance", title, bands, "u_second", ["triads", "balanced_share"], "u_first", "triad", ("triads",)
    )
