"""KS: path selection by the K shortest paths (Yao, Tong, Xu and Lu 2014, algorithm 1)."""

from trustgraph.metrics.scoring import Scoring
from trustgraph.solvers.algorithms import max_trust
from trustgraph.solvers.search.problem import Problem


def select(problem: Problem, _scoring: Scoring) -> list[list[int]]:
    """The loopless paths with the largest product of trust, which are the shortest under -log."""
    return max_trust.search(problem).paths
