"""Appleseed (Ziegler and Lausen 2005)."""

import numpy as np

from trustgraph.metrics import flow
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.network import Floats, Indices

ENERGY = 200
SPREADING = 0.85
THRESHOLD = 0.01


def score_targets(task: Task) -> Scores:
    """Pour energy in at the source. Everyone else keeps a part of what reaches them, and passes on the rest.

    All have a link of weight 1 back to the source, in place of any real one. The run ends when nobody would gain
    more than the threshold, even the source, so that energy which rests there for a round is not lost. The score is
    the energy that the target keeps, as a share of all that was poured in. About 60 rounds of O(m), for all targets.
    """
    size, source, keeps = len(task.blocked), task.source, 1 - SPREADING
    flow_graph = flow.FlowGraph.of(task)
    flow_graph = flow.FlowGraph._make(column[flow_graph.target != source] for column in flow_graph)
    home = np.zeros(size)
    home[source] = 1.0
    back, spreading, given = 1 - home, np.where(home, 1.0, SPREADING), flow_graph.given(size)
    rate = spreading / np.where(given + back > 0, given + back, np.inf)
    # Someone who is trusted for the job, but not for advice, has only the link back.
    returned = rate * (back + SPREADING * (given - flow_graph.given(size, flow_graph.referral)))
    passed = flow.spread(flow_graph, flow.Spread(rate, returned, home, THRESHOLD / keeps / ENERGY), task.timer)

    everyone = keeps * flow_graph.received(passed * rate)
    links, offered = task.network.functional, keeps * passed * spreading
    if task.inquiry.max_hops:
        offered *= flow.within_reach(task)

    def brought(rows: Indices) -> Floats:
        """A negative rating takes away what one more link, as strong as the distrust, would have brought."""
        raters, trust, against = links.source[rows], links.trust[rows], links.sign[rows] < 0
        strength = np.where(against, np.maximum(trust, 1 - trust), trust)
        competing = (given + back)[raters] + strength * against
        amount: Floats = offered[raters] * strength / np.where(competing > 0, competing, np.inf)
        return amount

    negative = (links.sign < 0).nonzero()[0].astype(np.int32)
    if task.inquiry.indirect:
        negative = negative[(links.source[negative] != source) | (links.target[negative] != task.targets[0])]
    everyone -= np.bincount(links.target[negative], brought(negative), size)
    return flow.result(task, everyone, brought(task.ratings.row), passed)
