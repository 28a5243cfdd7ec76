"""Predict whether each of the latest ratings will be bad, from the network as it was before."""

from functools import cached_property, partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.evaluation import baselines, measures, risks
from trustgraph.evaluation.common import Plot, Report, Rows, Task
from trustgraph.evaluation.registry import Settings
from trustgraph.ingest.derive.rederive import without
from trustgraph.metrics.learned.model import has_only_signs
from trustgraph.metrics.learned.ratings import values_of
from trustgraph.metrics.registry import METRICS
from trustgraph.model.assessment import ASK
from trustgraph.model.evaluation import Findings
from trustgraph.model.network import Floats, Links, Network
from trustgraph.verdicts.ratings import bad_ratings, is_bad

_MOST_UPDATES = 200
_QUICK_UPDATES = 2
_VERDICTS = ("trust", "caution", "avoid", "unknown")
_PLOTTED = (ASK, "learned", "certprop", "target's mean", "two means together")


def tasks(network: Network, settings: Settings) -> list[Task]:
    links = network.functional
    dated = np.flatnonzero(~np.isnan(links.time))
    if not len(dated):
        raise InputError(f"{network.name} has no times. Load a file with a time column, or run `evaluate accuracy`.")
    tested = dated[links.time[dated].argsort(kind="stable")][round(len(dated) * (1 - settings.hold_out)) :]
    every = max(settings.every, -(-len(tested) // _QUICK_UPDATES)) if settings.quick else settings.every
    if len(tested) > every * _MOST_UPDATES:
        raise InputError(
            f"{len(tested):,} ratings with --every {every:,} need over {_MOST_UPDATES} updates. "
            "Raise --every, or lower --hold-out."
        )
    cases = _cases(network, tested, every)
    chosen = np.random.default_rng(settings.seed).permutation(np.concatenate([tested[:0], *cases.values()]))
    chosen = chosen[: settings.sample]
    if len(set(bad_ratings(network)[chosen].tolist())) < 2:
        raise InputError(
            f"The latest ratings of {network.name}, between participants who were known before, must include good and "
            "bad ones. Raise --hold-out or --sample."
        )
    names = [*risks.predictors(settings), *baselines.NAMES]
    periods = [_Period(network, settings, start, rows[np.isin(rows, chosen)]) for start, rows in cases.items()]
    return [partial(each.rows, name, last=name == names[-1]) for each in periods if each.size for name in names]


def _cases(network: Network, tested: NDArray[np.intp], every: int) -> dict[float, NDArray[np.intp]]:
    """For the time of each update: the ratings up to the next, whose two ends both had a link by then."""
    links, joined = network.functional, np.full(len(network.names), np.inf)
    for each in network.by_kind().values():
        for end in (each.source, each.target):
            np.fmin.at(joined, end, each.time)
    cases: dict[float, NDArray[np.intp]] = {}
    for first in range(0, len(tested), every):
        rows = tested[first : first + every]
        start = links.time.item(rows[0])
        known = rows[(joined[links.source[rows]] < start) & (joined[links.target[rows]] < start)]
        # Where times are whole days, two updates can fall together.
        cases[start] = np.concatenate([cases.get(start, known[:0]), known])
    return cases


class _Period:
    """The ratings between two updates, and the network as it was at the first."""

    def __init__(self, network: Network, settings: Settings, start: float, rows: NDArray[np.intp]) -> None:
        self._network, self._settings, self._start, self._rows = network, settings, start, rows
        self.size = len(rows)

    @cached_property
    def past(self) -> Network:
        later = [links.pairs()[~(links.time < self._start)] for links in self._network.by_kind().values()]
        return without(self._network, np.concatenate(later))

    def rows(self, predictor: str, *, last: bool) -> Rows:
        tested, names = self._network.functional.take(self._rows), np.array(self._network.names, object)
        if predictor == "learned" and not risks.learn(self.past, self._settings, self._settings.seed):
            return []
        risk, verdicts = self._predict(predictor, tested)
        columns = {"predictor": predictor, "source": names[tested.source], "target": names[tested.target]}
        columns |= {"time": tested.time, "bad": is_bad(tested), "covered": ~np.isnan(risk), "verdict": verdicts}
        columns["rating"] = values_of(tested, signs=has_only_signs(self._network))
        columns["risk"] = np.where(np.isnan(risk), self._stand_in(predictor), risk)
        if last:
            # All periods are made at the start, and each would keep a network.
            del self.past
        rows: Rows = pd.DataFrame(columns).to_dict("records")  # type: ignore[assignment]
        return rows

    def _predict(self, predictor: str, tested: Links) -> tuple[Floats, list[str | None]]:
        past = self.past
        if predictor in baselines.NAMES:
            bad = bad_ratings(past).astype(np.float64)
            risk = baselines.predict(predictor, past.functional, bad, bad.mean(), tested.source, tested.target)
            return risk, [None] * len(risk)
        pairs = zip(tested.source.tolist(), tested.target.tolist(), strict=True)
        found = [risks.forecast(predictor, past, past.names[source], past.names[target]) for source, target in pairs]
        return np.array([each.risk for each in found], np.float64), [each.verdict for each in found]

    def _stand_in(self, predictor: str) -> float:
        """For no evidence: no share at all, the mean rating, or the usual rate of bad ones."""
        if predictor == ASK or predictor in baselines.NAMES:
            return float(bad_ratings(self.past).mean())
        mean = values_of(self.past.functional, signs=has_only_signs(self.past)).mean()
        return 1.0 if risks.is_share(predictor) else float(1 - mean)


def report(rows: pd.DataFrame, settings: Settings) -> Report:
    lines, curves = [], [pd.DataFrame({"predictor": "perfect", "forecast": [0.0, 1.0], "observed": [0.0, 1.0]})]
    for name, own in rows.groupby("predictor", sort=False):
        bad, risk = own.bad.to_numpy(np.bool_), own.risk.to_numpy(np.float64)
        bins = measures.calibration_bins(bad, risk)
        line = {"predictor": name, "ratings": len(own), "coverage": own.covered.mean(), "auc": measures.auc(bad, risk)}
        line["auc_ci"] = measures.auc_margin(bad, risk, settings.seed)
        line["calibration_error"] = np.nan if risks.is_share(str(name)) else measures.calibration_error(bins)
        if name in METRICS and not risks.is_share(str(name)):
            line["rmse"] = np.sqrt(((1 - own.risk - own.rating) ** 2).mean())
        lines.append(line)
        if name in _PLOTTED:
            curves.append(bins.assign(predictor=name))
    table = pd.DataFrame(lines).sort_values("auc", ascending=False, kind="stable", ignore_index=True)
    findings = [Findings("forward", _LEGEND, table)]
    if ASK in set(rows.predictor):
        findings.append(Findings("verdicts", _VERDICTS_LEGEND, _by_verdict(rows[rows.predictor == ASK])))
    curve = pd.concat(curves)
    plots = [
        Plot("forward", "How well each predicts a bad rating", table, "predictor", ["auc", "calibration_error"]),
        Plot("calibration", "Bad ratings: forecast and observed", curve, "forecast", ["observed"], "predictor"),
    ]
    return Report(findings, plots, *_conclusion(table))


def _by_verdict(rows: pd.DataFrame) -> pd.DataFrame:
    table = rows.groupby("verdict").agg(ratings=("bad", "size"), mean_risk=("risk", "mean"), were_bad=("bad", "mean"))
    return table.loc[[word for word in _VERDICTS if word in table.index]].reset_index()


def _conclusion(table: pd.DataFrame) -> tuple[str, str | None]:
    is_baseline = table.predictor.isin(baselines.NAMES)
    if is_baseline.all():
        return "learned was left out, as there is too little to learn from.", None
    best, plain = table[~is_baseline].iloc[0], table[is_baseline].iloc[0]
    if best.auc - best.auc_ci <= 0.5:
        return "No metric predicts bad ratings clearly better than chance.", None
    return (
        f"The baselines aside, {best.predictor} predicts best, with AUC {best.auc:.3f} ±{best.auc_ci:.3f}. "
        f"The best baseline, the {plain.predictor}, has {plain.auc:.3f} ±{plain.auc_ci:.3f}."
    ), best.predictor


_LEGEND = (
    "A rating is bad if it is negative, or below the middle of its scale. auc is the chance that a bad rating had a "
    "higher risk than a good one; ± gives a 95% interval. calibration_error is the mean gap between risk and outcome "
    "over ten bins. Only ask and the baselines claim to be probabilities; the others' risk is 1 less their score, and "
    "path is the best path's expectation. rmse is of a score against the rating, on 0..1. Where a predictor has no "
    "evidence, the network's mean stands in. The constant is the rate of bad ratings so far, which changes with each "
    "update."
)
_VERDICTS_LEGEND = "For each verdict of ask: how many ratings followed it, the mean risk, and the share that were bad."
