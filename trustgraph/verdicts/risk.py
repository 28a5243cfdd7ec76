"""From votes to a risk, and from the risk to a word."""

from typing import NamedTuple

import numpy as np

from trustgraph.model.assessment import Judgement, Word
from trustgraph.model.network import Floats, Network
from trustgraph.verdicts import ratings
from trustgraph.verdicts.votes import Poll, Votes

TRUST_BELOW, AVOID_FROM = 0.125, 0.5
ENOUGH_VOTES = 1.0
"""A confident word needs more than this on its side, which is more than any one link can bring."""
OWN_VOTES = 2.0

_DOUBT = 0.5
"""The weight that each side starts with."""
_USUAL_BAD, _USUAL_GOOD = 0.4, 3.6
"""Made-up ratings that each asker starts with, so that a few real ones do not make a habit."""


class Own(NamedTuple):
    """The asker's own rating of the target."""

    row: int
    bad: bool
    weight: float
    """Above 1, and so above that of any other rating."""


def own_rating(poll: Poll, target: int) -> Own | None:
    network = poll.network
    if (row := _row(network, poll.source, target)) is None:
        return None
    rows = np.array([row])
    recency = ratings.recency(ratings.age(network, rows, poll.now), poll.calibration.half_life)
    return Own(row, bool(ratings.bad_ratings(network)[row]), 1 + (ratings.strength(network, rows) * recency).item())


def features(against: float, in_favour: float, habit: float, quarrel: bool) -> Floats:
    """In the order of `Coefficients`. Each is signed so that a positive coefficient keeps the risk monotone."""
    return np.array([1.0, np.log1p(against / _DOUBT), -np.log1p(in_favour / _DOUBT), habit, quarrel])


def habit(network: Network, source: int, target: int) -> float:
    """How much more often than usual the source rates others badly, as log-odds."""
    span = network.outgoing("functional").span(source)
    bad = ratings.bad_ratings(network)[span][network.functional.target[span] != target]
    count = int(bad.sum())
    return float(np.log1p(count / _USUAL_BAD) - np.log1p((len(bad) - count) / _USUAL_GOOD))


def quarrel(network: Network, source: int, target: int) -> bool:
    """Whether the target has rated the source badly. A good rating does not count: anyone can flatter."""
    row = _row(network, target, source)
    return row is not None and bool(ratings.bad_ratings(network)[row])


def judge(poll: Poll, target: int, heard: Votes, own: Own | None) -> Judgement:
    bad = ratings.bad_ratings(poll.network)[heard.rows]
    votes = {side: heard.votes[bad == side].sum().item() for side in (False, True)}
    weight = {side: (heard.votes * heard.weights)[bad == side].sum().item() for side in (False, True)}
    if own:
        votes[own.bad] += OWN_VOTES
        weight[own.bad] += own.weight
    in_favour, against = round(votes[False], 2), round(votes[True], 2)
    if not (in_favour or against or _has_precedent(poll, target)):
        return Judgement("unknown", None, 0.0, 0.0, calibrated=False)
    risk = risk_from(poll, target, weight[True], weight[False], own)
    word = _word(risk, in_favour, against, own)
    # History holds one rating for each pair, so it cannot tell what a rating says about the next.
    return Judgement(word, risk, in_favour, against, calibrated=poll.calibration.fitted and own is None)


def _has_precedent(poll: Poll, target: int) -> bool:
    """With no witness, the past can still tell how such deals went, if it knows anything about the source."""
    network, source = poll.network, poll.source
    rated = network.functional.target[network.outgoing("functional").span(source)]
    return poll.calibration.fitted and (bool((rated != target).any()) or quarrel(network, source, target))


def risk_from(poll: Poll, target: int, against: float, in_favour: float, own: Own | None) -> float:
    network, source = poll.network, poll.source
    evidence = features(against, in_favour, habit(network, source, target), quarrel(network, source, target))
    log_odds = evidence @ poll.calibration.coefficients
    if own:
        log_odds += own.weight if own.bad else -own.weight
    return float(1 / (1 + np.exp(-log_odds)))


def _word(risk: float, in_favour: float, against: float, own: Own | None) -> Word:
    if not (in_favour or against):
        return "unknown"
    if risk >= AVOID_FROM and against > ENOUGH_VOTES:
        return "avoid"
    if risk < TRUST_BELOW and in_favour > ENOUGH_VOTES and not (own and own.bad):
        return "trust"
    return "caution"


def _row(network: Network, source: int, target: int) -> int | None:
    span = network.outgoing("functional").span(source)
    row = int(span.start + network.functional.target[span].searchsorted(target))
    return row if row < span.stop and network.functional.target[row] == target else None
