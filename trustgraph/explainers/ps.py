"""PS: path sampling (Hintsanen, Toivonen and Sevon 2010), as in algorithm 4 of Yao, Tong, Xu and Lu (2014)."""

import random
from collections import Counter

from trustgraph.metrics.scoring import Scoring
from trustgraph.solvers.algorithms import max_trust
from trustgraph.solvers.search.link_removal import LinkRemoval, Step, steps
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.timer import timed_out

ATTEMPTS_A_PATH = 20


def select(problem: Problem, scoring: Scoring) -> list[list[int]]:
    """Begin with the best path. Then let each link hold with its trust as the chance, break the chosen paths that
    still hold at the links that they share most, and add the best path that is left.

    There may be no such path, so the attempts are capped.
    """
    wanted, draw = problem.query.places, random.Random(scoring.task.inquiry.seed)
    with LinkRemoval(problem, max_trust.FACTORS) as removal:
        first = removal.best()
        if first is None:
            # Every path has a link of trust 0, which never holds.
            return max_trust.search(problem).paths[:1]
        paths = [first]
        for _ in range(ATTEMPTS_A_PATH * wanted):
            if len(paths) == wanted or timed_out(problem.timer):
                break
            if path := _Attempt(problem, removal, draw).path_beside(paths):
                paths.append(path)
            removal.restore()
    return paths


class _Attempt:
    """A link is decided only when a path is about to use it. The outcome is as if all had been, at far less cost."""

    def __init__(self, problem: Problem, removal: LinkRemoval, draw: random.Random) -> None:
        self._network, self._sieve, self._draw = problem.network, removal, draw
        self._decided: dict[Step, bool] = {}

    def path_beside(self, chosen: list[list[int]]) -> list[int] | None:
        holding = [steps(path) for path in chosen if self._holds(path)]
        while holding:
            weakest = Counter(step for path in holding for step in path).most_common(1)[0][0]
            self._sieve.remove([weakest])
            holding = [path for path in holding if weakest not in path]
        return next(filter(self._holds, iter(self._sieve.best, None)), None)

    def _holds(self, path: list[int]) -> bool:
        for step in steps(path):
            if step not in self._decided:
                link = self._network.link(*step)
                self._decided[step] = link is not None and self._draw.random() < link.trust
                self._sieve.remove([] if self._decided[step] else [step])
        return all(self._decided[step] for step in steps(path))
