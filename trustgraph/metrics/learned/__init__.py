"""Gradient-boosted trees, trained on the network's own ratings."""

from typing import NamedTuple

import numpy as np

from trustgraph.compiled import compiling
from trustgraph.metrics.learned.features import Row, features_of, notes_for
from trustgraph.metrics.learned.model import Model, train
from trustgraph.metrics.learned.ratings import RatingGraph
from trustgraph.metrics.levels import levels_of
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Floats, Indices, Network
from trustgraph.model.query import MAX_HOPS
from trustgraph.solvers.search.problem import referrals
from trustgraph.solvers.search.timer import check_clock, timed_out

_TARGETS_A_STEP = 2000


class Learner(NamedTuple):
    """A model, and the network that it scores."""

    network: Network
    model: Model
    graph: RatingGraph

    @classmethod
    def of(cls, network: Network, model: Model | None = None) -> "Learner":
        """The network's own, which it keeps. On first use it takes ``model``, or else trains one."""

        def build() -> "Learner":
            trained = model or train(network)
            return cls(network, trained, trained.graph(network))

        return network.cached("learner", build)

    def features(self, source: Indices, target: Indices) -> Row:
        notes = self.network.scratch("notes", lambda: notes_for(len(self.network.names)))
        with compiling("learned"):
            return features_of(self.graph, source, target, notes)

    def predict(self, source: Indices, target: Indices) -> tuple[Floats, Floats | None]:
        """The pairs' scores, and their likeliest ratings."""
        rows = self.features(source, target)
        score = self.model.score(rows)
        return score, self.model.likeliest(rows, score)


def score_targets(task: Task) -> Scores:
    """The expected rating. Every rating of the target is heard; the nearest, fairest rater's path is shown."""
    learner, count = Learner.of(task.network), len(task.targets)
    score, likeliest = np.full((2, count), np.nan)
    for first in range(0, count, _TARGETS_A_STEP):
        if not timed_out(task.timer):
            part = slice(first, first + _TARGETS_A_STEP)
            score[part], likely = learner.predict(np.full(len(score[part]), task.source, np.int32), task.targets[part])
            likeliest[part] = np.nan if likely is None else likely
            check_clock(task.timer)
    others = task.ratings.node != task.source
    distance = levels_of(task, referrals(task.network, follow_distrust=False)[0]).distance[task.ratings.node]
    weight = (1 + learner.graph.fairness[task.ratings.node]) * others * 0.25 ** np.minimum(distance, MAX_HOPS)
    return Scores(score, weight, ~np.isnan(score), heard=others, likeliest=likeliest)
