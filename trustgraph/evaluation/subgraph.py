"""The experiments of Yao, Tong, Xu and Lu (2014): the error and the time of explanations, against K and N."""

from collections.abc import Callable, Iterator
from copy import copy
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from trustgraph.evaluation.common import Plot, Report, Rows, Task, connected_pairs
from trustgraph.evaluation.measures import Z_95
from trustgraph.evaluation.registry import Settings
from trustgraph.explainers.explain import explain_scored
from trustgraph.explainers.registry import METHODS
from trustgraph.keywords import MetricName
from trustgraph.metrics.infer import infer_with_scoring
from trustgraph.metrics.rank import rank
from trustgraph.model.evaluation import Findings
from trustgraph.model.explanation import ExplainRequest
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.model.ranking import RankRequest
from trustgraph.solvers.solve import solve

HOPS = 7
PATHS = (5, 10, 20, 40)
"""K. N is half of it, as in the paper."""
USUAL_PATHS = 10
LINKS_AT, LINKS = 20, (5, 15, 20)
"""At one K, other values of N."""
POPULATIONS, ITERATIONS, SWEPT_PAIRS = (5, 10, 20), (10, 20, 30, 40), 10
"""For the paper's figure 7."""
BY_RANK = "appleseed, by rank"
"""Nearly every share is so small that 0 is a good estimate of it. Their ranks spread evenly from 0 to 1."""
METRICS: dict[MetricName, dict[str, Any]] = {"certprop": {"strategy": "fixed", "max_hops": HOPS}, "appleseed": {}}


def tasks(network: Network, settings: Settings) -> list[Task]:
    return [partial(_task, network, settings.seed, task) for task in range(settings.sample)]


def _task(network: Network, seed: int, task: int) -> Rows:
    ends = next(connected_pairs(network, np.random.default_rng([seed, task]), HOPS))
    least, rows = solve(network, Query(*ends, "shortest", HOPS)).paths[0].hops, []
    shared = {"network": network.name, "network_links": network.link_count, "source": ends[0], "target": ends[1]}
    for metric, options in METRICS.items():
        inquiry = Inquiry.of(*ends, metric=metric, seed=seed, **options)
        full, scoring = infer_with_scoring(network, inquiry, whole=True, witnesses=0)
        scales: dict[str, Callable[[float], float]] = {metric: float}
        if metric == "appleseed":
            scales[BY_RANK] = _rank_scale(network, full.inquiry)
        for request, settings in _requests(full.inquiry, least, sweep=task < SWEPT_PAIRS and metric == "certprop"):
            # A `Scoring` remembers the paths that it has traced, which would flatter the later runs.
            found = explain_scored(request, full, copy(scoring), effects=False)
            for name, scale in scales.items():
                row = shared | settings | {"metric": name, "full_ms": full.stats.solve_ms, "margin": full.margin}
                row |= {"links": len(found.links), "ms": found.extract_ms, "full_score": None, "error": None}
                if full.score is not None and found.score is not None:
                    row |= {"full_score": scale(full.score), "error": abs(scale(found.score) - scale(full.score))}
                rows.append(row)
    return rows


def _requests(inquiry: Inquiry, least: int, *, sweep: bool) -> Iterator[tuple[ExplainRequest, dict[str, Any]]]:
    """Each with its columns. N is never less than the ``least`` links that a path needs. EVO has the paper's aim."""
    for name, method in METHODS.items():
        sizes = [(top, top // 2) for top in PATHS] + [(LINKS_AT, links) for links in LINKS if method.induction]
        for top, links in sizes:
            limit = max(links, least) if method.induction and links != top // 2 else None
            request = ExplainRequest(inquiry, name, top, limit, "paths" if name == "evo" else None)
            yield request, {"method": name, "K": top, "N": links}
    for population, iterations in product(POPULATIONS, ITERATIONS) if sweep else ():
        request = ExplainRequest(inquiry, "evo", LINKS_AT, None, "paths", population, iterations)
        yield request, {"method": "evo", "K": LINKS_AT, "N": LINKS_AT // 2, "m": population, "iterations": iterations}


def _rank_scale(network: Network, inquiry: Inquiry) -> Callable[[float], float]:
    """For a share of the source's trust: how many of those who get any get no more than that, from 0 to 1."""
    ranking = rank(network, RankRequest(inquiry, None)).ranking
    shares = np.sort([each.score for each in ranking if each.score > 0])
    # A share comes out a little differently when it is computed with all the others.
    return lambda share: float(shares.searchsorted(share * (1 + 1e-9), "right") / max(len(shares), 1))


def _constants(rows: pd.DataFrame) -> pd.DataFrame:
    """The errors of two answers that need no links. The median is the best constant, and is known only afterwards."""
    once = rows[(rows.method == "ks") & (rows.K == USUAL_PATHS)].astype({"full_score": float})
    scores = once.groupby(["metric", "network"], sort=False).full_score
    return scores.agg(always_0="mean", median=lambda each: (each - each.median()).abs().mean()).reset_index()


def report(rows: pd.DataFrame, _: Settings) -> Report:
    rows = rows.astype({"error": float})
    swept, rows = rows[rows.m.notna() & (rows.network == rows.network.iloc[-1])], rows[rows.m.isna()]
    sweep = (
        swept.astype({"m": int, "iterations": int})
        .groupby(["m", "iterations"])
        .agg(ms=("ms", "median"), error=("error", "mean"))
        .reset_index()
    )
    means = rows.groupby(["network", "network_links", "metric", "method", "K", "N"], sort=False).agg(
        error=("error", "mean"),
        error_ci=("error", "sem"),
        links=("links", "mean"),
        ms=("ms", "median"),
        full_ms=("full_ms", "median"),
    )
    means = means.assign(error_ci=Z_95 * means.error_ci).reset_index()
    last = means[means.network == means.network.iloc[-1]].drop(columns=["network", "network_links"])
    induces = last.method.map(lambda name: bool(METHODS[name].induction))
    by_k, by_n = last[last.N == last.K // 2], last[(last.K == LINKS_AT) & induces].sort_values("N", kind="stable")
    usual = means[means.K == USUAL_PATHS]

    def wide(name: str, legend: str, table: pd.DataFrame, keys: list[str], column: str, value: str) -> Findings:
        spread = table.pivot_table(value, keys, column, sort=False, dropna=False).dropna(how="all")
        spread = spread.rename(columns=lambda each: each if column == "method" else f"{column}={each}")
        return Findings(name, legend, spread.reset_index().rename_axis(columns=None))

    error, time = "The mean P-error, |score - full score|,", "The median time to choose the links, likewise."
    usual_error = f"{error} with K = {USUAL_PATHS} and N = K/2. CertProp takes all paths of up to {HOPS} hops."
    findings = [
        wide("error_by_network", usual_error, usual, ["metric", "network"], "method", "error"),
        Findings("constants", f"{error} of always answering 0, and the median of the full scores.", _constants(rows)),
        wide("ms_by_network", time, usual[usual.metric == "certprop"], ["network"], "method", "ms"),
        wide("error_by_k", f"{error} on the last network, with N = K/2.", by_k, ["metric", "method"], "K", "error"),
        wide("ms_by_k", time, by_k[by_k.metric == "certprop"], ["method"], "K", "ms"),
        wide(
            "error_by_n", f"{error} on the last network, with K = {LINKS_AT}.", by_n, ["metric", "method"], "N", "error"
        ),
        wide(
            "evo_ms", f"EVO's median time with m vectors, K = {LINKS_AT} and N = K/2.", sweep, ["m"], "iterations", "ms"
        ),
    ]

    def plot(name: str, against: str, table: pd.DataFrame, x: str) -> Plot:
        return Plot(name, f"Error and time against {against}", table, x, ["error", "ms"], "method", "metric", ("ms",))

    plots = [plot("by_k", "the number of paths", by_k, "K")]
    plots.append(plot("by_n", f"the number of links, with K = {LINKS_AT}", by_n, "N"))
    plots.append(Plot("evo", "EVO against its iterations, for each m", sweep, "iterations", ["ms", "error"], "m"))
    if usual.network.nunique() > 1:
        plots.append(plot("by_size", "the network's size", usual, "network_links"))
    certprop = by_k[(by_k.metric == "certprop") & (by_k.K == USUAL_PATHS)].set_index("method").error.dropna()
    if certprop.empty:
        return Report(findings, plots, "CertProp had no evidence on any pair.")
    conclusion = (
        f"With K = {USUAL_PATHS} under CertProp, the mean error on {means.network.iloc[-1]} is {certprop['ks']:.3f} "
        "for ks and "
        f"{certprop['evo']:.3f} for evo. It is least for {certprop.idxmin()}: {certprop.min():.3f}."
    )
    return Report(findings, plots, conclusion)
