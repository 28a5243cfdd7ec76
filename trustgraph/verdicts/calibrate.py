"""Calibrate the risk on a network's own past: ask about old ratings as the network then was, and fit to what came."""

import math
from dataclasses import replace

import numpy as np

from trustgraph import progress
from trustgraph.model.calibration import Calibration, Coefficients, kept_with
from trustgraph.model.network import Floats, Indices, Mask, Network
from trustgraph.solvers.search.timer import Timer, time_limit
from trustgraph.verdicts import history, ratings
from trustgraph.verdicts.risk import Evidence
from trustgraph.verdicts.votes import Asker

EXAMPLES = 3000
LEAST_EXAMPLES, LEAST_OF_EACH = 300, 30
CHANGE = 0.02
"""A kept calibration serves until the numbers of good and bad ratings have changed by this share."""

_SNAPSHOTS = 16
_HALF_LIVES = [1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4]
"""As shares of the time from the founders' first rating to the last example."""
_LEAST = Coefficients(intercept=-math.inf, against=0.25, in_favour=0.25, habit=0, emphasis=0, quarrel=0, unreturned=0)
"""Ratings always count for something, and no term can change its sign."""


def calibration_of(network: Network, kept: Calibration | None = None) -> Calibration:
    """The network's own, which it remembers. On first use it takes a kept one that still serves, or else fits one."""
    kept = kept or kept_with(network)
    return network.cached("calibration", lambda: kept if kept and serves(kept, network) else fit(network))


def use_calibration(part: Network, calibration: Calibration) -> None:
    """For a part of a network, which cannot tell whether the calibration of the whole still serves."""
    part.cached("calibration", lambda: calibration)


def serves(kept: Calibration, network: Network) -> bool:
    return _slack(kept, network) >= 0


def edits_to_spare(kept: Calibration, network: Network) -> int:
    """How many ratings can be edited before it may no longer serve. One that changes sides moves both counts."""
    return int(_slack(kept, network) // 2)


def _slack(kept: Calibration, network: Network) -> float:
    change = sum(abs(then - now) for then, now in zip(kept.history, history.size(network), strict=True))
    return CHANGE * sum(kept.history) - change


def fit(network: Network) -> Calibration:
    """The defaults, if there is too little history."""
    defaults = Calibration(history=history.size(network))
    if not _enough(*defaults.history):
        return defaults
    founders, start = history.founders(network)
    if not founders:
        return defaults
    past = history.settled(network, start)
    with time_limit(math.inf) as timer:
        rows = history.examples(past, founders, EXAMPLES, timer)
        outcomes = ratings.bad_ratings(past)[rows]
        if not _enough(int((~outcomes).sum()), int(outcomes.sum())):
            return defaults
        span = max(past.functional.time[rows[-1]] - start, 1.0)
        half_lives = [float(share * span) for share in _HALF_LIVES]
        names = tuple(past.names[node] for node in founders)
        draft = replace(defaults, founders=names, examples=len(rows), half_life=half_lives[len(half_lives) // 2])
        examples = _ask_in_the_past(past, draft, rows, timer)

    fits = {each: _logistic(np.array([one.features(each) for one in examples]), outcomes) for each in half_lives}
    half_life = min(fits, key=lambda each: fits[each][0])
    return replace(draft, coefficients=fits[half_life][1], half_life=half_life)


def _enough(good: int, bad: int) -> bool:
    return good + bad >= LEAST_EXAMPLES and min(good, bad) >= LEAST_OF_EACH


def _ask_in_the_past(past: Network, draft: Calibration, rows: Indices, timer: Timer) -> list[Evidence]:
    links, examples = past.functional, []
    with progress.task(f"Calibrating on {len(rows):,} past ratings of {past.name}", len(rows)) as advance:
        for block in np.array_split(rows, _SNAPSHOTS):
            now = links.time.item(block[0])
            then = history.before(past, now)
            for source, target in zip(links.source[block].tolist(), links.target[block].tolist(), strict=True):
                asker = Asker(then, draft, now, source, (), timer)
                examples.append(Evidence.of(asker, target))
            advance(len(block))
    return examples


def _logistic(features: Floats, outcomes: Mask) -> tuple[float, Coefficients]:
    """The loss and the coefficients of a logistic regression that leans to the defaults, and keeps their signs."""
    from scipy.optimize import minimize
    from scipy.special import expit

    defaults = np.array(Coefficients())

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        log_odds, offset = features @ coefficients, coefficients - defaults
        value = (np.logaddexp(0, log_odds) - outcomes * log_odds).sum() + offset @ offset / 2
        return value, features.T @ (expit(log_odds) - outcomes) + offset

    best = minimize(loss, defaults, jac=True, bounds=[(each, None) for each in _LEAST], method="L-BFGS-B")
    return float(best.fun), Coefficients(*best.x.round(3).tolist())
