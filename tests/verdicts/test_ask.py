"""What ask says of small networks, whose answers can be worked out by hand."""

import json
import math
from itertools import pairwise

import pandas as pd
import pytest

import trustgraph
from tests.support import network_of
from tests.verdicts.markets import DAY, START, friends, rated
from trustgraph import InputError, Network
from trustgraph.evaluation import attacks
from trustgraph.render.verdicts import sentence


def ask(rows, **options):
    return trustgraph.ask(rated(rows), "me", "tom", **options)


def kinds(found):
    return {each.kind for each in found.warnings}


def test_the_default_risk_is_the_documented_formula():
    found = ask(friends(3, 10) + friends(1, -10, "critic"))
    # Each side loses three quarters of its first fifth of a vote.
    odds = math.exp(-1.386) * (1 + 0.85 / 0.1) ** 1.3 / (1 + 2.85 / 0.1)
    assert found.risk == pytest.approx(odds / (1 + odds))
    assert (found.judgement.votes_for, found.judgement.votes_against, found.calibrated) == (3, 1, False)
    assert kinds(found) == {"negative_ratings", "not_calibrated"}


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (friends(2, 1), "trust"),
        (friends(1, 10), "caution"),
        (friends(1, -10), "caution"),
        (friends(2, -1), "avoid"),
        (friends(4, 10) + friends(3, -10, "critic"), "caution"),
        ([*friends(5, 10), ("me", "tom", -10)], "avoid"),
        ([("me", "ann", 10), ("me", "mal", -10), ("ann", "mal", 10), ("mal", "tom", 10)], "unknown"),
    ],
)
def test_a_firm_word_needs_more_than_one_link(rows, verdict):
    found = ask(rows)
    assert found.verdict == verdict
    assert (found.risk is None) == (verdict == "unknown")
    assert sentence(found).startswith(f"{verdict.title()}: ")


@pytest.mark.parametrize("sign", [1, -1])
def test_the_askers_own_rating_weighs_most_however_mild(sign):
    rows = [(*row, START + 999 * DAY) for row in friends(3, 5) + friends(2, -5, "critic") + [("me", "ann", 9)]]
    own, other = ("me", "tom", sign, START + 999 * DAY), ("ann", "tom", 10 * sign, START + 999 * DAY)
    assert sign * (ask([*rows, other]).risk - ask([*rows, own]).risk) > 0
    assert ask([*rows, own], indirect=True).risk == ask(rows).risk


def test_the_askers_old_good_rating_does_not_hide_a_later_scam():
    later = [(*row, START + 999 * DAY) for row in friends(3, -10, "critic")]
    assert ask([*later, ("me", "tom", 10, START)]).verdict == "avoid"


@pytest.mark.parametrize("direct", [True, False], ids=["too many raters", "narrow links"])
def test_a_stronger_minority_does_not_crowd_out_the_majority(direct):
    raters = [f"r{number:03}" for number in range(120)]
    rows = [("me", hub, 5) for hub in "ab"] + [
        (hub, each, 5) for hub in (["me"] if direct else "ab") for each in raters
    ]
    rows += [(each, "tom", 2 if number % 3 else 5) for number, each in enumerate(raters)]
    found = trustgraph.ask(rated(rows, scale=(1, 5)), "me", "tom")
    assert found.verdict == "avoid"
    # Two links carry a sample of ten ratings.
    assert found.heard.negative / sum(found.heard) == pytest.approx(2 / 3, abs=0.05 if direct else 0.2)
    assert found.warnings[0].text == "Of tom's ratings, 80 in 120 are below the middle of the scale."


@pytest.mark.parametrize(
    "rows",
    [
        friends(3, 3),
        [("me", "ann", 2), ("ann", "tom", 5)],
        [("me", "ann", 5), ("ann", "cheat", 2), ("cheat", "tom", 5)],
        [("me", "ann", 5), ("ann", "cheat", 5), ("me", "cheat", 2), ("cheat", "tom", 5)],
    ],
)
def test_a_neutral_rating_is_no_evidence_and_a_low_one_vouches_for_nobody(rows):
    assert trustgraph.ask(rated(rows, scale=(1, 5)), "me", "tom").verdict == "unknown"


def test_fresh_good_ratings_do_not_clear_an_old_bad_record():
    old = [(*row, START) for row in friends(2, -10, "critic")]
    found = ask(old + [(*row, START + 5000 * DAY) for row in friends(5, 10)])
    assert (found.risk < 0.05, found.verdict) == (True, "caution")


def test_one_duped_link_of_the_asker_buys_no_trust_and_is_named():
    def attacked(count):
        fakes = [row for each in range(count) for row in (("mal", f"f{each}", 10), (f"f{each}", "tom", 10))]
        return ask([("me", "mal", 2), *fakes])

    few, many = attacked(8), attacked(500)
    assert (many.verdict, many.risk, many.evidence) == ("caution", few.risk, 1)
    assert many.gateways == [("mal", 1)]
    assert {"gateway", "little_evidence"} <= kinds(many)


def test_someone_whom_the_flow_passes_by_choice_is_no_gateway():
    rows = [("me", "ann", 5), ("me", "bob", 5), ("ann", "hub", 5), ("bob", "hub", 5), ("hub", "w", 5), ("w", "tom", 5)]
    assert ask(rows).gateways == [("hub", 1)]
    assert ask([*rows, ("bob", "cy", 5), ("cy", "di", 5), ("di", "w", 5)]).gateways == []
    assert ask(rows, avoid=["hub"]).verdict == "unknown"


def test_a_narrow_flow_samples_equal_ratings_of_both_sides():
    raters = [f"r{number:02}" for number in range(40)]
    rows = [("me", "a", 1), ("me", "b", 1), *((hub, each, 1) for hub in "ab" for each in raters)]
    rows += [(each, "tom", -1 if number % 5 == 0 else 1) for number, each in enumerate(raters)]
    found = trustgraph.ask(Network.from_pandas(pd.DataFrame(rows, columns=["source", "target", "sign"])), "me", "tom")
    assert sum(found.heard) == 10
    assert 0 < found.heard.negative < 5


def test_a_low_rating_is_bad_where_none_is_negative_and_only_referrals_lead_on():
    stars = rated(friends(3, 1), scale=(1, 5))
    found = trustgraph.ask(stars, "me", "tom")
    assert (found.verdict, found.to_dict()["witnesses"][0]["rating"]) == ("avoid", 1)
    typed = network_of(
        {"me a": (0.9, 0.5, "functional"), "a tom": (0.9, 0.5), "me b": (0.9, 0.5), "b tom": (1, 1, "referral")}
    )
    assert trustgraph.ask(typed, "me", "tom").verdict == "unknown"


def test_witnesses_have_their_date_rating_and_path():
    rows = [("me", "ann", 2, START), ("ann", "bob", 2, START), ("bob", "tom", -7, START + DAY)]
    found = json.loads(json.dumps(ask(rows).to_dict(), allow_nan=False))
    assert found["now"] == "2020-09-14T12:26:40+00:00"
    wanted = {"name": "bob", "side": "against", "rating": -7, "time": found["now"], "path": ["me", "ann", "bob", "tom"]}
    assert found["witnesses"][0].items() >= (wanted | {"votes": 0.2}).items()


def test_a_very_long_chain_is_heard_and_a_timeout_gives_no_verdict():
    names = ["me", *(f"n{number}" for number in range(30_000)), "tom"]
    chain = [(one, other, 5) for one, other in pairwise(names)]
    found = ask(chain)
    assert (found.evidence, found.witnesses[0].path) == (0.2, names)
    late = ask(chain, timeout=1e-9)
    assert (late.status, late.verdict, late.risk, late.witnesses) == ("timeout", "unknown", None, [])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda network: trustgraph.ask(network, "A", "A"), "two different"),
        (lambda network: trustgraph.ask(network, "A", "M", top=0), "top is 0"),
        (lambda network: trustgraph.ask(network, "A", "M", avoid=["Z"]), 'No participant "Z"'),
        (lambda network: trustgraph.infer(network, "A", "M", metric="ask"), "a command of its own"),
        (lambda network: trustgraph.rank(network, "A", metric="ask", max_hops=3), "does not support max_hops"),
    ],
)
def test_a_bad_request_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(trustgraph.read("example"))


def test_on_bitcoin_otc_a_scammer_is_avoided_with_or_without_fakes(data):
    network = trustgraph.read("bitcoin-otc")
    scammer, spotless = (trustgraph.ask(network, 7, name) for name in (5635, 35))
    assert (scammer.verdict, spotless.verdict, scammer.calibrated) == ("avoid", "trust", True)
    duped = pd.Series([network.index(1)]).to_numpy()
    attacked = attacks.rating(network, network.index(5635), duped, 60, "star", trust=1.0)
    assert 0 < scammer.risk - trustgraph.ask(attacked, 7, 5635).risk < 0.1
