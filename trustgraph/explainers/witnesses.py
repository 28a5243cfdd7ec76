"""Path selection by the metric's own weights."""

from itertools import islice

from trustgraph.metrics.scoring import Scoring
from trustgraph.solvers.search.problem import Problem


def select(problem: Problem, scoring: Scoring) -> list[list[int]]:
    """The most trusted path to each of the highest-weighted witnesses, whatever they say.

    The most trusted paths as a whole favour those who praise the target, so their score is too high.
    """
    return list(islice(filter(None, map(scoring.path, scoring.witnesses())), problem.query.places))
