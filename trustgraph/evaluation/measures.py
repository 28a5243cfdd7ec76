"""How near predictions come to ratings, with confidence intervals by the bootstrap."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_RESAMPLES = 200
Z_95 = 1.96


def of(rows: pd.DataFrame, seed: int) -> dict[str, float]:
    """Of one predictor's rows."""
    ranks = pd.DataFrame({"rating": rows.rating, "score": rows.score.round(12)}).rank()
    result = {"links": len(rows), "coverage": rows.covered.mean(), "correlation": ranks.corr().to_numpy()[0, 1]}
    whole, resampled = _bootstrap(rows, seed)
    for name, value in whole.items():
        result |= {name: value, f"{name}_ci": Z_95 * resampled[name].std()}
    return result


def margin(one: pd.DataFrame, other: pd.DataFrame, measure: str, seed: int) -> float:
    """Half the 95% interval of the difference between two predictors of the same links, which are resampled alike."""
    return float(Z_95 * (_bootstrap(one, seed)[1][measure] - _bootstrap(other, seed)[1][measure]).std())


def _bootstrap(rows: pd.DataFrame, seed: int) -> tuple[dict[str, float], pd.DataFrame]:
    """The measures of the rows, and of resamples. A link that several seeds held out is resampled as one."""
    rating, score, likeliest = (np.asarray(rows[name], np.float64) for name in ("rating", "score", "likeliest"))
    link = rows.groupby(["source", "target"]).ngroup().to_numpy()
    generator, links, few = np.random.default_rng(seed), link.max() + 1, not np.isnan(likeliest).any()
    levels, codes = np.unique(np.concatenate([rating, likeliest if few else rating]), return_inverse=True)
    actual, predicted = codes.reshape(2, -1)

    def measured(weight: NDArray[Any]) -> dict[str, float]:
        found = {"rmse": np.sqrt(np.average((score - rating) ** 2, weights=weight))}
        if few:
            are, said, right = (
                np.bincount(each, own, len(levels))
                for each, own in ((actual, weight), (predicted, weight), (actual, weight * (actual == predicted)))
            )
            found["f1_micro"] = right.sum() / are.sum()
            found["f1_weighted"] = np.average(2 * right / np.maximum(are + said, 1), weights=are)
            found["mae"] = np.average(abs(likeliest - rating), weights=weight)
        return found

    resampled = pd.DataFrame(
        measured(np.bincount(generator.integers(links, size=links), minlength=links)[link] * 1.0)
        for _ in range(_RESAMPLES)
    )
    return measured(np.ones(len(rows))), resampled


def auc(outcome: NDArray[np.bool_], risk: NDArray[np.float64]) -> float:
    """The chance that a bad outcome had a higher risk than a good one. Ties count half."""
    bad, good = int(outcome.sum()), int((~outcome).sum())
    if not (bad and good):
        return np.nan
    ranks = pd.Series(risk).round(12).rank().to_numpy()
    return float((ranks[outcome].sum() - bad * (bad + 1) / 2) / (bad * good))


def auc_margin(outcome: NDArray[np.bool_], risk: NDArray[np.float64], seed: int) -> float:
    """Half of the AUC's 95% interval."""
    resamples = np.random.default_rng(seed).integers(len(risk), size=(_RESAMPLES, len(risk)))
    return Z_95 * float(pd.Series([auc(outcome[each], risk[each]) for each in resamples]).std())


def calibration_bins(outcome: NDArray[np.bool_], risk: NDArray[np.float64]) -> pd.DataFrame:
    """The mean ``forecast`` and the share of bad outcomes, ``observed``, in ten bins of equal size."""
    bins = [each for each in np.array_split(risk.argsort(kind="stable"), 10) if len(each)]
    return pd.DataFrame({"forecast": risk[each].mean(), "observed": outcome[each].mean()} for each in bins)


def calibration_error(bins: pd.DataFrame) -> float:
    return float((bins.forecast - bins.observed).abs().mean())
