"""The fusion of several OTIPS paths, which Ma, Lu and Gan (2014) leave as future work."""

from functools import reduce

import numpy as np

from trustgraph.metrics.evidence import LEAST_UNCERTAINTY
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Floats, Network
from trustgraph.model.opinion import OPERATORS, Opinion
from trustgraph.model.query import Query
from trustgraph.solvers.algorithms import otips_mifus, otips_mirbs
from trustgraph.solvers.registry import ALGORITHMS
from trustgraph.solvers.search.link_removal import LinkRemoval, steps
from trustgraph.solvers.search.problem import Problem
from trustgraph.solvers.search.timer import timed_out

_FACTORS = {"mirbs": otips_mirbs.FACTORS, "mifus": otips_mifus.FACTORS}


def score_targets(task: Task) -> Scores:
    """Take the best OTIPS path, then the best that shares no link with it, and so on, and add up their evidence.

    So no statement counts twice. The score is the fused opinion's expectation. A search for each path, and nothing
    shared between targets.
    """
    inquiry, count = task.inquiry, len(task.targets)
    assert inquiry.strategy
    assert inquiry.budget
    query = Query(" source", " target", max_hops=task.referral_hops + 1, indirect=inquiry.indirect)
    operator = ALGORITHMS[f"otips-{inquiry.strategy}"].operator
    good, bad = np.zeros((2, len(task.about)))
    finished, over_budget = np.zeros((2, count), np.bool_)
    paths = {}
    for position, target in enumerate(task.targets.tolist()):
        span = task.ratings.span(position)
        ratings = {rater: rating for rating, rater in enumerate(task.ratings.node[span].tolist(), span.start)}
        problem = Problem(task.network, query, task.source, target, task.blocked, task.timer)
        with LinkRemoval(problem, _FACTORS[inquiry.strategy]) as removal:
            for found, path in enumerate(iter(removal.best, None)):
                if found == inquiry.budget:
                    over_budget[position] = True
                    break
                rating = ratings[path[-2]]
                paths[rating] = path
                good[rating], bad[rating] = _evidence(task.network, path, operator)
                removal.remove(steps(path))
        if timed_out(task.timer):
            break
        finished[position] = True
    evidence = task.total(good), task.total(bad)
    amount: Floats = evidence[0] + evidence[1]
    score = np.where(amount > 0, (evidence[0] + 1) / (amount + 2), np.nan)
    return Scores(score, good + bad, finished, over_budget=over_budget, evidence=evidence, paths=paths)


def _evidence(network: Network, path: list[int], operator: str) -> tuple[float, float]:
    links = [network.link(*step) for step in steps(path)]
    opinion: Opinion = reduce(OPERATORS[operator], [link.opinion for link in links if link])
    scale = 2 / max(opinion.uncertainty, LEAST_UNCERTAINTY)
    return opinion.belief * scale, opinion.disbelief * scale
