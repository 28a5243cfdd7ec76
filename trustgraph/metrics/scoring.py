"""Put a task to its metric, and trace the paths to the witnesses who counted."""

from collections.abc import Callable
from functools import cache, cached_property
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import compiling
from trustgraph.metrics.cut_off import cut_off
from trustgraph.metrics.evidence import believed
from trustgraph.metrics.path_tree import Hops, Tree
from trustgraph.metrics.registry import METRICS, with_defaults
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.inference import CutShort
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Floats, Indices, Network, Ratings
from trustgraph.solvers.search.problem import referrals
from trustgraph.solvers.search.timer import Timer, time_limit
from trustgraph.solvers.warm_up import one_link


def prepare(network: Network, inquiry: Inquiry) -> None:
    """Compile and train what a settled inquiry needs, so that this counts against no time limit."""
    if METRICS[inquiry.metric].learns:
        from trustgraph.metrics.learned import Learner

        Learner.of(network).features(np.zeros(1, np.int32), np.ones(1, np.int32))
        # That runs the two kernels which trace its paths, and needs no model.
        _compile("moletrust", None, inquiry.metric)
    else:
        _compile(inquiry.metric, inquiry.strategy, inquiry.metric)


@cache
def _compile(metric: str, strategy: str | None, subject: str) -> None:
    inquiry = with_defaults(Inquiry("a", "b", metric, strategy, max_hops=2))
    with compiling(subject), time_limit(float("inf")) as timer:
        scoring = Scoring(one_link(), inquiry, 0, np.ones(1, np.int32), [], timer)
        scoring.tree()
        scoring.dependent(0, np.zeros(1, np.intp), np.ones(1), on=[])


@cache
def _scorer(metric: str) -> Callable[[Task], Scores]:
    score_targets: Callable[[Task], Scores] = import_module(METRICS[metric].module).score_targets
    return score_targets


class Scoring:
    """A metric's scores of some targets. A target is named by its position among them."""

    def __init__(
        self, network: Network, inquiry: Inquiry, source: int, targets: Indices, avoided: list[int], timer: Timer
    ) -> None:
        blocked = np.zeros(len(network.names), np.bool_)
        blocked[avoided] = True
        self.task = Task.of(network, inquiry, source, targets, blocked, timer)
        self.result = _scorer(inquiry.metric)(self.task)
        self._own_tree: tuple[int, Tree] | None = None

    def score(self, position: int = 0) -> float | None:
        return _number(self.result.score.item(position))

    def likeliest(self, position: int = 0) -> float | None:
        return None if self.result.likeliest is None else _number(self.result.likeliest.item(position))

    def margin(self, position: int = 0) -> float | None:
        return None if self.result.margin is None else _number(self.result.margin.item(position))

    def cut_short(self, position: int = 0) -> CutShort | None:
        if not self.result.finished[position]:
            return "timeout"
        return "budget" if self.result.over_budget is not None and self.result.over_budget[position] else None

    def heard(self, position: int = 0) -> Ratings:
        positive, negative = self._heard
        return Ratings(positive.item(position), negative.item(position))

    @cached_property
    def _heard(self) -> list[Indices]:
        reached, sign = self.result.reached(), self.task.rated("sign")
        return [self.task.total(reached & (sign == each)).astype(np.int32) for each in (1, -1)]

    def witnesses(self, position: int = 0) -> list[int]:
        """The ratings of a target that reached the source, the highest-weighted first."""
        order, start = self._by_weight
        return order[start[position] : start[position + 1]]

    @cached_property
    def _by_weight(self) -> tuple[list[int], list[int]]:
        heard = self.result.reached().nonzero()[0]
        about = self.task.about[heard]
        # Single precision makes weights tie that differ only by rounding.
        order = heard[np.lexsort((-self.result.weight[heard].astype(np.float32), about))]
        return order.tolist(), about.searchsorted(np.arange(len(self.task.targets) + 1)).tolist()

    def path(self, rating: int) -> list[int] | None:
        """The most trusted path that ends with a rating, of a length that counted; or the metric's own choice.

        None where trust spread to the witness only through the target, or further than a path may go.
        """
        task, result = self.task, self.result
        if result.paths is not None:
            return result.paths[rating]
        position, witness = task.about.item(rating), task.ratings.node.item(rating)
        target, hops = task.targets.item(position), self._most_hops(position)
        path = self._shared_tree.path(witness, hops) if len(task.targets) > 1 else [target]
        if path and target in path:
            path = self._tree_around(position).path(witness, hops)
        return path and [*path, target]

    def hops(self, position: int, ratings: NDArray[np.intp]) -> Hops:
        """The referral links of the `path` of each of some ratings of one target."""
        task, chosen = self.task, self.result.paths
        if chosen is not None:
            return Hops.of([chosen[rating][:-1] for rating in ratings.tolist()])
        witnesses, most = task.ratings.node[ratings], self._most_hops(position)
        if len(task.targets) > 1:
            shared = self._shared_tree.paths(witnesses, most)
            if task.targets[position] not in shared.head:
                return shared
        return self._tree_around(position).paths(witnesses, most)

    def dependent(self, position: int, ratings: NDArray[np.intp], shares: Floats, *, on: list[int]) -> Floats:
        """The ``shares`` of those ratings of one target to which positive referrals lead only through ``on``.

        None are given unless they add up to over a half.
        """
        task, blocked = self.task, self.task.blocked.copy()
        blocked[[*on, task.targets.item(position)]] = True
        arcs = referrals(task.network, follow_distrust=False)[0]
        return cut_off(arcs, task.source, self._most_hops(position), blocked, task.ratings.node[ratings], shares)

    def _most_hops(self, position: int) -> int:
        limit, counted = self.task.referral_hops, self.result.hops
        return limit if counted is None else min(counted.item(position), limit)

    def _tree_around(self, position: int) -> Tree:
        """Its paths keep clear of one target."""
        if self._own_tree is None or self._own_tree[0] != position:
            with self.task.closing(position):
                self._own_tree = position, self.tree()
        return self._own_tree[1]

    @cached_property
    def _shared_tree(self) -> Tree:
        return self.tree()

    def tree(self) -> Tree:
        task, network = self.task, self.task.network
        opinions = METRICS[task.inquiry.metric].opinions
        arcs = (believed(network) if opinions else referrals(network, follow_distrust=False))[0]
        return Tree.grow(arcs, network.referral.trust, task.source, task.referral_hops, task.blocked)


def _number(value: float) -> float | None:
    return None if value != value else value
