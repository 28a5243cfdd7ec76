"""MoleTrust (Massa and Avesani 2005)."""

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.metrics.levels import Levels, Nearest
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Adjacency, Floats
from trustgraph.solvers.search.problem import referrals
from trustgraph.solvers.search.timer import Timer, scan

# A mean of ratings of 0.5 can round to just under it.
THRESHOLD = 0.5 - 1e-12


def score_targets(task: Task) -> Scores:
    """Work outwards by distance from the source, who is trusted fully.

    Each participant's trust is the trust-weighted mean of the ratings from those one step nearer whose own trust
    reaches the threshold. O(m) for all targets together.
    """
    arcs, size = referrals(task.network, follow_distrust=False)[0], len(task.blocked)
    nearest, weight = Nearest(task, arcs), np.zeros(len(task.about))
    for levels, positions in nearest.rounds():
        trust, given = np.zeros((2, size))
        _pass_on(arcs, task.network.referral.trust, levels, trust, given, task.timer)
        served = np.zeros(len(task.targets), np.bool_)
        served[positions] = True
        counted = served[task.about] & (levels.distance[task.ratings.node] == nearest.hops[task.about])
        weight[counted] = trust[task.ratings.node[counted]]
    return Scores(task.mean(task.rated("trust"), weight), weight, nearest.finished, hops=nearest.hops)


@kernel
def _pass_on(arcs: Adjacency, rating: Floats, levels: Levels, trust: Floats, given: Floats, timer: Timer) -> None:
    """Leave in ``trust`` everyone's trust, or 0 if it is under the threshold. ``given`` sums their raters' trust."""
    trust[levels.order[0]] = given[levels.order[0]] = 1.0
    for here in levels.order:
        mean = trust[here] / given[here] if given[here] else 0.0
        trust[here] = mean if mean >= THRESHOLD else 0.0
        if trust[here]:
            scan(timer, arcs.start[here + 1] - arcs.start[here])
            for arc in range(arcs.start[here], arcs.start[here + 1]):
                node = arcs.node[arc]
                if levels.distance[node] == levels.distance[here] + 1:
                    trust[node] += mean * rating[arcs.row[arc]]
                    given[node] += mean
