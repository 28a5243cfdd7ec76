"""The bad news. The most trusted paths hardly ever end in distrust, so paths that do are added to them."""

from collections.abc import Iterator
from itertools import islice

from trustgraph.metrics.scoring import Scoring
from trustgraph.model.network import Network
from trustgraph.solvers.search.link_removal import steps


def negative_paths(scoring: Scoring, most: int) -> list[list[int]]:
    """Paths that carry distrust into the score, the highest-weighted first."""
    return list(islice(_negative_paths(scoring), most))


def _negative_paths(scoring: Scoring) -> Iterator[list[int]]:
    task, result = scoring.task, scoring.result
    sign = task.rated("sign")
    for rating in scoring.witnesses():
        # Where the metric chose the paths, a distrusted adviser on one can turn praise into blame.
        if result.weight[rating] and (sign[rating] < 0 or result.paths is not None):
            path = scoring.path(rating)
            if path and (sign[rating] < 0 or _has_distrust(task.network, path)):
                yield path


def _has_distrust(network: Network, path: list[int]) -> bool:
    return any(link.sign < 0 for step in steps(path) if (link := network.link(*step)))


def left_out(scoring: Scoring, raters: set[int]) -> int:
    """How many negative ratings count in the score, and come from others than ``raters``."""
    task = scoring.task
    counted = (scoring.result.weight > 0) & (task.rated("sign") < 0)
    return len(set(task.ratings.node[counted].tolist()) - raters)
