"""Assess one pair in memory."""

import math
import time
from dataclasses import replace
from functools import cache
from itertools import groupby, pairwise

import numpy as np

from trustgraph.model.answer import Stats
from trustgraph.model.assessment import ENOUGH_VOTES, NO_BASIS, AskRequest, Assessment, Gateway, Judgement, Witness
from trustgraph.model.calibration import Calibration
from trustgraph.model.caveats import ONLY_CERTIFIED, Caveat, WarningWriter, mention, percent, scale_of
from trustgraph.model.derivations import is_keyring
from trustgraph.model.network import Network, Ratings
from trustgraph.model.path import TrustPath
from trustgraph.model.query import MAX_HOPS, Query
from trustgraph.solvers.search.timer import scanned, time_limit, timed_out
from trustgraph.solvers.warm_up import one_link
from trustgraph.verdicts import risk
from trustgraph.verdicts.calibrate import calibration_of
from trustgraph.verdicts.max_flow import Router, route
from trustgraph.verdicts.ratings import is_bad
from trustgraph.verdicts.risk import Evidence, Own
from trustgraph.verdicts.routes import Routes, gateways
from trustgraph.verdicts.votes import Asker, TargetVotes, Votes, contacts

_HARSH = math.log(2)
"""A habit that doubles the odds is worth a warning."""


def prepare(network: Network) -> Calibration:
    """Compile and calibrate, so that this counts against no time limit."""
    compile_flow()
    return calibration_of(network)


@cache
def compile_flow() -> None:
    with time_limit(math.inf) as timer:
        TargetVotes(Asker(one_link(), Calibration(), None, 0, (), timer), 1).shared()


def ask(network: Network, request: AskRequest, router: Router = route) -> Assessment:
    source, target, *avoided = map(network.index, (request.source, request.target, *request.avoid))
    names = [network.names[node] for node in (source, target, *avoided)]
    request = replace(request, source=names[0], target=names[1], avoid=names[2:])
    calibration = prepare(network)

    started = time.perf_counter()
    with time_limit(request.timeout) as timer:
        asker = Asker(network, calibration, network.latest_time, source, avoided, timer, router)
        evidence, own = Evidence.of(asker, target), None if request.indirect else risk.own_rating(asker, target)
        heard, routes = evidence.heard, Routes(asker, evidence.heard)
        judgement = risk.decide(asker, evidence, own)
        narrow = gateways(asker, target, heard, routes, judgement.evidence)
    sides = [*heard.rated.bad.tolist(), *([own.bad] if own else [])]
    witnesses = _witnesses(asker, heard, own, routes, request.top)
    if late := timed_out(timer):
        # A part of the votes could be all on one side.
        judgement, narrow, sides, witnesses = NO_BASIS, [], [], []
    solve_ms = (time.perf_counter() - started) * 1000

    return Assessment(
        network=network.name,
        source=request.source,
        target=request.target,
        request=request,
        status="timeout" if late else "found" if sides else "no_evidence",
        judgement=judgement,
        heard=Ratings(sides.count(False), sides.count(True)),
        witnesses=witnesses,
        path=_main_path(network, witnesses),
        gateways=narrow,
        warnings=_warnings(asker, target, judgement, evidence, narrow),
        trusts_anyone=len(contacts(network, source)) > 0,
        direct=network.link(source, target, "functional"),
        target_ratings=network.ratings(target),
        now=asker.now,
        scale=scale_of(network),
        calibration=calibration,
        stats=Stats(len(network.names), network.link_count, scanned(timer), pull_ms=0.0, solve_ms=round(solve_ms, 3)),
    )


def _witnesses(asker: Asker, heard: Votes, own: Own | None, routes: Routes, most: int) -> list[Witness]:
    network, ratings = asker.network, asker.network.functional
    rows, votes, bad = heard.rows, heard.votes, heard.rated.bad
    weights = votes * heard.rated.weights(asker.calibration.half_life)
    if own:
        rows, bad = np.r_[own.row, rows], np.r_[own.bad, bad]
        votes, weights = np.r_[risk.OWN_VOTES, votes], np.r_[own.weight, weights]
    order, total = (-weights.round(12)).argsort(kind="stable"), weights.sum().item()

    def witness(place: int) -> Witness:
        rater, target = ratings.source.item(rows[place]), ratings.target.item(rows[place])
        links = [network.link(*ends, "referral") for ends in pairwise(routes.path(rater))]
        links.append(network.link(rater, target, "functional"))
        share = weights.item(place) / total
        return Witness("against" if bad[place] else "for", votes.item(place), share, tuple(filter(None, links)))

    return [witness(place) for side in (False, True) for place in order[bad[order] == side][:most]]


def _main_path(network: Network, witnesses: list[Witness]) -> TrustPath | None:
    if not (near := [each for each in witnesses if len(each.links) <= MAX_HOPS]):
        return None
    names = max(near, key=lambda each: each.weight).path
    return TrustPath.through(network, list(map(network.index, names)), Query(names[0], names[-1]), "uncertainty")


def _warnings(
    asker: Asker, target: int, judgement: Judgement, evidence: Evidence, narrow: list[Gateway]
) -> list[Caveat]:
    network = asker.network
    source, subject = mention(network.names[asker.source]), mention(network.names[target])
    found = WarningWriter(network, asker.source).about_target(target)
    incoming = network.incoming("functional")
    ratings = network.functional.take(incoming.row[incoming.span(target)])
    if low := int((is_bad(ratings) & (ratings.sign > 0)).sum()):
        verb, total = "is" if low == 1 else "are", len(ratings.sign)
        said = f"Of {subject}'s ratings, {low:,} in {total:,} {verb} below the middle of the scale."
        found.append(Caveat("low_ratings", said))
    if asker.calibration.coefficients.habit * evidence.habit(asker.calibration.half_life) >= _HARSH:
        bad = evidence.given.bad
        said = f"{source} has rated {bad.sum():,} of {len(bad):,} others badly, which raises the risk for anyone."
        found.append(Caveat("harsh_asker", said))
    if judgement.verdict != "unknown" and is_keyring(network.provenance):
        found.append(ONLY_CERTIFIED)
    if evidence.quarrel:
        found.append(Caveat("quarrel", f"{subject} has rated {source} badly."))
    for share, group in groupby(narrow, lambda each: each.share):
        names = tuple(each.name for each in group)
        said = f"{percent(share)} of the evidence comes through {', and through '.join(map(mention, names))}."
        found.append(Caveat("gateway", said, names))
    if judgement.verdict != "unknown" and max(judgement.votes_for, judgement.votes_against) <= ENOUGH_VOTES:
        found.append(Caveat("little_evidence", "There is little independent evidence: too little for a firm verdict."))
    if judgement.risk is not None and not judgement.calibrated:
        found.append(Caveat("not_calibrated", f"The risk is not calibrated: {_why_not_calibrated(asker)}."))
    return found


def _why_not_calibrated(asker: Asker) -> str:
    good, bad = asker.calibration.history
    if asker.calibration.fitted:
        return f"it rests on {mention(asker.network.names[asker.source])}'s own rating, whose weight is a default"
    if not good + bad:
        return "the ratings have no times to learn from"
    return "the network has too little history to learn from" if bad else "the network has no bad ratings to learn from"
