"""Put a case to its metric, and trace the paths to the witnesses who counted."""

from collections.abc import Callable
from functools import cache, cached_property
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from trustgraph.compiled import compiling
from trustgraph.metrics.case import Case, Verdicts
from trustgraph.metrics.cut_off import cut_off
from trustgraph.metrics.evidence import believed
from trustgraph.metrics.table import METRICS, settled
from trustgraph.metrics.tree import Hops, Tree
from trustgraph.model.inference import CutShort
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Floats, Indices, Network, Ratings
from trustgraph.solvers.meter import Meter, metered
from trustgraph.solvers.runner import one_link
from trustgraph.solvers.search import referrals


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
    inquiry = settled(Inquiry("a", "b", metric, strategy, max_hops=2))
    with compiling(subject), metered(float("inf")) as meter:
        hearing = Hearing(one_link(), inquiry, 0, np.ones(1, np.int32), [], meter)
        hearing.tree()
        hearing.dependent(0, np.zeros(1, np.intp), np.ones(1), on=[])


@cache
def _judge(metric: str) -> Callable[[Case], Verdicts]:
    judge: Callable[[Case], Verdicts] = import_module(METRICS[metric].module).judge
    return judge


class Hearing:
    """A metric's verdicts on some targets. A target is named by its position among them."""

    def __init__(
        self, network: Network, inquiry: Inquiry, source: int, targets: Indices, avoided: list[int], meter: Meter
    ) -> None:
        blocked = np.zeros(len(network.names), np.bool_)
        blocked[avoided] = True
        self.case = Case.of(network, inquiry, source, targets, blocked, meter)
        self.verdicts = _judge(inquiry.metric)(self.case)
        self._own_tree: tuple[int, Tree] | None = None

    def score(self, position: int = 0) -> float | None:
        return _number(self.verdicts.score.item(position))

    def likeliest(self, position: int = 0) -> float | None:
        return None if self.verdicts.likeliest is None else _number(self.verdicts.likeliest.item(position))

    def margin(self, position: int = 0) -> float | None:
        return None if self.verdicts.margin is None else _number(self.verdicts.margin.item(position))

    def cut_short(self, position: int = 0) -> CutShort | None:
        if not self.verdicts.finished[position]:
            return "timeout"
        return "budget" if self.verdicts.over_budget is not None and self.verdicts.over_budget[position] else None

    def heard(self, position: int = 0) -> Ratings:
        positive, negative = self._heard
        return Ratings(positive.item(position), negative.item(position))

    @cached_property
    def _heard(self) -> list[Indices]:
        reached, sign = self.verdicts.reached(), self.case.rated("sign")
        return [self.case.total(reached & (sign == each)).astype(np.int32) for each in (1, -1)]

    def witnesses(self, position: int = 0) -> list[int]:
        """The ratings of a target that reached the source, the weightiest first."""
        order, start = self._by_weight
        return order[start[position] : start[position + 1]]

    @cached_property
    def _by_weight(self) -> tuple[list[int], list[int]]:
        heard = self.verdicts.reached().nonzero()[0]
        about = self.case.about[heard]
        # Single precision makes weights tie that differ only by rounding.
        order = heard[np.lexsort((-self.verdicts.weight[heard].astype(np.float32), about))]
        return order.tolist(), about.searchsorted(np.arange(len(self.case.targets) + 1)).tolist()

    def path(self, rating: int) -> list[int] | None:
        """The most trusted path that ends with a rating, of a length that counted; or the metric's own choice.

        None where trust spread to the witness only through the target, or further than a path may go.
        """
        case, verdicts = self.case, self.verdicts
        if verdicts.paths is not None:
            return verdicts.paths[rating]
        position, witness = case.about.item(rating), case.ratings.node.item(rating)
        target, hops = case.targets.item(position), self._most_hops(position)
        path = self._shared_tree.path(witness, hops) if len(case.targets) > 1 else [target]
        if path and target in path:
            path = self._tree_around(position).path(witness, hops)
        return path and [*path, target]

    def hops(self, position: int, ratings: NDArray[np.intp]) -> Hops:
        """The referral links of the `path` of each of some ratings of one target."""
        case, chosen = self.case, self.verdicts.paths
        if chosen is not None:
            return Hops.of([chosen[rating][:-1] for rating in ratings.tolist()])
        witnesses, most = case.ratings.node[ratings], self._most_hops(position)
        if len(case.targets) > 1:
            shared = self._shared_tree.paths(witnesses, most)
            if case.targets[position] not in shared.head:
                return shared
        return self._tree_around(position).paths(witnesses, most)

    def dependent(self, position: int, ratings: NDArray[np.intp], shares: Floats, *, on: list[int]) -> Floats:
        """The ``shares`` of those ratings of one target to which positive referrals lead only through ``on``.

        None are given unless they add up to over a half.
        """
        case, blocked = self.case, self.case.blocked.copy()
        blocked[[*on, case.targets.item(position)]] = True
        arcs = referrals(case.network, follow_distrust=False)[0]
        return cut_off(arcs, case.source, self._most_hops(position), blocked, case.ratings.node[ratings], shares)

    def _most_hops(self, position: int) -> int:
        limit, counted = self.case.referral_hops, self.verdicts.hops
        return limit if counted is None else min(counted.item(position), limit)

    def _tree_around(self, position: int) -> Tree:
        """Its paths keep clear of one target."""
        if self._own_tree is None or self._own_tree[0] != position:
            with self.case.closing(position):
                self._own_tree = position, self.tree()
        return self._own_tree[1]

    @cached_property
    def _shared_tree(self) -> Tree:
        return self.tree()

    def tree(self) -> Tree:
        case, network = self.case, self.case.network
        opinions = METRICS[case.inquiry.metric].opinions
        arcs = (believed(network) if opinions else referrals(network, follow_distrust=False))[0]
        return Tree.grow(arcs, network.referral.trust, case.source, case.referral_hops, case.blocked)


def _number(value: float) -> float | None:
    return None if value != value else value
