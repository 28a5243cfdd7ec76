"""From votes to a risk, and from the risk to a word."""

from typing import NamedTuple

import numpy as np

from trustgraph.model.assessment import AVOID_FROM, ENOUGH_VOTES, NO_BASIS, TRUST_BELOW, Judgement, VerdictName
from trustgraph.model.network import Floats, Network
from trustgraph.verdicts.ratings import MILDEST, Rated, bad_ratings
from trustgraph.verdicts.votes import LINK, VOTE, Asker, TargetVotes, Votes, excluded

OWN_VOTES = 2.0

_MAJORITY = 3
"""Trust needs over so many votes for the target for each one against."""
_DOUBT = 0.1
"""The weight that each side starts with."""
_DISCOUNT = 0.75
"""What is taken off the highest-weighted votes of each side, as many as one duped link could have brought."""
_USUAL_BAD, _USUAL_GOOD = 0.8, 7.2
"""Made-up ratings that each asker starts with, so that a few real ones do not make a habit."""
_LASTING_HABIT = 0.3


class Own(NamedTuple):
    """The asker's own rating of the target."""

    row: int
    bad: bool
    weight: float


def own_rating(asker: Asker, target: int) -> Own | None:
    """It weighs twice as much as another's. A bad one never falls below 1, but a good one fades: people change."""
    if (row := _row(asker.network, asker.source, target)) is None:
        return None
    rated = Rated.of(asker.network, slice(row, row + 1), asker.now)
    bad, weight = rated.bad.item(), rated.weights(asker.calibration.half_life).item()
    return None if rated.neutral.item() else Own(row, bad, 1 + weight if bad else 2 * weight)


class Evidence(NamedTuple):
    """All that a risk depends on, but for the asker's own rating of the target."""

    heard: Votes
    alone: dict[bool, Votes]
    """For the bad ratings (True) and the good: see `TargetVotes.alone`."""
    given: Rated
    """The asker's ratings of others."""
    quarrel: bool
    """Whether the target has rated the asker badly. A good rating does not count: anyone can flatter."""
    unreturned: int
    """How many the target has rated well who have not done the same. Only the target's own ratings can add to it."""

    @classmethod
    def of(cls, asker: Asker, target: int) -> "Evidence":
        """It leaves the flow of ``heard`` in the workspace."""
        network, target_votes = asker.network, TargetVotes(asker, target)
        alone = {bad: target_votes.alone(bad=bad) for bad in (True, False)}
        span, reverse = network.outgoing("functional").span(asker.source), _row(network, target, asker.source)
        given = Rated.of(network, span, asker.now).take(network.functional.target[span] != target)
        quarrel = reverse is not None and bool(bad_ratings(network)[reverse])
        return cls(target_votes.shared(), alone, given, quarrel, _unreturned(asker, target))

    def weight(self, half_life: float, own: Own | None, *, bad: bool) -> float:
        """Of one side: the sum of its ratings' weights, each times its votes.

        The part that strength adds is taken from the side alone. In the shared flow a new mild rating can take the
        votes of a strong one, and would then lower the weight of its own side.
        """
        side, alone = self.heard.rated.bad == bad, self.alone[bad]
        recent = _discounted_sum(self.heard.votes[side], self.heard.rated.recency(half_life)[side])
        emphatic = _discounted_sum(alone.votes, alone.rated.extremity * alone.rated.recency(half_life))
        total = MILDEST * recent + (1 - MILDEST) * min(emphatic, recent)
        return total + (own.weight if own and own.bad == bad else 0.0)

    def features(self, half_life: float, own: Own | None = None) -> Floats:
        """In the order of `Coefficients`. Each is signed so that a positive coefficient keeps the risk monotone."""
        against, in_favour = (self.weight(half_life, own, bad=bad) for bad in (True, False))
        sides = np.log1p(against / _DOUBT), -np.log1p(in_favour / _DOUBT)
        # Those who only ever leave the mildest praise seldom complain.
        praise = self.given.extremity[~self.given.bad]
        habits = self.habit(half_life), praise.sum() / (len(praise) + 1)
        return np.array([1.0, *sides, *habits, self.quarrel, np.log1p(self.unreturned)])

    def habit(self, half_life: float) -> float:
        """How much more often than usual the asker rates others badly, as log-odds."""
        recency, bad = self.given.recency(half_life, _LASTING_HABIT), self.given.bad
        return float(np.log1p(recency[bad].sum() / _USUAL_BAD) - np.log1p(recency[~bad].sum() / _USUAL_GOOD))


def _discounted_sum(votes: Floats, weights: Floats) -> float:
    order = (-weights).argsort(kind="stable")
    discounted = np.diff(np.minimum(votes[order].cumsum(), LINK / VOTE), prepend=0)
    return float((votes[order] - _DISCOUNT * discounted) @ weights[order])


def decide(asker: Asker, evidence: Evidence, own: Own | None) -> Judgement:
    def votes(flow: Votes, *, bad: bool) -> float:
        others = float(flow.votes[flow.rated.bad == bad].sum())
        return round(others + OWN_VOTES if own and own.bad == bad else others, 2)

    calibration = asker.calibration
    against, in_favour = (votes(evidence.heard, bad=bad) for bad in (True, False))
    # With no witness, the past can still tell how such deals went, if it knows anything about the asker.
    precedent = calibration.fitted and (len(evidence.given.bad) or evidence.quarrel)
    if not (in_favour or against or precedent):
        return NO_BASIS

    risk = risk_of(asker, evidence, own)
    weight_against, weight_for = (evidence.weight(calibration.half_life, own, bad=bad) for bad in (True, False))
    leans_against = weight_against > weight_for or bool(own and own.bad)
    # These votes neither fade nor compete, so no number of fresh good ratings can hide a bad record.
    bad_record = votes(evidence.alone[False], bad=False) <= _MAJORITY * votes(evidence.alone[True], bad=True)
    word: VerdictName = "caution" if in_favour or against else "unknown"
    if risk >= AVOID_FROM and against > ENOUGH_VOTES and leans_against:
        word = "avoid"
    elif risk < TRUST_BELOW and in_favour > ENOUGH_VOTES and not (leans_against or bad_record):
        word = "trust"
    # History holds one rating for each pair, so it cannot tell what a rating says about the next.
    return Judgement(word, risk, in_favour, against, calibrated=calibration.fitted and own is None)


def risk_of(asker: Asker, evidence: Evidence, own: Own | None) -> float:
    log_odds = evidence.features(asker.calibration.half_life, own) @ asker.calibration.coefficients
    if own:
        log_odds += own.weight if own.bad else -own.weight
    return float(1 / (1 + np.exp(-log_odds)))


def _unreturned(asker: Asker, target: int) -> int:
    network, bad = asker.network, bad_ratings(asker.network)
    given, got = (
        set(arcs.node[arcs.span(target)][~bad[arcs.row[arcs.span(target)]]].tolist())
        for arcs in (network.outgoing("functional"), network.incoming("functional"))
    )
    return len(given - got - set(excluded(asker)))


def _row(network: Network, source: int, target: int) -> int | None:
    span = network.outgoing("functional").span(source)
    row = int(span.start + network.functional.target[span].searchsorted(target))
    return row if row < span.stop and network.functional.target[row] == target else None
