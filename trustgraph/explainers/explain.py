"""Explain a score in memory: select paths, add the distrust, induce a component, and weigh each of its links."""

import time
from dataclasses import replace
from functools import reduce
from importlib import import_module
from operator import or_

from trustgraph.errors import InputError
from trustgraph.explainers import distrust, witnesses
from trustgraph.explainers.component import Component
from trustgraph.explainers.induction import Induction, p_error
from trustgraph.explainers.registry import METHODS
from trustgraph.metrics.infer import infer_with_scoring, path_maker
from trustgraph.metrics.scoring import Scoring
from trustgraph.model.caveats import Distrusted, WarningWriter
from trustgraph.model.explanation import Contribution, ExplainRequest, Explanation
from trustgraph.model.inference import CutShort, Inference
from trustgraph.model.network import Network
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.timer import time_limit, timed_out
from trustgraph.solvers.warm_up import compiled


def explain(
    network: Network, request: ExplainRequest, *, whole: bool = True, distrusted: Distrusted | None = None
) -> Explanation:
    """The full score and the rest each have the inquiry's time limit."""
    full, scoring = infer_with_scoring(network, request.inquiry, whole=whole, witnesses=0, distrusted=distrusted)
    found, writer = explain_scored(request, full, scoring), WarningWriter(network, scoring.task.source, distrusted)
    # A method can select other paths than those to the witnesses.
    named = {name for each in full.warnings if each.kind == "through_distrusted" for name in each.names}
    if others := [name for name in found.nodes[1:-1] if name in writer.distrusted and name not in named]:
        return replace(found, warnings=[*full.warnings, writer.through("The links shown run", others)])
    return found


def explain_scored(request: ExplainRequest, full: Inference, scoring: Scoring, *, effects: bool = True) -> Explanation:
    """Explain a score that is known. Without ``effects``, no link is weighed."""
    network = scoring.task.network
    request, method = replace(request, inquiry=full.inquiry), METHODS[request.method]
    if method.selection != "witnesses":
        compiled("max-trust")
    started, deadline = time.perf_counter(), time.monotonic() + full.inquiry.timeout

    paths, stopped = _select(request, full, scoring)
    cut_short: set[CutShort | None] = {full.cut_short, "timeout" if stopped else None}
    links, kept, score, raters = [], [], None, set()
    if paths:
        negative = distrust.negative_paths(scoring, max(request.top // 2, 1))
        candidates = [*paths, *(path for path in negative if path not in paths)]
        component = Component(network, full.inquiry, candidates, deadline)
        bad_news = [component.paths[candidates.index(path)] for path in negative]
        subset = _induce(request, component, len(paths), bad_news, full.score)
    extracted = time.perf_counter()
    if paths:
        links, score = _contributions(component, subset, effects), component.score(subset)
        maker = path_maker(network, full.inquiry, full.query)
        kept = [maker.through(candidates[place]) for place in component.within(subset)]
        raters = {step.source for _, step in component.members(subset) if step.kind == "functional"}
        cut_short |= component.cut_short
    solve_ms = full.stats.solve_ms + (time.perf_counter() - started) * 1000

    return Explanation(
        source=full.source,
        target=full.target,
        method=method.name,
        metric=full.metric,
        links=links,
        score=score,
        full_score=full.score,
        distrust_left_out=distrust.left_out(scoring, raters),
        cut_short="timeout" if "timeout" in cut_short else "budget" if "budget" in cut_short else None,
        request=request,
        paths=sorted(kept, key=lambda path: -round(path.trust, 12)),
        full=replace(full, stats=replace(full.stats, solve_ms=round(solve_ms, 3))),
        extract_ms=round((extracted - started) * 1000, 3),
        warnings=full.warnings,
    )


def _select(request: ExplainRequest, full: Inference, scoring: Scoring) -> tuple[list[list[int]], bool]:
    """The method's paths, and whether time ran out."""
    task, select = scoring.task, import_module(f"trustgraph.explainers.{METHODS[request.method].selection}").select
    with time_limit(full.inquiry.timeout) as timer:
        query = replace(full.query, top=request.top)
        problem = Problem(task.network, query, task.source, task.targets.item(), task.blocked, timer)
        # An opinion can travel where only distrust leads, and no path of trust does.
        paths = select(problem, scoring) or witnesses.select(problem, scoring)
        if paths and request.links and min(map(len, paths)) - 1 > request.links:
            short = _short_enough(problem, request.links, min(map(len, paths)) - 1)
            paths = paths + short if short else []
    return paths, timed_out(timer)


def _short_enough(problem: Problem, limit: int, known: int) -> list[list[int]]:
    """The best path within the limit on links; none if time runs out. One of ``known`` links is there already."""
    search, query = compiled("max-trust"), problem.query
    for hops in range(limit, known):
        if found := search(problem._replace(query=replace(query, max_hops=hops, top=None))).paths:
            if hops == limit:
                return found
            known = hops
            break
    if timed_out(problem.timer):
        return []
    raise InputError(
        f"--links is {limit}, but no path from {query.source} to {query.target} is that short. Give at least {known}."
    )


def _induce(
    request: ExplainRequest, component: Component, selected: int, bad_news: list[int], aim: float | None
) -> int:
    """Choose the links. ``selected`` is how many of the component's paths the method chose itself."""
    induction, best, pinned = METHODS[request.method].induction, component.paths[0], next(iter(bad_news), 0)
    if not (induction or request.links):
        subset = pinned
        for path in component.paths[:selected]:
            subset |= path
        # The highest-weighted distrust is always shown, and more for as long as that brings the score nearer.
        for path in bad_news[1:]:
            if path & ~subset and _error(component, subset | path, aim) < _error(component, subset, aim):
                subset |= path
        return subset
    limit = request.links or max(request.top // 2, (best | pinned).bit_count())
    if request.aim == "paths":
        aim = component.score(reduce(or_, component.paths[:selected]))
    task = Induction(component, limit, pinned, aim, request)
    if task.starts() in ([], [pinned]) and any(task.fits(path) for path in component.paths if path != pinned):
        # There is room for only one side.
        task = task._replace(pinned=0)
    return int(import_module(f"trustgraph.explainers.{induction}").induce(task)) if induction else task.in_order()


def _error(component: Component, subset: int, aim: float | None) -> float:
    return p_error(None if component.late else component.score(subset), aim)


def _contributions(component: Component, subset: int, effects: bool) -> list[Contribution]:
    members, distance = list(component.members(subset)), component.distances(subset, forwards=True)
    others = component.scores([subset, *(subset ^ bit for bit, _ in members)])[1:] if effects else [None] * len(members)
    score, contributions = component.score(subset), []
    for (_, step), without in zip(members, others, strict=True):
        link = component.network.link(*step)
        assert link is not None
        # Rounding would otherwise leave a trace where a link changes nothing.
        effect = None if score is None or without is None else round(score - without, 12) + 0.0
        contributions.append(Contribution(link, distance[step.source] + 1, without, effect))
    return sorted(contributions, key=lambda each: (each.link.kind == "functional", each.hop))
