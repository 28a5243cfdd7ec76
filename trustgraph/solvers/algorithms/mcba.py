"""MCBA (Li, Wang and Lim 2009), as Liu, Wang and Orgun (2010) describe it."""

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.model.network import Floats
from trustgraph.solvers.heuristic.partial_paths import follow, offer_path, start_at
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
from trustgraph.solvers.search.timer import stopped


def search(problem: Problem) -> Search:
    """Walk at random from the source, many times, and keep the best feasible path.

    Every neighbour is a candidate, with a chance in proportion to the utility that the walk would then have. A walk
    learns nothing from the ones before it, and goes on even when it has broken a constraint.
    O(simulations · max_hops² · degree).
    """
    query = problem.query
    draws = np.random.default_rng(query.seed).random((query.simulations or SIMULATIONS, query.max_hops))
    return run_walks(problem, lambda subnetwork: _simulate(subnetwork, draws, allocate_steps(subnetwork)))


@kernel
def _simulate(subnetwork: Subnetwork, draws: Floats, steps: Steps) -> None:
    for simulation in range(len(draws)):
        partial = start_at(subnetwork.source)
        while partial.node != subnetwork.target:
            subnetwork.path[partial.hops] = partial.node
            count = list_steps(subnetwork, partial, steps)
            if count == 0:
                break
            arc = draw_step(steps, count, draws[simulation, partial.hops])
            partial = follow(subnetwork, partial, 0, subnetwork.outgoing, arc)
        else:
            offer_path(subnetwork, partial)
        if stopped(subnetwork.timer):
            return
