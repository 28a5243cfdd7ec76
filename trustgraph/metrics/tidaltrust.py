"""TidalTrust (Golbeck 2005)."""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import helper, kernel
from trustgraph.metrics.levels import Levels, Nearest
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Adjacency, Floats, Indices
from trustgraph.solvers.search.problem import referrals
from trustgraph.solvers.search.timer import Timer, scan, stopped


class _Sweep(NamedTuple):
    outgoing: Adjacency
    incoming: Adjacency
    trust: Floats
    levels: Levels
    strength: Floats
    """For each participant: the greatest least rating of a shortest path to them."""
    given: Floats
    """The sum of their ratings on the paths that count."""
    share: Floats
    """How much their view counts in the source's."""
    members: Indices
    """Who is on the paths that count, the farthest first."""
    timer: Timer


def score_targets(task: Task) -> Scores:
    """Use the shortest paths whose least referral is as high as any's; each on them takes a weighted mean.

    Means of means are a mean of the witnesses' ratings, so this finds each witness's weight in it. O(m) once, and
    for each target the links into those on its paths.
    """
    network, size = task.network, len(task.blocked)
    outgoing, incoming = referrals(network, follow_distrust=False)
    nearest, weight = Nearest(task, outgoing), np.zeros(len(task.about))
    for levels, positions in nearest.rounds():
        (strength, given, share), members = np.zeros((3, size)), np.empty(size, np.int32)
        sweep = _Sweep(outgoing, incoming, network.referral.trust, levels, strength, given, share, members, task.timer)
        _weigh(sweep, task.ratings, positions, nearest.hops, weight)
    return Scores(task.mean(task.rated("trust"), weight), weight, nearest.finished, hops=nearest.hops)


@kernel
def _weigh(sweep: _Sweep, ratings: Adjacency, positions: Indices, nearest: Indices, weight: Floats) -> None:
    _find_strengths(sweep)
    for position in positions:
        if stopped(sweep.timer):
            return
        first, count, threshold = ratings.start[position], 0, 0.0
        for rater in ratings.node[first : ratings.start[position + 1]]:
            if sweep.levels.distance[rater] == nearest[position]:
                sweep.members[count] = rater
                count += 1
                threshold = max(threshold, sweep.strength[rater])
        count = _ebb(sweep, count, threshold)
        _flood(sweep, count, threshold)
        for rating in range(first, ratings.start[position + 1]):
            weight[rating] = sweep.share[ratings.node[rating]]
        for node in sweep.members[:count]:
            sweep.given[node] = sweep.share[node] = 0.0


@helper
def _find_strengths(sweep: _Sweep) -> None:
    arcs, distance = sweep.outgoing, sweep.levels.distance
    sweep.strength[sweep.levels.order[0]] = 1.0
    for here in sweep.levels.order:
        for arc in range(arcs.start[here], arcs.start[here + 1]):
            node = arcs.node[arc]
            if distance[node] == distance[here] + 1:
                sweep.strength[node] = max(sweep.strength[node], min(sweep.strength[here], sweep.trust[arcs.row[arc]]))


@helper
def _counted(sweep: _Sweep, here: int, arc: int, threshold: float) -> float:
    """The rating on an arc into ``here``; 0 unless it is on a shortest path, and reaches the threshold."""
    if sweep.levels.distance[sweep.incoming.node[arc]] != sweep.levels.distance[here] - 1:
        return 0.0
    trust = sweep.trust[sweep.incoming.row[arc]]
    return trust if trust >= threshold else 0.0


@helper
def _ebb(sweep: _Sweep, count: int, threshold: float) -> int:
    """From the ``count`` witnesses back to the source, list the members. Returns their number."""
    arcs, done = sweep.incoming, 0
    while done < count:
        here = sweep.members[done]
        done += 1
        scan(sweep.timer, arcs.start[here + 1] - arcs.start[here])
        for arc in range(arcs.start[here], arcs.start[here + 1]):
            trust, node = _counted(sweep, here, arc, threshold), arcs.node[arc]
            if trust and not sweep.given[node]:
                sweep.members[count] = node
                count += 1
            sweep.given[node] += trust
    return count


@helper
def _flood(sweep: _Sweep, count: int, threshold: float) -> None:
    arcs = sweep.incoming
    for place in range(count - 1, -1, -1):
        here = sweep.members[place]
        if sweep.levels.distance[here] == 0:
            sweep.share[here] = 1.0
        for arc in range(arcs.start[here], arcs.start[here + 1]):
            trust, node = _counted(sweep, here, arc, threshold), arcs.node[arc]
            if trust:
                sweep.share[here] += sweep.share[node] * trust / sweep.given[node]
