"""Networks with fake accounts added."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from trustgraph.model.network import Floats, Links, Network
from trustgraph.model.opinion import from_trust
from trustgraph.verdicts.ratings import bad_ratings

Shape = Literal["star", "chain", "clique"]
Nodes = NDArray[np.integer[Any]]

PLACES = ("asker", "near", "far")
"""Who is duped: the asker; those whom the asker trusts; those three or four links away."""

_INTIMACY = 0.5


def ratings_received(network: Network) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each participant: how many of their ratings are bad, and how many are not."""
    target, bad, size = network.functional.target, bad_ratings(network), len(network.names)
    return np.bincount(target[bad], minlength=size), np.bincount(target[~bad], minlength=size)


def rating(network: Network, target: int, duped: Nodes, fakes: int, shape: Shape, *, trust: float) -> Network:
    """Fakes who all give the target the same rating, now. Each of the ``duped`` trusts one of them."""
    everyone, now = np.arange(fakes), np.nan if network.latest_time is None else network.latest_time
    ratings = _links(network, everyone, np.full(fakes, target + fakes), trust, now)
    return _joined(network, fakes, [*_region(network, duped, fakes, shape, now), ratings])


def poisoning(network: Network, duped: Nodes, fakes: int, generator: np.random.Generator) -> Network:
    """Fakes who teach the opposite of the truth: they rate the best members worst, and the worst best.

    Their ratings are as many as the real ones, and are backdated over the later half of the network's history.
    """
    links = network.functional
    pairs = np.unique(np.c_[generator.integers(fakes, size=len(links.target)), links.target], axis=0)
    bad, good = ratings_received(network)
    middle = np.nan if network.latest_time is None else float(np.nanmedian(links.time))
    times = middle + generator.random(len(pairs)) * ((network.latest_time or 0) - middle)
    lies = _links(network, pairs[:, 0], pairs[:, 1] + fakes, (bad > good)[pairs[:, 1]] * 1.0, times)
    return _joined(network, fakes, [*_region(network, duped, fakes, "star", middle), lies])


def _region(network: Network, duped: Nodes, fakes: int, shape: Shape, time: float) -> list[Links]:
    """The duped links, with the network's usual good rating, and the fakes' links to each other, with the best."""
    everyone, entries = np.arange(fakes), np.arange(len(duped)) * fakes // len(duped)
    if shape == "star":
        source, target = entries[entries.searchsorted(everyone, "right") - 1], everyone
    elif shape == "chain":
        source, target = everyone[:-1], everyone[1:]
    else:
        source, target = np.divmod(np.arange(fakes * fakes), fakes)
    usual = float(np.median(network.functional.trust[~bad_ratings(network)]))
    others = source != target
    return [
        _links(network, duped + fakes, entries, usual, time),
        _links(network, source[others], target[others], 1.0, time),
    ]


def _links(network: Network, source: Nodes, target: Nodes, trust: Floats | float, time: Floats | float) -> Links:
    trusts, times, intimacy = (np.full(len(source), each, np.float64) for each in (trust, time, _INTIMACY))
    # In a network that has no negative links, the worst that a fake can give is the lowest rating.
    negative = (trusts < 0.5) & (network.functional.sign < 0).any()
    ends, sign = (source.astype(np.int32), target.astype(np.int32)), np.where(negative, -1, 1).astype(np.int8)
    return Links(*ends, trusts, intimacy, sign, *from_trust(trusts), times)


def _joined(network: Network, fakes: int, added: list[Links]) -> Network:
    """The fakes' names sort first, and so get the first numbers. The ``added`` links are of both kinds."""
    kinds = []
    for links in network.by_kind().values():
        moved = links._replace(source=links.source + fakes, target=links.target + fakes)
        joined = Links(*map(np.concatenate, zip(*(each.columns() for each in (moved, *added)), strict=True)))
        kinds.append(joined.take(joined.pairs().argsort(kind="stable")))
    names = (*(f"\0fake {number:06}" for number in range(fakes)), *network.names)
    role = np.concatenate([np.full(fakes, np.median(network.role)), network.role])
    return replace(network, names=names, role=role, referral=kinds[0], functional=kinds[-1])
