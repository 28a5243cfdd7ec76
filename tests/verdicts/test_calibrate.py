"""Calibration, on a made-up marketplace whose scale, pace and rate of bad deals are its own."""

import numpy as np
import pandas as pd
import pytest

import trustgraph
from tests.verdicts.markets import COLUMNS, marketplace, rated
from trustgraph.model.calibration import Calibration
from trustgraph.verdicts import history
from trustgraph.verdicts.calibrate import fit

STARS = (1, 5)


@pytest.fixture(scope="module")
def market():
    return rated(marketplace(0), scale=STARS)


@pytest.fixture(scope="module")
def calibration(market):
    return trustgraph.ask(market, "m1", "m2").calibration


def liars(count, duped):
    """Fakes who rate each other and real members at random, backdated over the whole past."""
    real, generator = marketplace(0), np.random.default_rng(1)
    fakes = [f"fake{number}" for number in range(50)]
    rows = [(each, fakes[0], 5, real.time.median()) for each in duped]
    rows += [(fakes[0], each, 5, real.time.median()) for each in fakes[1:]]
    times = generator.uniform(real.time.min() + 1, real.time.max(), count)
    targets = generator.choice([*fakes, *real.target[:500]], count)
    rows += zip(generator.choice(fakes[1:], count), targets, generator.choice(STARS, count), times, strict=True)
    return rated(pd.concat([real, pd.DataFrame(rows, columns=COLUMNS)]), scale=STARS)


def test_the_risk_is_calibrated_on_ratings_that_the_fit_has_not_seen(market, tmp_path):
    found = trustgraph.evaluate(market, "forward", metric="ask", out=tmp_path).to_dict()["tables"]
    by_name = {row["predictor"]: row for row in found["forward"]}
    assert by_name["ask"]["calibration_error"] < 0.04
    assert by_name["ask"]["auc"] > 0.75
    bad = {row["verdict"]: row["were_bad"] for row in found["verdicts"]}
    assert bad["trust"] < 0.15 < 0.4 < bad["avoid"]


def test_fakes_that_nobody_trusts_have_no_part_in_the_fit(calibration):
    poisoned = fit(liars(10_000, duped=[]))
    assert (poisoned.summary(), poisoned.founders) == (calibration.summary(), calibration.founders)


def test_fakes_behind_duped_links_get_few_examples(calibration):
    network = liars(10_000, duped=["m3", "m200"])
    founders, start = history.founders(network)
    past = history.settled(network, start)
    with trustgraph.solvers.search.timer.time_limit(60) as timer:
        raters = past.functional.source[history.examples(past, founders, 4000, timer)]
    assert sum(past.names[each].startswith("fake") for each in raters) == 2 * history.EXAMPLES_A_LINK
    assert tuple(past.names[each] for each in founders) == calibration.founders


@pytest.mark.parametrize("row", [("m1", "newcomer", 1, marketplace(0).time.max()), ("x", "y", 5, 6e8)])
def test_a_new_rating_or_a_stray_date_leaves_the_fit_as_it_is(calibration, row):
    more = pd.concat([marketplace(0), pd.DataFrame([row], columns=COLUMNS)])
    assert fit(rated(more, scale=STARS)).summary() == calibration.summary()


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda frame: frame.drop(columns="time"), "no times"),
        (lambda frame: frame.assign(rating=5), "no bad ratings"),
        (lambda frame: frame[:200], "too little history"),
        (lambda frame: frame.assign(time=frame.time.min()), "too little history"),
    ],
)
def test_with_nothing_to_learn_from_the_defaults_are_used_and_that_is_said(change, reason):
    found = trustgraph.ask(rated(change(marketplace(0)), scale=STARS), "m1", "m2")
    assert found.calibration.summary() == Calibration().summary()
    assert not found.calibrated
    assert reason in found.warnings[-1].text


def test_a_kept_calibration_comes_back_and_a_damaged_one_is_ignored(calibration):
    assert calibration.fitted
    assert Calibration.from_json(calibration.to_json()) == calibration
    assert [Calibration.from_json(text) for text in (None, "", "[]", '{"method": 0}', '{"method": 1}')] == [None] * 5
