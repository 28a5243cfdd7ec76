"""MONTE_K (Liu, Wang and Orgun 2010, algorithms 1 and 2)."""

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.model.network import Floats, Indices
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.trails import (
    Trails,
    deliver,
    follow,
    load,
    qualities,
    room_for,
    spell,
    start_at,
    store,
)
from trustgraph.solvers.heuristic.walks import SIMULATIONS, Ways, list_ways, room_for_ways, spin
from trustgraph.solvers.meter import stopped
from trustgraph.solvers.qot import delta, feasible, utility
from trustgraph.solvers.search import Problem, Search

_CANDIDATES = 15
_SOURCE = 0
"""Where the trail of no hops is stored."""


def search(problem: Problem) -> Search:
    """Walk at random from the source, many times, and keep the best feasible path.

    Each step chooses among the K neighbours that stay furthest from the constraints, with chances in proportion to
    utility. A walk ends once it breaks a constraint. Where ways meet, the best trail so far is remembered, and a walk
    that arrives worse goes on from that one. O(simulations · max_hops · degree · K).
    """
    query = problem.query
    # A walk that goes on from a shorter trail takes more steps than its path has hops.
    draws = np.random.default_rng(query.seed).random((query.simulations or SIMULATIONS, 2 * query.max_hops))

    def run(corridor: Corridor) -> None:
        trails, remembered = room_for(draws.size + 1), np.zeros(len(corridor.role), np.int32)
        _simulate(corridor, draws, query.candidates or _CANDIDATES, room_for_ways(corridor), trails, remembered)

    return within_corridor(problem, run)


@kernel
def _simulate(
    corridor: Corridor, draws: Floats, candidates: int, ways: Ways, trails: Trails, remembered: Indices
) -> None:
    store(trails, _SOURCE, start_at(corridor.source))
    stored = _SOURCE
    for simulation in range(len(draws)):
        place = _SOURCE
        for draw in draws[simulation]:
            here = load(trails, place)
            spell(corridor, trails, here)
            count = _lowest_delta_first(ways, list_ways(corridor, here, ways), candidates)
            if count == 0:
                break
            trail = follow(corridor, here, place, corridor.outgoing, spin(ways, count, draw))
            if trail.node == corridor.target:
                deliver(corridor, trail)
                break
            if not feasible(corridor.terms, qualities(corridor, trail)):
                break
            stored += 1
            store(trails, stored, trail)
            place = _at_dominating_node(corridor, trails, stored, remembered)
        if stopped(corridor.meter):
            return


@helper
def _lowest_delta_first(ways: Ways, count: int, candidates: int) -> int:
    """Strategy 1: move the K ways of lowest δ to the front. Returns how many there are."""
    if count <= candidates:
        return count
    for position in range(1, count):
        arc, cost, worth = ways[position].arc, ways[position].delta, ways[position].utility
        place = min(position, candidates)
        while place > 0 and cost < ways[place - 1].delta:
            ways[place] = ways[place - 1]
            place -= 1
        ways[place].arc, ways[place].delta, ways[place].utility = arc, cost, worth
    return candidates


@helper
def _at_dominating_node(corridor: Corridor, trails: Trails, place: int, remembered: Indices) -> int:
    """Strategy 2: compare a trail with the one remembered at its node. Returns the place of the one to go on from."""
    node = trails[place].node
    if corridor.incoming.start[node + 1] - corridor.incoming.start[node] == 1:
        return place
    if remembered[node] == _SOURCE:
        remembered[node] = place
        return place
    new, old = qualities(corridor, load(trails, place)), qualities(corridor, load(trails, remembered[node]))
    gain = utility(corridor.terms, new) - utility(corridor.terms, old)
    relief = delta(corridor.terms, old) - delta(corridor.terms, new)
    if gain > 0 and relief > 0:
        remembered[node] = place
    return int(remembered[node]) if gain < 0 and relief < 0 else place
