"""The experiments of Ma, Lu and Gan (2014): balanced triads, and the inference of links that were left out."""

from collections.abc import Callable
from functools import partial, reduce
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.evaluation import triads
from trustgraph.evaluation.common import Plot, Report, Rows, Task, balanced
from trustgraph.evaluation.measures import Z_95
from trustgraph.evaluation.registry import Settings
from trustgraph.ingest.derive.rederive import without
from trustgraph.ingest.sources.datasets import epinions
from trustgraph.metrics.infer import infer
from trustgraph.model.evaluation import Findings
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.opinion import OPERATORS, Opinion
from trustgraph.model.path import TrustPath
from trustgraph.model.query import Query
from trustgraph.solvers.solve import solve

HOPS = 7
MOST_SCANNED = 20_000
VERTICES = 20_000
THRESHOLDS = np.round(np.arange(3, 4.99, 0.04), 2)

_LINKS_A_STEP = 50
"""These are left out together, as deriving a network again takes longer than the searches for one link."""
_LEAST_SHARE = 1000
_LEGENDS = {
    "threshold": "If a mean article rating above the threshold is taken for trust: the share of right signs among the "
    "positive links that have ratings, among the negative, and the mean of the two.",
    "paths": f"Each link was left out, and a path of up to {HOPS} hops sought. within_limit: found within the paper's "
    f"{MOST_SCANNED:,} scanned vertices. hops and scanned are means over the paths found.",
    "inference": "Over the paths found: the errors against the link's own opinion, and how often the sign is right: of "
    "all (with its 95% interval), of positive and of negative links. An undecided sign is wrong.",
}

Found = tuple[TrustPath | None, int]


def _by_algorithm(algo: str, network: Network, source: str, target: str) -> Found:
    answer = solve(network, Query(source, target, algo, HOPS), whole=False)
    return next(iter(answer.paths), None), answer.stats.scanned


def _by_metric(metric: str, network: Network, source: str, target: str) -> Found:
    """The paper takes one path from each method. Here that is the path to the highest-weighted witness."""
    found = infer(network, Inquiry(source, target, metric, max_hops=HOPS), whole=False, witnesses=1)
    return found.witnesses[0].path if found.witnesses else None, found.stats.scanned


METHODS: dict[str, Callable[[Network, str, str], Found]] = {
    **{algo: partial(_by_algorithm, algo) for algo in ("otips-mirbs", "otips-mifus")},
    **{metric: partial(_by_metric, metric) for metric in ("tidaltrust", "certprop")},
    "h-scan": partial(_by_algorithm, "h-scan"),
}


def tasks(network: Network, settings: Settings) -> list[Task]:
    generator, signs = np.random.default_rng(settings.seed), network.functional.sign
    order = generator.permutation(len(signs))
    rows = (both if len(both := balanced(signs, order)) else order)[: settings.sample]
    vertices = generator.permutation(len(network.names))[: VERTICES // 10 if settings.quick else VERTICES]
    step = min(max(len(signs) // _LEAST_SHARE, 1), _LINKS_A_STEP)
    return [
        partial(triads.count, network, vertices),
        *([partial(_thresholds, network)] if epinions.has_article_ratings(network.provenance) else []),
        *(partial(_leave_out, network, rows[first : first + step]) for first in range(0, len(rows), step)),
    ]


def _thresholds(network: Network) -> Rows:
    """The paper's figure 7. Its sample is half positive and half negative, so here the two signs weigh the same."""
    links = network.functional.take(network.functional.uncertainty < 1)
    # Rounded, as a mean comes back from an opinion with an error in its last digits.
    mean = epinions.mean_rating(links.belief / (1 - links.uncertainty)).round(9)
    rows = []
    for threshold in THRESHOLDS.tolist():
        right = pd.Series(np.sign(mean - threshold) == links.sign)
        tpr, tnr = right[links.sign > 0].mean(), right[links.sign < 0].mean()
        rows.append({"threshold": threshold, "acc": (tpr + tnr) / 2, "tpr": tpr, "tnr": tnr})
    return rows


def _leave_out(network: Network, left_out: NDArray[np.intp]) -> Rows:
    links = network.functional.take(left_out)
    rest, rows = without(network, links.pairs()), []
    for (source, target), (method, search) in product(
        zip(*(end.tolist() for end in links[:2]), strict=True), METHODS.items()
    ):
        link = network.link(source, target, "functional")
        assert link is not None
        path, scanned = search(rest, link.source, link.target)
        for operator, combine in OPERATORS.items():
            row: dict[str, object] = {"source": link.source, "target": link.target, "sign": link.sign}
            row |= {"method": method, "operator": operator, "scanned": scanned}
            if path:
                opinion = reduce(combine, [each.opinion for each in path.links])
                row |= {"hops": path.hops, "predicted": opinion.sign}
                row["b_error"] = abs(opinion.belief - link.opinion.belief)
                row["p_error"] = abs(_good_share(opinion) - _good_share(link.opinion))
            rows.append(row)
    return rows


def _good_share(opinion: Opinion) -> float:
    """r / (r + s); the base rate where there is no evidence."""
    return opinion.belief / evidence if (evidence := opinion.belief + opinion.disbelief) else 0.5


def report(rows: pd.DataFrame, _: Settings) -> Report:
    findings, balance = triads.report(rows.dropna(subset="triad"))
    plots = [balance]
    if "threshold" in rows:
        sweep = rows.dropna(subset="threshold")[["threshold", "acc", "tpr", "tnr"]]
        findings.append(Findings("threshold", _LEGENDS["threshold"], sweep))
        rates = sweep.melt("threshold", var_name="measure", value_name="rate")
        plots.append(Plot("threshold", "Signs from article ratings", rates, "threshold", ["rate"], "measure"))
    rows = rows.dropna(subset="method").reindex(
        columns=["method", "operator", "sign", "scanned", "hops", "predicted", "p_error", "b_error"]
    )
    found = rows.hops.notna()
    right = (rows.predicted == rows.sign).where(found).astype(float)
    rows = rows.assign(
        found=found, within=found & (rows.scanned <= MOST_SCANNED), scanned=rows.scanned.where(found), accuracy=right
    )
    rows = rows.assign(tpr=right.where(rows.sign > 0), tnr=right.where(rows.sign < 0))

    searches = rows[rows.operator == "uncertainty"].groupby("method", sort=False)
    totals = {"links": ("found", "size"), "found": ("found", "sum"), "within_limit": ("within", "sum")}
    paths = searches.agg(**totals, hops=("hops", "mean"), scanned=("scanned", "mean")).reset_index()
    measured = ["p_error", "b_error", "accuracy", "tpr", "tnr"]
    errors = rows.groupby(["method", "operator"], sort=False)[measured].mean().reset_index()
    samples = errors.method.map(paths.set_index("method").found)
    errors.insert(5, "accuracy_ci", Z_95 * np.sqrt(errors.accuracy * (1 - errors.accuracy) / samples))
    tables = {"paths": paths, "inference": errors}
    findings += [Findings(name, _LEGENDS[name], table) for name, table in tables.items()]
    plots += [
        Plot("paths", "The search for a path", paths, "method", ["found", "hops", "scanned"], log=("scanned",)),
        Plot("inference", "Errors and sign prediction", errors, "method", measured[:3], panels="operator"),
    ]
    if errors.accuracy.isna().all():
        return Report(findings, plots, "No link that was left out had another path.")
    best = errors.iloc[errors.accuracy.argmax()]
    conclusion = (
        f"Signs are predicted best by {best.method} with the operator {best.operator}: {best.accuracy:.1%} of the "
        "links that have a path."
    )
    if rows.sign.nunique() < 2:
        conclusion += " The network has only one sign, so that says little."
    return Report(findings, plots, conclusion)
