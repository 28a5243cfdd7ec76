"""Referral links as the concatenation operator sees them.

The operator scales the evidence behind a link by the belief in whoever made it. If that belief is 1/x, the belief in
the next participant is 1/(offset + slope · x), where the link's opinion gives offset = (b + d)/b and slope = u/b. Call
x the *doubt*; the source's own is 1. Such steps compose, so a path can be folded from either end.
"""

from typing import NamedTuple

from trustgraph.model.network import Adjacency, Floats, Indices, Network
from trustgraph.solvers.search.problem import referrals_among

LEAST_UNCERTAINTY = 1e-12
"""An opinion with none would have infinite evidence. With this much it still outweighs all ordinary ones."""


class Steps(NamedTuple):
    """Links, grouped by one end as in `Adjacency`."""

    start: Indices
    node: Indices
    offset: Floats
    slope: Floats


def believed(network: Network) -> tuple[Adjacency, Adjacency]:
    """The referral links that pass anything on, negative ones too, by source and by target."""
    return network.cached("believed referrals", lambda: referrals_among(network, network.referral.belief > 0))


def steps_of(network: Network) -> tuple[Steps, Steps]:
    """The `believed` links."""

    def build(arcs: Adjacency) -> Steps:
        links, belief = network.referral, network.referral.belief[arcs.row]
        return Steps(
            arcs.start, arcs.node, 1 + links.disbelief[arcs.row] / belief, links.uncertainty[arcs.row] / belief
        )

    return network.cached("steps", lambda: (build(believed(network)[0]), build(believed(network)[1])))
