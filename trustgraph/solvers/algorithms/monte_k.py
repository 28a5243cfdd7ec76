"""MONTE_K (Liu, Wang and Orgun 2010, algorithms 1 and 2)."""

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices
from trustgraph.solvers.heuristic import partial_paths as paths
from trustgraph.solvers.heuristic.partial_paths import PartialPaths
from trustgraph.solvers.heuristic.random_walks import (
    SIMULATIONS,
    Steps,
    allocate_steps,
    draw_step,
    list_steps,
    run_walks,
)
from trustgraph.solvers.heuristic.subnetwork import Subnetwork
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.qot import delta, feasible, utility
from trustgraph.solvers.search.timer import stopped

_CANDIDATES = 15
_SOURCE = 0
"""Where the partial path of no hops is stored."""


def search(problem: Problem) -> Search:
    """Walk at random from the source, many times, and keep the best feasible path.

    Each step chooses among the K neighbours that stay furthest from the constraints, with chances in proportion to
    utility. A walk ends once it breaks a constraint. Where walks meet, the best partial path so far is remembered, and
    a walk that arrives worse goes on from that one. O(simulations · max_hops · degree · K).
    """
    query = problem.query
    # A walk that goes on from a shorter partial path takes more steps than its path has hops.
    draws = np.random.default_rng(query.seed).random((query.simulations or SIMULATIONS, 2 * query.max_hops))

    def run(subnetwork: Subnetwork) -> None:
        partials, remembered = paths.allocate(draws.size + 1), np.zeros(len(subnetwork.role), np.int32)
        _simulate(subnetwork, draws, query.candidates or _CANDIDATES, allocate_steps(subnetwork), partials, remembered)

    return run_walks(problem, run)


@kernel
def _simulate(
    subnetwork: Subnetwork, draws: Floats, candidates: int, steps: Steps, partials: PartialPaths, remembered: Indices
) -> None:
    paths.store(partials, _SOURCE, paths.start_at(subnetwork.source))
    stored = _SOURCE
    for simulation in range(len(draws)):
        place = _SOURCE
        for draw in draws[simulation]:
            here = paths.load(partials, place)
            paths.write_nodes(subnetwork, partials, here)
            count = _lowest_delta_first(steps, list_steps(subnetwork, here, steps), candidates)
            if count == 0:
                break
            partial = paths.follow(subnetwork, here, place, subnetwork.outgoing, draw_step(steps, count, draw))
            if partial.node == subnetwork.target:
                paths.offer_path(subnetwork, partial)
                break
            if not feasible(subnetwork.terms, paths.qualities(subnetwork, partial)):
                break
            stored += 1
            paths.store(partials, stored, partial)
            place = _at_dominating_node(subnetwork, partials, stored, remembered)
        if stopped(subnetwork.timer):
            return


@helper
def _lowest_delta_first(steps: Steps, count: int, candidates: int) -> int:
    """Strategy 1: move the K steps of lowest δ to the front. Returns how many there are."""
    if count <= candidates:
        return count
    for position in range(1, count):
        arc, cost, value = steps[position].arc, steps[position].delta, steps[position].utility
        place = min(position, candidates)
        while place > 0 and cost < steps[place - 1].delta:
            steps[place] = steps[place - 1]
            place -= 1
        steps[place].arc, steps[place].delta, steps[place].utility = arc, cost, value
    return candidates


@helper
def _at_dominating_node(subnetwork: Subnetwork, partials: PartialPaths, place: int, remembered: Indices) -> int:
    """Strategy 2: compare a partial path with the one remembered at its node. Returns where the better one is."""
    node = partials[place].node
    if subnetwork.incoming.start[node + 1] - subnetwork.incoming.start[node] == 1:
        return place
    if remembered[node] == _SOURCE:
        remembered[node] = place
        return place
    new = paths.qualities(subnetwork, paths.load(partials, place))
    old = paths.qualities(subnetwork, paths.load(partials, remembered[node]))
    gain = utility(subnetwork.terms, new) - utility(subnetwork.terms, old)
    relief = delta(subnetwork.terms, old) - delta(subnetwork.terms, new)
    if gain > 0 and relief > 0:
        remembered[node] = place
    return int(remembered[node]) if gain < 0 and relief < 0 else place
