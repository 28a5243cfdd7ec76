"""EVO: component induction by evolution (Yao, Tong, Xu and Lu 2014, algorithm 2)."""

import math
import random
from functools import cache

from trustgraph.explainers.induction import Induction, p_error

VECTORS = 5
ITERATIONS = 10
_PATHS_TRIED = 20


def induce(task: Induction) -> int:
    """Start from the best few sets of whole paths; then mutate each, link by link, and keep the better half.

    Better means a smaller P-error. The paper measures that against the score of all the selected paths, since the
    true score is beyond its reach. Here the true score is known, so by default it is the aim.
    """
    component, draw = task.component, random.Random(task.component.inquiry.seed)
    aim = component.score(component.whole) if task.aim is None else task.aim

    @cache
    def unfitness(vector: int) -> tuple[float, float, int, int]:
        """Of equal errors, that with the better path wins, then that with more links in use, and fewer idle."""
        used = component.trimmed(vector)
        paths = component.within(used)
        score = component.score(used) if paths else None
        error = round(p_error(score, aim), 12)
        return error, min(paths, default=math.inf), -used.bit_count(), vector.bit_count()

    def extended(vector: int) -> int:
        for path in component.paths[:_PATHS_TRIED]:
            if task.fits(vector | path) and not component.late:
                vector = min(vector, vector | path, key=unfitness)
        return vector

    def mutated(vector: int) -> int:
        size = len(component.links)
        while True:
            flips = sum(1 << place for place in range(size) if draw.random() * size < 1)
            if task.fits(child := (vector ^ flips) | task.pinned):
                return child

    def fittest(vectors: list[int]) -> list[int]:
        return sorted(dict.fromkeys(vectors), key=unfitness)[: task.request.population or VECTORS]

    if len(component.links) == 1:
        return component.whole
    population = fittest([extended(vector) for vector in fittest(task.starts()[:_PATHS_TRIED])])
    for _ in range(task.request.iterations or ITERATIONS):
        if not component.late:
            population = fittest([*population, *map(mutated, population)])
    return component.trimmed(population[0])
