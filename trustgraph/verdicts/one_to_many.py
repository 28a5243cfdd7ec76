"""The risks of many targets, for one asker."""

import heapq

import numpy as np

from trustgraph.model.assessment import Judgement
from trustgraph.model.network import Indices, Mask
from trustgraph.solvers.search.timer import check_clock, timed_out
from trustgraph.verdicts import risk
from trustgraph.verdicts.ratings import Rated
from trustgraph.verdicts.risk import Evidence
from trustgraph.verdicts.votes import LINK, TOTAL, VOTE, Asker, Votes

_NEW_AND_BEST = Rated(np.zeros(1, np.bool_), np.ones(1), np.zeros(1))


def assess_each(asker: Asker, targets: Indices, top: int | None) -> tuple[dict[int, Judgement], Mask]:
    """By their positions, those who have witnesses and may be among the ``top``; and whom there was time for.

    The most promising come first, so the search can end once the rest could not win even if all their good ratings
    counted and none of the bad.
    """
    network, rated = asker.network, Rated.of(asker.network, slice(None), asker.now)
    good = rated.recency(asker.calibration.half_life) * ~rated.bad
    promise = np.minimum(np.bincount(network.functional.target, good, len(network.names)), TOTAL / VOTE)
    # The asker's own rating has no such bound.
    promise[network.functional.target[network.outgoing("functional").span(asker.source)]] = np.inf

    # Of this, only the asker's habits are used.
    stranger = Evidence.of(asker, asker.source)._replace(unreturned=0)
    found: dict[int, Judgement] = {}
    finished, least_risks = np.zeros(len(targets), np.bool_), list[float]()
    for position in (-promise[targets]).argsort(kind="stable").tolist():
        target = targets.item(position)
        if len(least_risks) == top and _least_risk(asker, stranger, promise.item(target)) > -least_risks[0]:
            finished[:] = True
            break
        judgement = risk.decide(asker, Evidence.of(asker, target), risk.own_rating(asker, target))
        check_clock(asker.timer)
        if timed_out(asker.timer):
            break
        finished[position] = True
        if judgement.verdict != "unknown" and judgement.risk is not None:
            found[position] = judgement
            (heapq.heappushpop if len(least_risks) == top else heapq.heappush)(least_risks, -judgement.risk)
    return found, finished


def _least_risk(asker: Asker, stranger: Evidence, weight: float) -> float:
    """The risk of someone with so much weight for them, as one made-up rating, and nothing against."""
    if weight == np.inf:
        return 0.0
    # One link's worth more makes up for the discount.
    heard = Votes(np.zeros(1, np.int32), np.array([weight + LINK / VOTE]), _NEW_AND_BEST)
    return risk.risk_of(asker, stranger._replace(heard=heard, alone=stranger.alone | {False: heard}), None)
