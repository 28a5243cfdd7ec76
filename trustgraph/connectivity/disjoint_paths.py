"""How many paths from the roots to each participant share no intermediary: a maximum flow, by Menger's theorem.

An intermediary is on at most one path, so a flow is just each one's successor, and an unused one is their own. That is
a bipartite matching, which augmenting paths enlarge. They are searched from the target backwards and try those nearest
a root first, so most touch only a few links. As in Pothen and Fan's method (1990), the searches of one phase never
visit anyone twice. On Epinions this is ten times as fast as the general flow of `verdicts.max_flow`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph import progress
from trustgraph.compiled import compiling, helper, kernel
from trustgraph.connectivity.distances import Arcs, Distances
from trustgraph.model.network import Indices, Mask
from trustgraph.solvers.search.timer import Timer, check_clock, scan, stopped, timed_out

UNCOUNTED = -1

_TARGET = -1
_PHASE, _CHANGED = range(2)
_TARGETS_A_CALL = 500
_QUICK = 10_000
"""So many flows take about a second."""


class _Sources(NamedTuple):
    """Positions ``start[v]:start[v + 1]`` of ``node`` hold who has a link to v, those nearest a root first."""

    start: Indices
    node: Indices

    @classmethod
    def of(cls, arcs: Arcs, distances: Distances) -> "_Sources":
        start = np.searchsorted(arcs.target, np.arange(len(distances.depth) + 1)).astype(np.int32)
        return cls(start, arcs.source[np.lexsort((distances.depth[arcs.source], arcs.target))])


class _Flow(NamedTuple):
    referrers: _Sources
    raters: _Sources
    is_root: Mask
    successor: Indices
    """On the participant's path: the next intermediary, or `_TARGET`. Of one who is on no path: themselves."""
    changed: Indices
    """Whose successor has been set for this target."""
    is_changed: Mask
    visited: NDArray[np.int64]
    """The last phase that reached each participant."""
    stack: Indices
    tried: Indices
    """For each participant on the stack, how many candidates have been tried."""
    counters: NDArray[np.int64]


def count_paths(distances: Distances, targets: Indices, timer: Timer) -> Indices:
    """For each of the ``targets``, who all have a path; `UNCOUNTED` where time ran out.

    Every intermediary is less than the hop limit from a root. A limit on each path's length would be NP-hard.
    """
    size, last = len(distances.depth), distances.within(distances.functional, distances.max_hops)
    most = np.bincount(last.target, minlength=size)[targets]
    # Raters who are next to a root need nobody else, and so each has a path of their own.
    far = np.bincount(last.target[distances.depth[last.source] > 1], minlength=size)[targets]
    counts = np.where((most == 1) | (far == 0), most, UNCOUNTED).astype(np.int32)
    places = np.flatnonzero(counts == UNCOUNTED)

    referrers = _Sources.of(distances.within(distances.referral, distances.max_hops), distances)
    successor, (changed, stack, tried) = np.arange(size, dtype=np.int32), np.zeros((3, size), np.int32)
    marks = np.zeros(size, np.bool_), np.zeros(size, np.int64)
    graph = referrers, _Sources.of(last, distances), distances.roots
    flow = _Flow(*graph, successor, changed, *marks, stack, tried, np.zeros(2, np.int64))
    with progress.task("Counting paths", len(places), shown=len(places) > _QUICK) as advance, compiling("reach"):
        for first in range(0, len(places), _TARGETS_A_CALL):
            check_clock(timer)
            if timed_out(timer):
                break
            part = places[first : first + _TARGETS_A_CALL]
            found = counts[part]
            _count(flow, targets[part], found, timer)
            counts[part] = found
            advance(len(part))
    return counts


@kernel
def _count(flow: _Flow, targets: Indices, counts: Indices, timer: Timer) -> None:
    for place, target in enumerate(targets):
        for node in flow.changed[: flow.counters[_CHANGED]]:
            flow.successor[node], flow.is_changed[node] = node, False
        flow.counters[_CHANGED] = 0
        # This keeps a path from passing its own target.
        _assign(flow, target, _TARGET)
        count, before = 0, -1
        while count > before:
            before = count
            flow.counters[_PHASE] += 1
            for rater in flow.raters.node[flow.raters.start[target] : flow.raters.start[target + 1]]:
                if _is_open(flow, rater) and (flow.is_root[rater] or _augment(flow, rater, timer)):
                    _assign(flow, rater, _TARGET)
                    count += 1
        if stopped(timer):
            return
        counts[place] = count


@helper
def _is_open(flow: _Flow, node: int) -> bool:
    return bool(flow.visited[node] != flow.counters[_PHASE] and flow.successor[node] != _TARGET)


@helper
def _assign(flow: _Flow, node: int, successor: int) -> None:
    flow.successor[node] = successor
    if not flow.is_changed[node]:
        flow.is_changed[node], flow.changed[flow.counters[_CHANGED]] = True, node
        flow.counters[_CHANGED] += 1


@helper
def _augment(flow: _Flow, rater: int, timer: Timer) -> bool:
    """Free the rater for the target, by finding someone else to serve their successor, and so on back to a root."""
    top, flow.stack[0], flow.tried[0], flow.visited[rater] = 0, rater, 0, flow.counters[_PHASE]
    while top >= 0 and not stopped(timer):
        served = flow.successor[flow.stack[top]]
        first, end = flow.referrers.start[served], flow.referrers.start[served + 1]
        if flow.is_root[flow.referrers.node[first]]:
            for level in range(top, 0, -1):
                _assign(flow, flow.stack[level], flow.successor[flow.stack[level - 1]])
            return True
        # Try the referrers who are on no path, then the others, and last to take the successor off the path.
        degree, tried, candidate = end - first, flow.tried[top], -1
        while candidate < 0 and tried <= 2 * degree:
            node = (
                served
                if tried == 2 * degree
                else flow.referrers.node[first + (tried if tried < degree else tried - degree)]
            )
            if _is_open(flow, node) and (tried >= degree or flow.successor[node] == node):
                candidate = node
            tried += 1
        scan(timer, tried - flow.tried[top])
        flow.tried[top] = tried
        if candidate < 0:
            top -= 1
        else:
            top += 1
            flow.stack[top], flow.tried[top], flow.visited[candidate] = candidate, 0, flow.counters[_PHASE]
    return False
