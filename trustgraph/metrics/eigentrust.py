"""EigenTrust (Kamvar, Schlosser and Garcia-Molina 2003), with the source as the one pre-trusted participant."""

import numpy as np

from trustgraph.metrics import flow
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Floats
from trustgraph.solvers.search.timer import Timer

PRETRUST = 0.5
_PRECISION = 1e-15


def score_targets(task: Task) -> Scores:
    """Solve t = (1 - a) Cᵀt + a p, where C holds positive trust with each row scaled to sum to 1.

    That is personalised PageRank, and the score is t itself. Negative links play no part. About 50 rounds of O(m),
    for all targets together.
    """
    flow_graph, pretrusted = flow.FlowGraph.of(task), np.zeros(len(task.blocked))
    pretrusted[task.source] = 1.0
    trust, rate = global_trust(flow_graph, pretrusted, task.timer)
    sent = trust * rate
    weight = sent[task.ratings.node] * task.rated("trust") * (task.rated("sign") > 0)
    return flow.result(task, flow_graph.received(sent), weight, trust)


def global_trust(flow_graph: flow.FlowGraph, pretrusted: Floats, timer: Timer) -> tuple[Floats, Floats]:
    """The vector t, and how much of their own each participant passes on for a unit of trust."""
    size, onward = len(pretrusted), 1 - PRETRUST
    given = flow_graph.given(size)
    rate = onward / np.where(given > 0, given, np.inf)
    # An empty row is replaced by p. So is the row of someone who is trusted for the job, but not for advice.
    beyond_advice = rate * (given - flow_graph.given(size, flow_graph.referral))
    returned = onward * np.where(given > 0, beyond_advice, 1.0)
    rules = flow.Spread(rate, returned, pretrusted / pretrusted.sum(), _PRECISION)
    return PRETRUST * flow.spread(flow_graph, rules, timer), rate
