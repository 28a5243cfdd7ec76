"""MCBA (Li, Wang and Lim 2009), as Liu, Wang and Orgun (2010) describe it."""

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.model.network import Floats
from trustgraph.solvers.heuristic.corridor import Corridor, within_corridor
from trustgraph.solvers.heuristic.trails import deliver, follow, start_at
from trustgraph.solvers.heuristic.walks import SIMULATIONS, Ways, list_ways, room_for_ways, spin
from trustgraph.solvers.meter import stopped
from trustgraph.solvers.search import Problem, Search


def search(problem: Problem) -> Search:
    """Walk at random from the source, many times, and keep the best feasible path.

    Every neighbour is a candidate, with a chance in proportion to the utility that the walk would then have. A walk
    learns nothing from the ones before it, and goes on even when it has broken a constraint.
    O(simulations · max_hops² · degree).
    """
    query = problem.query
    draws = np.random.default_rng(query.seed).random((query.simulations or SIMULATIONS, query.max_hops))
    return within_corridor(problem, lambda corridor: _simulate(corridor, draws, room_for_ways(corridor)))


@kernel
def _simulate(corridor: Corridor, draws: Floats, ways: Ways) -> None:
    for simulation in range(len(draws)):
        trail = start_at(corridor.source)
        while trail.node != corridor.target:
            corridor.path[trail.hops] = trail.node
            count = list_ways(corridor, trail, ways)
            if count == 0:
                break
            trail = follow(corridor, trail, 0, corridor.outgoing, spin(ways, count, draws[simulation, trail.hops]))
        else:
            deliver(corridor, trail)
        if stopped(corridor.meter):
            return
