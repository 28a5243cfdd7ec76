"""The sum of the belief in each witness over all paths of some lengths.

The walks of each length are counted first. If they are within the budget, the paths among them are listed. Otherwise
a few independent samples stand in for them. A sample follows a branch with a chance in proportion to the walks behind
it, and weights it by the inverse, so its sum is unbiased; the samples' spread gives a margin of error.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import helper, kernel
from trustgraph.metrics.evidence import Steps, believed, steps_of
from trustgraph.metrics.levels import Nearest
from trustgraph.metrics.task import Task
from trustgraph.model.network import Adjacency, Floats, Indices, Mask
from trustgraph.solvers.search.timer import Timer, scan, stopped, timed_out

SAMPLES = 8
_DEARER = 25
"""A sampled path shares few links with the last, so it costs about as much as this many listed ones."""
_LEAST_SAMPLE = 500
"""Paths, whatever the budget. With fewer, all samples miss the rare witnesses, and the margin is too narrow."""
_FRAME = np.dtype([*[(name, "f8") for name in ("offset", "slope", "weight", "luck")], ("node", "i8"), ("next", "i8")])


class PathSums(NamedTuple):
    listed: Floats
    """For each rating: the sum over the lengths whose paths were listed."""
    samples: Floats
    """For each sample and rating: an estimate of the sum over the other lengths."""
    sampled: Mask
    hops: Indices | None
    finished: Mask


class _Walker(NamedTuple):
    outgoing: Steps
    incoming: Steps
    source: int
    closed: Mask
    walks: Floats
    """From the source, by exact length and participant."""
    stack: NDArray[Any]
    budget: float
    seed: int
    random: NDArray[np.uint64]
    timer: Timer


def beliefs(task: Task) -> PathSums:
    """Over the shortest paths, whose counts serve all targets, or over all within the limit, a target at a time."""
    count, hops, inquiry = len(task.targets), task.referral_hops, task.inquiry
    sums, sampled = np.zeros((1 + SAMPLES, len(task.about))), np.zeros(count, np.bool_)
    walks, stack = np.empty((hops + 1, len(task.blocked))), np.empty(hops + 1, _FRAME)
    (outgoing, incoming), budget, random = steps_of(task.network), float(inquiry.budget or 0), np.zeros(1, np.uint64)
    walker = _Walker(
        outgoing, incoming, task.source, task.blocked, walks, stack, budget, inquiry.seed, random, task.timer
    )
    if inquiry.strategy == "shortest":
        nearest = Nearest(task, believed(task.network)[0])
        for _, positions in nearest.rounds():
            _take(walker, task.ratings, positions, True, sums, sampled)
        return PathSums(sums[0], sums[1:], sampled, nearest.hops, nearest.finished)

    finished = np.diff(task.ratings.start) == 0
    for position in (~finished).nonzero()[0].tolist():
        with task.closing(position):
            _take(walker, task.ratings, np.array([position], np.int32), False, sums, sampled)
        if timed_out(task.timer):
            break
        finished[position] = True
    return PathSums(sums[0], sums[1:], sampled, None, finished)


@kernel
def _take(walker: _Walker, ratings: Adjacency, positions: Indices, shortest: bool, sums: Floats, sampled: Mask) -> None:
    _count(walker)
    for position in positions:
        # Each target draws the same numbers as it would alone.
        walker.random[0] = walker.seed
        first, end = ratings.start[position], ratings.start[position + 1]
        for length in range(len(walker.walks)):
            walks = 0.0
            for rater in ratings.node[first:end]:
                walks += walker.walks[length, rater]
            listing = walks <= max(walker.budget, _LEAST_SAMPLE)
            sampled[position] |= not listing
            rate = 1.0 if listing else max(walker.budget / _DEARER / SAMPLES, _LEAST_SAMPLE) / walks
            for row in range(0 if listing else 1, 1 if listing else 1 + SAMPLES):
                luck = _draw(walker)
                for rating in range(first, end):
                    weight, luck = _roulette(walker.walks[length, ratings.node[rating]] * rate, 1.0, luck)
                    if weight:
                        sums[row, rating] += _sum_back(walker, ratings.node[rating], length, weight, rate)
            if shortest and walks:
                break


@helper
def _count(walker: _Walker) -> None:
    arcs, walks = walker.outgoing, walker.walks
    for length in range(len(walks)):
        now = walks[length]
        for node in range(len(now)):
            now[node] = 0.0
        for here in range(len(now) if length else 0):
            before = walks[length - 1, here]
            if before:
                scan(walker.timer, arcs.start[here + 1] - arcs.start[here])
                for node in arcs.node[arcs.start[here] : arcs.start[here + 1]]:
                    now[np.uint32(node)] += before
        for node in range(len(now)):
            now[node] *= not walker.closed[node]
        now[walker.source] = length == 0


@helper
def _roulette(expected: float, weight: float, luck: float) -> tuple[float, float]:
    """A branch is due ``expected`` paths of the sample. Returns its weight, 0 if it is dropped, and the luck left."""
    if expected >= 1:
        return weight, luck
    luck += expected
    return (weight / expected, luck - 1) if luck >= 1 else (0.0, luck)


@helper
def _sum_back(walker: _Walker, witness: int, length: int, weight: float, rate: float) -> float:
    """The weighted sum of belief over the paths of ``length`` links to the witness."""
    if length == 0:
        return weight
    arcs, total, depth = walker.incoming, 0.0, 0
    _enter(walker, 0, witness, 0.0, 1.0, weight)
    while depth >= 0:
        frame, walks = walker.stack[depth], walker.walks[length - depth - 1]
        arc, end, luck, weight = frame.next, arcs.start[frame.node + 1], frame.luck, 0.0
        while arc < end and not weight:
            node = np.uint32(arcs.node[arc])
            if walks[node] and not walker.closed[node]:
                weight, luck = _roulette(walks[node] * rate * frame.weight, frame.weight, luck)
            arc += 1
        frame.next, frame.luck = arc, luck
        if not weight or stopped(walker.timer):
            walker.closed[frame.node] = False
            depth -= 1
            continue
        offset, slope = frame.offset + frame.slope * arcs.offset[arc - 1], frame.slope * arcs.slope[arc - 1]
        if depth + 1 == length:
            total += weight / (offset + slope)
        else:
            depth += 1
            _enter(walker, depth, arcs.node[arc - 1], offset, slope, weight)
    return total


@helper
def _enter(walker: _Walker, depth: int, node: int, offset: float, slope: float, weight: float) -> None:
    frame, arcs = walker.stack[depth], walker.incoming
    frame.node, frame.next, frame.offset, frame.slope, frame.weight = node, arcs.start[node], offset, slope, weight
    frame.luck = _draw(walker)
    walker.closed[node] = True
    scan(walker.timer, arcs.start[node + 1] - arcs.start[node])


@helper
def _draw(walker: _Walker) -> float:
    """A number in [0, 1), by SplitMix64 (Steele, Lea and Flood 2014). NumPy's generators need Numba's allocator."""
    walker.random[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = walker.random[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(11)) / 2.0**53
