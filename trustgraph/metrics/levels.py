"""Distances from the source, for the metrics that count only the nearest witnesses."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trustgraph.compiled import kernel
from trustgraph.metrics.task import Task
from trustgraph.model.network import Adjacency, Indices, Mask
from trustgraph.solvers.search.timer import Timer, scan, timed_out

FAR = 1000


class Levels(NamedTuple):
    distance: Indices
    """In referral links; `FAR` beyond the limit."""
    order: Indices
    """Those within the limit, the nearest first."""


class Round(NamedTuple):
    levels: Levels
    positions: Indices
    """Of the targets that these levels serve."""


class Nearest:
    """One breadth-first search serves every target but those that lie on the way to their own nearest witnesses."""

    def __init__(self, task: Task, arcs: Adjacency) -> None:
        self._task, self._arcs = task, arcs
        self.hops = np.full(len(task.targets), FAR, np.int32)
        """For each target of the rounds so far: the distance of its nearest witnesses."""
        self.finished = np.zeros(len(task.targets), np.bool_)

    def rounds(self) -> Iterator[Round]:
        task = self._task
        shared = levels_of(task, self._arcs, task.ratings.node if len(task.targets) == 1 else None)
        np.minimum.at(self.hops, task.about, shared.distance[task.ratings.node])
        upstream = (shared.distance[task.targets] < self.hops) & (self.hops < FAR)
        yield Round(shared, (~upstream & (self.hops < FAR)).nonzero()[0].astype(np.int32))
        self.finished[~upstream] = not timed_out(task.timer)
        for position in upstream.nonzero()[0].tolist():
            if timed_out(task.timer):
                return
            with task.closing(position):
                own = levels_of(task, self._arcs, task.ratings.node[task.ratings.span(position)])
                self.hops[position] = own.distance[task.ratings.node[task.ratings.span(position)]].min()
                if self.hops[position] < FAR:
                    yield Round(own, np.array([position], np.int32))
            self.finished[position] = not timed_out(task.timer)


def levels_of(task: Task, arcs: Adjacency, goals: Indices | None = None) -> Levels:
    """The search ends with the level of the nearest of ``goals``."""
    size = len(task.blocked)
    levels, wanted = Levels(np.full(size, FAR, np.int32), np.empty(size, np.int32)), np.zeros(size, np.bool_)
    wanted[[] if goals is None else goals] = True
    count = _search(arcs, task.source, task.referral_hops, task.blocked, wanted, levels, task.timer)
    return Levels(levels.distance, levels.order[:count])


@kernel
def _search(arcs: Adjacency, source: int, limit: int, blocked: Mask, wanted: Mask, levels: Levels, timer: Timer) -> int:
    distance, order = levels
    distance[source], order[0], done, count = 0, source, 0, 1
    while done < count and distance[order[done]] < limit and not wanted[source]:
        here = order[done]
        done += 1
        scan(timer, arcs.start[here + 1] - arcs.start[here])
        for node in arcs.node[arcs.start[here] : arcs.start[here + 1]]:
            if distance[node] == FAR and not blocked[node]:
                distance[node], order[count] = distance[here] + 1, node
                count += 1
                if wanted[node]:
                    limit = distance[node]
    return count
