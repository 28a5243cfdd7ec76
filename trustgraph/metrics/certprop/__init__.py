"""CertProp (Hang, Wang and Singh 2009)."""

import numpy as np

from trustgraph.metrics.certprop import all_paths, selection
from trustgraph.metrics.evidence import LEAST_UNCERTAINTY
from trustgraph.metrics.task import Scores, Task
from trustgraph.model.opinion import to_evidence

_STUDENT = 2.365
"""The two-sided 95% point of Student's t for the `sums.SAMPLES` samples."""


def score_targets(task: Task) -> Scores:
    """Concatenate opinions along each path, add up the paths' evidence r and s, and score r / (r + s).

    A path's evidence is that of its last link times the belief in its witness, so all that a strategy has to find is
    the belief in each witness: along the most believed path (``selection``), or summed over all ``shortest`` paths, or
    over all paths within the hop limit (``fixed``).
    """
    uncertainty = np.maximum(task.rated("uncertainty"), LEAST_UNCERTAINTY)
    good, bad = to_evidence(task.rated("belief"), task.rated("disbelief"), uncertainty)
    amount = good + bad
    share = good / np.where(amount > 0, amount, 1.0)
    margin = hops = sampled = None
    if task.inquiry.strategy == "selection":
        belief, finished = selection.beliefs(task)
    else:
        listed, samples, sampled, hops, finished = all_paths.beliefs(task)
        belief = listed
        if sampled.any():
            belief = listed + samples.mean(axis=0)
            scores = np.array([task.mean(share, (listed + each) * amount) for each in samples])
            margin = np.where(sampled, _STUDENT * scores.std(axis=0, ddof=1) / np.sqrt(len(samples)), np.nan)
    return Scores(
        task.mean(share, belief * amount),
        belief * amount,
        finished,
        hops=hops,
        over_budget=sampled,
        margin=margin,
        evidence=(task.total(belief * good), task.total(belief * bad)),
    )
