"""Score one pair in memory."""

import time
from dataclasses import replace
from itertools import islice

import numpy as np

from trustgraph.metrics.registry import METRICS, with_defaults
from trustgraph.metrics.scoring import Scoring, prepare
from trustgraph.metrics.witness_warnings import witness_warnings
from trustgraph.model.answer import Stats
from trustgraph.model.caveats import Distrusted, WarningWriter
from trustgraph.model.findings import WhyNot
from trustgraph.model.inference import Drivers, Inference, Standing, Witness
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.opinion import Opinion, from_evidence
from trustgraph.model.path import PathMaker
from trustgraph.model.query import Query
from trustgraph.solvers import why_not
from trustgraph.solvers.search.timer import scanned, time_limit

WITNESSES = 10


def infer(
    network: Network,
    inquiry: Inquiry,
    *,
    whole: bool = True,
    witnesses: int = WITNESSES,
    distrusted: Distrusted | None = None,
) -> Inference:
    """Answer an inquiry.

    Unless the network is ``whole``, it cannot tell why there is no evidence, and must be told who is ``distrusted``.
    """
    return infer_with_scoring(network, inquiry, whole=whole, witnesses=witnesses, distrusted=distrusted)[0]


def infer_with_scoring(
    network: Network, inquiry: Inquiry, *, whole: bool, witnesses: int, distrusted: Distrusted | None = None
) -> tuple[Inference, Scoring]:
    inquiry = resolved(network, with_defaults(inquiry))
    source, target, *avoided = map(network.index, (inquiry.source, inquiry.target, *inquiry.avoid))
    query = METRICS[inquiry.metric].query(inquiry)
    prepare(network, inquiry)

    started = time.perf_counter()
    with time_limit(inquiry.timeout) as timer:
        scoring = Scoring(network, inquiry, source, np.array([target], np.int32), avoided, timer)
    learns = METRICS[inquiry.metric].learns
    heaviest = [] if learns else _witnesses(scoring, query, witnesses)
    drivers = _drivers(network, source, target) if learns and witnesses else None
    solve_ms = (time.perf_counter() - started) * 1000

    score, result, reason = scoring.score(), scoring.result, None
    opinion = standing = None
    if score is None and scoring.cut_short() != "timeout" and whole:
        reason = no_evidence_reason(why_not.diagnose(why_not.steps_in(network), source, target, avoided, query), query)
    if score is not None and result.evidence:
        opinion = Opinion(*from_evidence(result.evidence[0].item(), result.evidence[1].item()))
    if score and result.everyone is not None:
        standing = Standing(int((result.everyone > score * (1 + 1e-9)).sum()) + 1, int((result.everyone > 0).sum()))
    writer = WarningWriter(network, source, distrusted)
    warnings = writer.about_target(target) + ([] if learns else witness_warnings(writer, scoring))
    inference = Inference(
        network=network.name,
        inquiry=inquiry,
        query=query,
        score=score,
        cut_short=scoring.cut_short(),
        margin=scoring.margin(),
        opinion=opinion,
        standing=standing,
        heard=scoring.heard(),
        witnesses=heaviest,
        direct=network.link(source, target, "functional"),
        target_ratings=network.ratings(target),
        stats=Stats(len(network.names), network.link_count, scanned(timer), pull_ms=0.0, solve_ms=round(solve_ms, 3)),
        why_not=reason,
        likeliest=scoring.likeliest(),
        drivers=drivers,
        warnings=warnings,
        scale=writer.scale,
    )
    return inference, scoring


def resolved(network: Network, inquiry: Inquiry) -> Inquiry:
    """The inquiry, with the network's spelling of its names."""
    given = [inquiry.source, inquiry.target, *inquiry.avoid]
    names = [network.names[network.index(name)] for name in given]
    return inquiry if names == given else replace(inquiry, source=names[0], target=names[1], avoid=names[2:])


def no_evidence_reason(reason: WhyNot, query: Query) -> WhyNot:
    """Why there is no evidence, given why there would be no path. If there is one, the metric gave it no weight."""
    has_path = reason.reason == "too_far" and (reason.hops_needed or 0) <= query.max_hops
    return replace(reason, reason="no_weight") if has_path else reason


def path_maker(network: Network, inquiry: Inquiry, query: Query) -> PathMaker:
    """Gives a path the opinion that the metric would form along it."""
    operator = "opposite" if inquiry.strategy == "mifus" else "uncertainty"
    return PathMaker(network, query, "concatenation" if inquiry.metric == "certprop" else operator)


def _drivers(network: Network, source: int, target: int) -> Drivers:
    from trustgraph.metrics.learned import Learner

    learner = Learner.of(network)
    rows = learner.features(np.array([source], np.int32), np.array([target], np.int32))
    typical, effects = learner.model.drivers(rows[0], learner.model.score(rows).item())
    return Drivers(typical, dict(sorted(effects.items(), key=lambda each: -abs(each[1]))), learner.model.signs)


def _witnesses(scoring: Scoring, query: Query, most: int) -> list[Witness]:
    if not most:
        return []
    weight, maker = scoring.result.weight, path_maker(scoring.task.network, scoring.task.inquiry, query)
    total = weight.sum().item() or 1.0
    paths = ((rating, scoring.path(rating)) for rating in scoring.witnesses())
    traced = list(islice(((rating, path) for rating, path in paths if path), most))
    counted = [(rating, path) for rating, path in traced if weight[rating]] or traced
    return [Witness(weight.item(rating) / total, maker.through(path)) for rating, path in counted]
