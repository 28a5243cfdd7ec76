"""An algorithm's code, imported and compiled when it is first needed."""

from collections.abc import Callable
from functools import cache
from importlib import import_module

import numpy as np

from trustgraph.compiled import compiling
from trustgraph.model.network import Links, Network
from trustgraph.model.query import Query
from trustgraph.solvers.registry import ALGORITHMS
from trustgraph.solvers.search.problem import Problem, Search
from trustgraph.solvers.search.timer import time_limit

Searcher = Callable[[Problem], Search]


@cache
def compiled(algo: str) -> Searcher:
    """An algorithm's ``search``, run once on one link, so that compiling counts against no query's time limit."""
    search: Searcher = import_module(ALGORITHMS[algo].module).search
    with compiling(algo), time_limit(float("inf")) as timer:
        search(Problem.of(one_link(), Query("a", "b"), 0, 1, timer))
    return search


def one_link() -> Network:
    """The smallest network on which kernels can be run, and so compiled: a trusts b."""
    half, ends = np.array([0.5]), (np.zeros(1, np.int32), np.ones(1, np.int32))
    link = Links(*ends, half, half, np.ones(1, np.int8), half, half * 0, half, np.array([np.nan]))
    return Network("", ("a", "b"), np.ones(2), link, link)
