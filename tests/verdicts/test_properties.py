"""Monotony, and the bound on fake accounts, on random networks: with the defaults, and with a fitted calibration."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import trustgraph
from tests.verdicts.markets import DAY, START, rated
from trustgraph.model.calibration import Calibration, Coefficients

PEOPLE = [f"p{number}" for number in range(12)]
NOW = START + 400 * DAY
FITTED = Calibration(Coefficients(-1.8, 1.1, 0.5, 0.9, 1.0, 2.8, 0.3), 20 * DAY, ("p0", "p1"), examples=1000)
CASES = 120

both = pytest.mark.parametrize("calibration", [Calibration(), FITTED], ids=["defaults", "fitted"])


def random_rating(generator, sign):
    """Few values, so that there are many ties."""
    return sign * int(generator.choice([1, 5, 10])), NOW - DAY * float(generator.choice([0, 30, 300]))


def random_ratings(generator):
    """Two outsiders fix the network's "now"."""
    found, density = {("x", "y"): (1, NOW), ("y", "tom"): (1, NOW), ("me", "p5"): (1, NOW)}, generator.uniform(0.1, 0.4)
    for source, target in permutations(["me", "tom", *PEOPLE], 2):
        if generator.random() < (0.5 if target == "tom" and source != "me" else density):
            found[source, target] = random_rating(generator, -1 if generator.random() < 0.25 else 1)
    return found


def ask(ratings, calibration):
    network = rated([(*pair, *values) for pair, values in ratings.items()], calibration)
    return trustgraph.ask(network, "me", "tom", top=100)


@both
def test_a_good_rating_never_raises_the_risk_and_a_bad_one_never_lowers_it(calibration):
    moved, order = 0, ["trust", "caution", "avoid"]
    for seed in range(2 * CASES):
        generator = np.random.default_rng(seed)
        ratings, rater, sign = random_ratings(generator), generator.choice(["me", *PEOPLE]), seed % 2 * 2 - 1
        ratings.pop((rater, "tom"), None)
        before, after = (
            ask(ratings, calibration),
            ask(ratings | {(rater, "tom"): random_rating(generator, sign)}, calibration),
        )
        if before.risk is not None:
            assert sign * (before.risk - after.risk) >= -1e-12, seed
            moved += before.risk != after.risk
        if before.verdict != "unknown":
            assert sign * (order.index(before.verdict) - order.index(after.verdict)) >= 0, seed
    assert moved > CASES / 2


@both
def test_a_stronger_or_more_recent_rating_never_weighs_less(calibration):
    moved = 0
    for seed in range(CASES):
        generator = np.random.default_rng(seed)
        ratings, pair, sign = random_ratings(generator), (generator.choice(PEOPLE), "tom"), seed % 2 * 2 - 1
        mild, strong, recent = (
            ask(ratings | {pair: (sign * rating, NOW - days * DAY)}, calibration).risk or 0
            for rating, days in ((2, 100), (10, 100), (10, 0))
        )
        assert sign * (mild - strong) >= -1e-12, seed
        assert sign * (strong - recent) >= -1e-12, seed
        moved += mild != strong != recent
    assert moved > CASES / 5


@both
def test_fakes_get_no_more_votes_than_the_duped_links_carry(calibration):
    most = 0.0
    for seed in range(CASES):
        generator = np.random.default_rng(seed)
        ratings, sign = random_ratings(generator), seed % 2 * 2 - 1
        ratings.pop(("me", "tom"), None)
        fakes = [f"fake{number}" for number in range(generator.integers(1, 25))]
        duped = {(generator.choice(["me", *PEOPLE]), generator.choice(fakes)) for _ in range(generator.integers(5))}
        attack = {(fake, "tom"): (sign * 10, NOW) for fake in fakes} | dict.fromkeys(duped, (10, NOW))
        for fake in fakes:
            # They may rate each other and anyone else as they like.
            others = [each for each in (*fakes, *PEOPLE, "me") if each != fake and generator.random() < 0.5]
            attack |= {
                (fake, each): (10 if each in fakes else random_rating(generator, sign)[0], NOW) for each in others
            }
        before, after = ask(ratings, calibration), ask(ratings | attack, calibration)

        own = sum(source == "me" for source, _ in duped)
        others = len(duped) - own
        bound = 0.2 * own + (0.4 if own else 0.2) * others if calibration.fitted else own + 0.2 * others
        bogus = sum(each.votes for each in after.witnesses if each.name in fakes)
        assert bogus <= bound + 1e-9 <= len(duped) + 2e-9, seed
        if not own:
            # With founders, a link can also shift what it carries from one of the asker's links to another.
            displaced = before.evidence - (after.evidence - bogus)
            assert displaced <= (2 * bound if calibration.fitted else bound) + 1e-9, seed
        if not duped:
            assert (after.judgement, after.heard) == (before.judgement, before.heard), seed
        most = max(most, bogus / (bound or 1))
    assert most == pytest.approx(1)


@both
def test_nobody_is_heard_through_someone_whom_the_asker_distrusts(calibration):
    for seed in range(CASES):
        ratings = random_ratings(np.random.default_rng(seed))
        distrusted = {target for (source, target), (rating, _) in ratings.items() if source == "me" and rating < 0}
        silenced = {pair: values for pair, values in ratings.items() if pair[0] not in distrusted - {"tom"}}
        found = ask(ratings, calibration)
        assert not distrusted & {name for each in found.witnesses for name in each.path[:-1]}, seed
        assert found.judgement == ask(silenced, calibration).judgement, seed


@both
def test_a_ranking_and_a_batch_give_the_risks_of_ask(calibration):
    for seed in range(20):
        rows = [(*pair, *values) for pair, values in random_ratings(np.random.default_rng(seed)).items()]
        network = rated(rows, replace(calibration, history=(0, 0)))
        each = {name: trustgraph.ask(network, "me", name) for name in network.names if name != "me"}
        best = sorted((one for one in each.values() if one.verdict != "unknown"), key=lambda one: one.risk)[:3]
        ranking = trustgraph.rank(network, "me", metric="ask", top=3).ranking
        assert [row.score for row in ranking] == pytest.approx([one.score for one in best])
        assert all(
            (row.judgement, row.warnings) == (each[row.name].judgement, each[row.name].warnings) for row in ranking
        )
        batch = trustgraph.batch(network, [("me", name) for name in each], metric="ask", workers=1)
        assert [row.assessment.judgement for row in batch] == [one.judgement for one in each.values()]
