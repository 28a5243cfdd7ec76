"""What an experiment is made of, and how it draws its cases."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from trustgraph.errors import InputError
from trustgraph.model.evaluation import Findings
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.solvers.solve import solve

Rows = list[dict[str, Any]]
Task = Callable[[], Rows]
"""A step that takes seconds, and whose rows depend on nothing but the network and the settings."""

_TRIES_A_PAIR = 300


class Plot(NamedTuple):
    name: str
    title: str
    table: pd.DataFrame
    x: str
    y: list[str]
    """A panel for each."""
    series: str | None = None
    """The column whose values each get a line. Without one, there is a bar for each ``x``."""
    panels: str | None = None
    """The column whose values each get a row of panels."""
    log: tuple[str, ...] = ()


class Report(NamedTuple):
    findings: list[Findings]
    plots: list[Plot]
    conclusion: str
    best: str | None = None


def connected_pairs(network: Network, generator: np.random.Generator, max_hops: int) -> Iterator[tuple[str, str]]:
    """Pairs without end, drawn uniformly from those that have a path within the limit, other than a direct rating."""
    sources, targets = np.unique(network.referral.source), np.unique(network.functional.target)
    while True:
        for _ in range(_TRIES_A_PAIR if len(sources) and len(targets) else 0):
            source, target = (network.names[each[generator.integers(len(each))]] for each in (sources, targets))
            if (
                source != target
                and solve(network, Query(source, target, "shortest", max_hops, indirect=True), whole=False).paths
            ):
                yield source, target
                break
        else:
            raise InputError(
                f"Too few pairs in {network.name} have a path of 2 to {max_hops} hops for this experiment."
            )


def balanced(signs: NDArray[np.int8], order: NDArray[np.intp]) -> NDArray[np.intp]:
    """The links of ``order``, positive and negative in turn, for as long as there are both."""
    sides = [order[signs[order] == sign] for sign in (1, -1)]
    return np.column_stack([side[: min(map(len, sides))] for side in sides]).reshape(-1)
