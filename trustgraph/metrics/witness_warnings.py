"""Warnings about the paths to a score's witnesses: to all who count, and not only to those who are listed."""

import numpy as np
from numpy.typing import NDArray

from trustgraph.metrics.path_tree import Hops
from trustgraph.metrics.scoring import Scoring
from trustgraph.model.caveats import Caveat, WarningWriter
from trustgraph.model.network import Floats, Network, packed

_HALF = 0.5 + 1e-9
"""With room for rounding, so that an even split is never taken for more."""


def witness_warnings(writer: WarningWriter, scoring: Scoring, position: int = 0) -> list[Caveat]:
    """Each witness's weight is put down to the path that is shown for them."""
    span = scoring.task.ratings.span(position)
    weight = scoring.result.weight[span]
    counted = (weight > 0).nonzero()[0]
    if not len(counted) or (len(counted) == 1 and not writer.distrusted):
        return []
    ratings, shares = counted + span.start, weight[counted] / weight[counted].sum()
    hops = scoring.hops(position, ratings)
    found = (
        _through_distrusted(writer, scoring.task.network, hops, shares),
        _one_link(writer, scoring, position, ratings, hops, shares),
    )
    return [each for each in found if each]


def _through_distrusted(writer: WarningWriter, network: Network, hops: Hops, shares: Floats) -> Caveat | None:
    if not writer.distrusted:
        return None
    nodes = [node for node in set(hops.head.tolist()) if network.names[node] in writer.distrusted]
    if not nodes:
        return None
    behind = np.unique(hops.path[np.isin(hops.head, nodes)])
    return writer.weight_through([network.names[node] for node in nodes], shares[behind].sum().item())


def _one_link(
    writer: WarningWriter, scoring: Scoring, position: int, ratings: NDArray[np.intp], hops: Hops, shares: Floats
) -> Caveat | None:
    """A link with most of the weight behind it, from witnesses whom no trust reaches except through its far end.

    Best paths often share a strong first link where many others would do, and that is no cause for a warning.
    """
    crowded = _crowded(hops, shares)
    # One search mostly clears all the links at once.
    if crowded[1:] and not _most(scoring.dependent(position, ratings, shares, on=[head for _, head in crowded])):
        return None
    for tail, head in crowded:
        behind = hops.path[(hops.tail == tail) & (hops.head == head)]
        dependent = scoring.dependent(position, ratings[behind], shares[behind], on=[head])
        if _most(dependent):
            link = scoring.task.network.link(tail, head, "referral")
            assert link is not None
            return writer.one_link(link, dependent.sum().item(), len(dependent))
    return None


def _crowded(hops: Hops, shares: Floats) -> list[tuple[int, int]]:
    """The links that carry most of the weight. The farthest comes first, as it is what brought the witnesses in."""
    _, first, link, paths = np.unique(
        packed(hops.tail, hops.head), return_index=True, return_inverse=True, return_counts=True
    )
    found = first[(np.bincount(link, shares[hops.path], len(first)) > _HALF) & (paths > 1)]
    found = found[np.argsort(-hops.depth[found], kind="stable")]
    return list(zip(hops.tail[found].tolist(), hops.head[found].tolist(), strict=True))


def _most(shares: Floats) -> bool:
    """One witness has a single path, and that it passes some link is no news."""
    return len(shares) > 1 and shares.sum().item() > _HALF
