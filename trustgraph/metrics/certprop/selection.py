"""The most believed path to each witness.

Belief can rise along a path, and even round a cycle, so Dijkstra's algorithm does not apply. Instead a sweep finds the
least doubt (see `evidence`) over walks of up to k links, and that bounds a depth-first search from the witness back to
the source. Where the search drags on, because the best walks revisit the path so far, the sweep is redone without it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper, kernel
from trustgraph.metrics.evidence import Steps, steps_of
from trustgraph.metrics.task import Task
from trustgraph.model.network import Adjacency, Floats, Indices, Mask
from trustgraph.solvers.search.timer import Timer, scan, stopped

_SHARED, _WITHOUT_TARGET, _WITHOUT_PATH = range(3)
_TABLES = 8
_GAIN = 1 - 1e-11
"""A path is better only if it has less doubt by more than rounding."""
_UNSEEN = -1
# The doubt about the witness is offset + slope times the doubt about ``node``.
_FRAME = np.dtype(
    [
        *[(name, "f8") for name in ("offset", "slope", "promise")],
        *[(name, "i8") for name in ("node", "first", "next", "entered")],
    ]
)


class _Search(NamedTuple):
    outgoing: Steps
    incoming: Steps
    source: int
    hops: int
    closed: Mask
    """Who is blocked, or on the path so far."""
    doubt: Floats
    """By table, number of links and participant."""
    stack: NDArray[Any]
    work: NDArray[np.int64]
    timer: Timer


class _Found(NamedTuple):
    """For each witness: the best path, whoever is on it. Most targets can use it."""

    doubt: Floats
    """0 until it is known."""
    path: Indices
    """From the witness back to the source. The last row is for paths that are not kept."""


def beliefs(task: Task) -> tuple[Floats, Mask]:
    """The belief in each rating's witness, and for each target whether there was time for it."""
    size, hops, count = len(task.blocked), task.referral_hops, len(task.targets)
    closed = task.blocked.copy()
    # One target can be closed from the start.
    closed[task.targets[:1]] = count == 1
    tables, stack = np.empty((_TABLES, hops + 1, size)), np.empty(hops + 1, _FRAME)
    search = _Search(
        *steps_of(task.network), task.source, hops, closed, tables, stack, np.zeros(1, np.int64), task.timer
    )
    belief, found = np.zeros(len(task.about)), _Found(np.zeros(size), np.empty((size + 1, hops + 1), np.int32))
    return belief, np.arange(count) < _hear_all(search, task.targets, task.ratings, found, belief)


@kernel
def _hear_all(search: _Search, targets: Indices, ratings: Adjacency, found: _Found, belief: Floats) -> int:
    """Fill in ``belief``. Returns the number of targets that there was time for."""
    _sweep(search, _SHARED, search.hops)
    for position, target in enumerate(targets):
        table, wasted = _SHARED, 0
        for rating in range(ratings.start[position], ratings.start[position + 1]):
            witness = ratings.node[rating]
            if not found.doubt[witness]:
                found.doubt[witness] = _least_doubt(search, witness, _SHARED, found.path[witness])
            doubt = found.doubt[witness]
            if doubt < np.inf and _passes(found.path[witness], search.source, target):
                search.closed[target] = True
                if table == _SHARED and wasted > _patience(search):
                    table = _WITHOUT_TARGET
                    _sweep(search, table, search.hops)
                before = search.work[0]
                doubt = _least_doubt(search, witness, table, found.path[-1])
                wasted += search.work[0] - before
                search.closed[target] = False
            belief[rating] = 1 / doubt
            if stopped(search.timer):
                return position
    return len(targets)


@helper
def _passes(path: Indices, source: int, node: int) -> bool:
    place = 0
    while path[place] != source and path[place] != node:
        place += 1
    return bool(path[place] == node)


@helper
def _patience(search: _Search) -> int:
    """About what a sweep costs."""
    return 2 * len(search.incoming.node) + len(search.closed)


@kernel
def _sweep(search: _Search, table: int, layers: int) -> None:
    """Find the least doubt about everyone, over the walks of up to 0, 1, ... ``layers`` links through open nodes."""
    arcs, doubt = search.outgoing, search.doubt[table]
    for node in range(len(search.closed)):
        doubt[0, node] = np.inf
    doubt[0, search.source] = 1.0
    for layer in range(1, layers + 1):
        before, now = doubt[layer - 1], doubt[layer]
        for node in range(len(now)):
            now[node] = before[node]
        for here in range(len(now)):
            if before[here] < (doubt[layer - 2, here] if layer > 1 else np.inf) and not search.closed[here]:
                scan(search.timer, arcs.start[here + 1] - arcs.start[here])
                for arc in range(arcs.start[here], arcs.start[here + 1]):
                    head = np.uint32(arcs.node[arc])
                    now[head] = min(now[head], arcs.offset[arc] + arcs.slope[arc] * before[here])


@kernel
def _least_doubt(search: _Search, witness: int, base: int, path: Indices) -> float:
    """Search back from the witness, and spell the best path into ``path``. ``base`` is the table to begin with."""
    if witness == search.source:
        path[0] = witness
        return 1.0
    arcs, stack, best = search.incoming, search.stack, np.inf
    # The first ``excluded`` nodes of the path are left out of the table in use.
    depth, excluded = 0, 0
    _enter(search, 0, witness, 0.0, 1.0)
    while depth >= 0:
        if excluded < min(depth + 1, _TABLES - _WITHOUT_PATH) and (
            search.work[0] - stack[excluded].entered > _patience(search)
        ):
            while depth > excluded:
                search.closed[stack[depth].node] = False
                depth -= 1
            _sweep(search, _WITHOUT_PATH + excluded, search.hops - depth - 1)
            stack[depth].first = _UNSEEN
            excluded += 1
        frame = stack[depth]
        table = _WITHOUT_PATH + excluded - 1 if excluded else base
        arc = _way_back(search, depth, table, best) if depth < search.hops and not stopped(search.timer) else -1
        if arc < 0:
            search.closed[frame.node] = False
            depth -= 1
            excluded = min(excluded, depth + 1)
            continue
        offset, slope = frame.offset + frame.slope * arcs.offset[arc], frame.slope * arcs.slope[arc]
        if arcs.node[arc] == search.source:
            best = offset + slope
            for place in range(depth + 1):
                path[place] = stack[place].node
            path[depth + 1] = search.source
        else:
            depth += 1
            _enter(search, depth, arcs.node[arc], offset, slope)
    return best


@helper
def _enter(search: _Search, depth: int, node: int, offset: float, slope: float) -> None:
    frame = search.stack[depth]
    frame.node, frame.offset, frame.slope, frame.first, frame.entered = node, offset, slope, _UNSEEN, search.work[0]
    search.closed[node] = True


@helper
def _way_back(search: _Search, depth: int, table: int, best: float) -> int:
    """The next arc worth trying into the node at ``depth``: first the most promising, then the rest. Or else -1."""
    frame, arcs, doubt = search.stack[depth], search.incoming, search.doubt[table, search.hops - depth - 1]
    start, end = arcs.start[frame.node], arcs.start[frame.node + 1]
    if frame.first == _UNSEEN:
        scan(search.timer, end - start)
        search.work[0] += end - start
        frame.next, frame.promise = start, np.inf
        for arc in range(start, end):
            bound = _bound(search, frame, doubt, arc)
            if bound < frame.promise:
                frame.first, frame.promise = arc, bound
        return int(frame.first) if frame.promise < best * _GAIN else -1
    if frame.promise < best * _GAIN:
        for arc in range(frame.next, end):
            if arc != frame.first and _bound(search, frame, doubt, arc) < best * _GAIN:
                frame.next = arc + 1
                return arc
    return -1


@helper
def _bound(search: _Search, frame: Any, doubt: Floats, arc: int) -> float:
    arcs = search.incoming
    node = np.uint32(arcs.node[arc])
    if search.closed[node] or doubt[node] == np.inf:
        return np.inf
    return float(frame.offset + frame.slope * (arcs.offset[arc] + arcs.slope[arc] * doubt[node]))
