"""The best path again and again, as links are taken away."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from trustgraph.model.network import Floats, Indices, Kind
from trustgraph.solvers.search.max_product import Factors, Layout, layout_of, ranked
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.timer import timed_out


class Step(NamedTuple):
    """A link, by its participants' numbers."""

    source: int
    target: int
    kind: Kind


def steps(path: Sequence[int]) -> list[Step]:
    last = len(path) - 2
    return [Step(path[hop], path[hop + 1], "functional" if hop == last else "referral") for hop in range(last + 1)]


class LinkRemoval:
    """The search skips a factor of 0, so a link is removed by zeroing its factor in this thread's own copy.

    Use it in a ``with`` block, which puts the links back.
    """

    def __init__(self, problem: Problem, factors: Factors) -> None:
        network, shared = problem.network, layout_of(problem, factors)
        ahead, behind, last = network.scratch(
            ("link removal", factors),
            lambda: (shared.forward.factor.copy(), shared.backward.factor.copy(), shared.last.copy()),
        )
        self._problem = problem
        self._layout = Layout(shared.forward._replace(factor=ahead), shared.backward._replace(factor=behind), last)
        self._removed: list[tuple[Floats, int, float]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.restore()

    def best(self) -> list[int] | None:
        """The path with the largest product above 0; None if there is none, or no time to prove it."""
        paths = ranked(self._problem, self._layout, 1)
        return paths[0] if paths and not timed_out(self._problem.timer) else None

    def remove(self, links: Iterable[Step]) -> None:
        forward, backward, last = self._layout
        for source, target, kind in links:
            if kind == "functional":
                ratings = self._problem.network.outgoing(kind)
                self._zero(last, ratings.start, ratings.node, source, target)
            else:
                self._zero(forward.factor, forward.start, forward.node, source, target)
                self._zero(backward.factor, backward.start, backward.node, target, source)

    def _zero(self, factor: Floats, start: Indices, node: Indices, near: int, far: int) -> None:
        arc = start.item(near) + int(node[start[near] : start[near + 1]].searchsorted(far))
        self._removed.append((factor, arc, factor.item(arc)))
        factor[arc] = 0.0

    def restore(self) -> None:
        while self._removed:
            factor, arc, value = self._removed.pop()
            factor[arc] = value
