"""The part of a network in memory that lies between two participants."""

from dataclasses import replace

import numpy as np

from trustgraph.model.network import Indices, Links, Network


def between(network: Network, source: int, target: int, max_hops: int) -> Network:
    """The positive referrals and the target's ratings that lie on a walk within the hop limit."""
    referral, size = network.referral, len(network.names)
    ratings = network.functional.take(network.incoming("functional").row[network.incoming("functional").span(target)])
    usable = (
        (referral.sign > 0) & (referral.target != source) & (referral.source != target) & (referral.target != target)
    )
    tails, heads = referral.source[usable], referral.target[usable]
    ahead = distances(size, np.array([source], np.int32), tails, heads, max_hops - 1)
    behind = distances(size, ratings.source, heads, tails, max_hops - 2)
    kept = (
        referral.take(usable.nonzero()[0][ahead[tails] + behind[heads] + 2 <= max_hops]),
        ratings.take(ahead[ratings.source] < max_hops),
    )
    nodes = np.unique(np.concatenate([[source, target], *(end for links in kept for end in links[:2])]))

    def renumbered(links: Links) -> Links:
        tail, head = (nodes.searchsorted(end).astype(np.int32) for end in links[:2])
        return links._replace(source=tail, target=head)

    names = tuple(network.names[node] for node in nodes.tolist())
    return replace(
        network, names=names, role=network.role[nodes], referral=renumbered(kept[0]), functional=renumbered(kept[1])
    )


def distances(size: int, starts: Indices, tails: Indices, heads: Indices, limit: int) -> Indices:
    """In links, from the nearest of ``starts``; more than any hop limit beyond ``limit``."""
    distance = np.full(size, 1000, np.int32)
    distance[starts] = 0
    for level in range(limit):
        reached = heads[distance[tails] == level]
        distance[reached] = np.minimum(distance[reached], level + 1)
    return distance
