"""The shortest paths from some roots to everyone, and who is on all of a participant's paths within a hop limit."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from trustgraph.model.network import Floats, Indices, Links, Mask, packed

NOBODY = -1


class Arcs(NamedTuple):
    """Sorted by target, and then by source."""

    source: Indices
    target: Indices

    @classmethod
    def positive(cls, links: Links) -> "Arcs":
        pairs = np.sort(packed(links.target, links.source)[links.sign > 0])
        return cls(pairs.astype(np.int32), (pairs >> 32).astype(np.int32))

    def take(self, wanted: Mask) -> "Arcs":
        return Arcs(self.source[wanted], self.target[wanted])

    def unanimous(self, values: Indices) -> Indices:
        """For each participant, the value that the sources of all their arcs share, or else `NOBODY`."""
        result = np.full(len(values), NOBODY, np.int32)
        if len(self.target):
            starts, given = np.flatnonzero(np.diff(self.target, prepend=NOBODY)), values[self.source]
            least, most = np.minimum.reduceat(given, starts), np.maximum.reduceat(given, starts)
            result[self.target[starts]] = np.where(least == most, least, NOBODY)
        return result


class Distances:
    """A path is referrals from a root, and then one functional link. Here it may pass its own target on the way."""

    def __init__(self, referral: Arcs, functional: Arcs, roots: Mask, absent: Mask, max_hops: int) -> None:
        self.roots, self._absent, self.max_hops = roots & ~absent, absent, max_hops
        closed, size = absent | roots, len(roots)
        self.referral = referral.take(~absent[referral.source] & ~closed[referral.target])
        self.functional = functional.take(~absent[functional.source] & ~closed[functional.target])
        graph = csr_matrix((np.ones(len(self.referral.source)), self.referral), shape=(size, size))
        found = dijkstra(graph, indices=np.flatnonzero(self.roots), min_only=True, return_predecessors=True)
        self.depth: Floats = found[0]
        """How many referrals from a root each participant is; infinite if there is no way."""
        self._previous: list[int] = found[1].tolist()

        source, target = self.functional
        order = np.lexsort((self.depth[source], target))
        nearest = order[np.unique(target[order], return_index=True)[1]]
        self._last = np.full(size, NOBODY, np.int32)
        self._last[target[nearest]] = source[nearest]
        self.hops: Floats = np.where(self._last == NOBODY, np.inf, self.depth[self._last] + 1)

    def path(self, target: int) -> list[int]:
        nodes = [target, self._last.item(target)]
        while self._previous[nodes[-1]] >= 0:
            nodes.append(self._previous[nodes[-1]])
        return nodes[::-1]

    def within(self, arcs: Arcs, hops: int) -> Arcs:
        """Those that can be on a path of so many hops."""
        return arcs.take(self.depth[arcs.source] < hops)

    @cached_property
    def vital(self) -> Indices:
        """A row for each target: at each depth from 1, the intermediary who is on all its paths, or `NOBODY`.

        Whoever is on all paths is on a shortest one, and so no two of them have the same depth.
        """
        everyone = np.arange(len(self.depth), dtype=np.int32)
        at_depth = {depth: np.where(self.depth == depth, everyone, NOBODY) for depth in range(1, self.max_hops)}
        vital, deepest = dict(at_depth), int(self.depth[np.isfinite(self.depth)].max())
        for hops in range(2, self.max_hops):
            arcs = self.within(self.referral, hops)
            for depth in range(1, min(hops, deepest)):
                vital[depth] = np.where(self.depth > depth, arcs.unanimous(vital[depth]), at_depth[depth])
        last = self.within(self.functional, self.max_hops)
        return np.array([last.unanimous(each) for each in vital.values()], np.int32).reshape(-1, len(everyone)).T

    def looping(self) -> Indices:
        """The targets for whom a path through themselves could matter: someone refers to them, with no rating."""
        referrals = self.referral.take(np.isfinite(self.depth[self.referral.source]))
        rated = np.isin(packed(*referrals), packed(*self.functional), assume_unique=True)
        nodes = np.unique(referrals.target[~rated])
        depth, hops = self.depth[nodes], self.hops[nodes]
        return nodes[np.isfinite(hops) & (np.maximum(hops, self.max_hops) >= depth + 2)]

    def not_through(self, target: int) -> "Distances":
        referral = self.referral.take(self.referral.target != target)
        return Distances(referral, self.functional, self.roots, self._absent, self.max_hops)
