"""One step of a random walk towards the target, as the Monte Carlo algorithms take it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper
from trustgraph.solvers.heuristic.partial_paths import PartialPath, follow, qualities, scan_arcs, within_hop_limit
from trustgraph.solvers.heuristic.subnetwork import Subnetwork, run_heuristic
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.qot import delta, utility
from trustgraph.solvers.search.top_k import visits

SIMULATIONS = 500

Steps = NDArray[Any]

_STEP = np.dtype([("arc", "i8"), ("delta", "f8"), ("utility", "f8")])


def run_walks(problem: Problem, run: Callable[[Subnetwork], None]) -> Search:
    """A walk looks ahead by the hops that are left to the target. The paper's know only the hop limit itself."""
    if not problem.query.no_look_ahead:
        return run_heuristic(problem, run)
    return run_heuristic(problem, lambda part: run(part._replace(to_target=np.zeros_like(part.to_target))))


def allocate_steps(subnetwork: Subnetwork) -> Steps:
    return np.empty(np.diff(subnetwork.outgoing.start).max(), _STEP)


@helper
def list_steps(subnetwork: Subnetwork, partial: PartialPath, steps: Steps) -> int:
    """List the links by which the path in ``subnetwork.path`` can go on, with their results. Returns their number."""
    arcs, count = subnetwork.outgoing, 0
    for arc in scan_arcs(subnetwork, arcs, partial):
        longer = follow(subnetwork, partial, 0, arcs, arc)
        if within_hop_limit(subnetwork, longer) and not visits(subnetwork.path, partial.hops, longer.node):
            value, step = qualities(subnetwork, longer), steps[count]
            step.arc, step.delta, step.utility = arc, delta(subnetwork.terms, value), utility(subnetwork.terms, value)
            count += 1
    return count


@helper
def draw_step(steps: Steps, count: int, draw: float) -> int:
    """The arc of one of the first ``count`` steps, with chances in proportion to utility. ``draw`` is in [0, 1)."""
    total = 0.0
    for position in range(count):
        total += steps[position].utility
    if total == 0:
        return int(steps[int(draw * count)].arc)
    position, left = 0, draw * total
    while position < count - 1 and left >= steps[position].utility:
        left -= steps[position].utility
        position += 1
    return int(steps[position].arc)
