"""Paths that share no intermediary, and the intermediaries whom no path can do without."""

from contextlib import ExitStack
from dataclasses import replace

from trustgraph.model.query import Query
from trustgraph.solvers.registry import ALGORITHMS, Algorithm, named
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.timer import timed_out
from trustgraph.solvers.warm_up import Searcher


def witness_for(query: Query) -> Algorithm:
    """An algorithm that finds a path whenever the query allows one. A heuristic's failure would prove nothing."""
    algorithm = named(query.algo)
    return ALGORITHMS["exact"] if algorithm.heuristic else algorithm


def search(problem: Problem, best: Searcher, witness: Searcher) -> tuple[Search, list[int] | None]:
    """Take the best path, then the best that avoids it, and so on. Also returns who is on every path, if known.

    Choosing the best set is NP-hard under a hop limit, so this is greedy.
    """
    single = problem._replace(query=replace(problem.query, top=None, disjoint=False))
    first = best(single)
    if not first.paths:
        return first, None

    single = single._replace(diagnosed=False)
    paths, rest = list(first.paths), single
    with ExitStack() as used:
        while len(paths) < problem.query.places and not timed_out(problem.timer):
            used.enter_context(problem.avoiding(paths[-1][1:-1]))
            if len(paths[-1]) == 2:
                rest = single._replace(query=replace(single.query, indirect=True))
            if not (found := best(rest).paths):
                break
            paths += found
    return first._replace(paths=paths), [] if len(paths) > 1 else _vital(single, paths[0], witness)


def _vital(problem: Problem, path: list[int], witness: Searcher) -> list[int] | None:
    vital = []
    for node in path[1:-1]:
        with problem.avoiding([node]):
            if not witness(problem).paths:
                vital.append(node)
    return None if timed_out(problem.timer) else vital
