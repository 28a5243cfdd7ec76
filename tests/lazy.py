"""A network in memory that gives out its referrals piece by piece, as the store does."""

from dataclasses import replace

import numpy as np

from trustgraph.solvers.search.link_source import Arcs


class LazyGraph:
    def __init__(self, network, factor, with_distrust=False):
        links = network.referral
        self._network, self._links = network, links if with_distrust else links.take(links.sign > 0)
        self._factor = factor.of(self._links)

    def roles(self):
        return self._network.role

    def referrals(self, outgoing, incoming):
        links = self._links
        return Arcs.join([self._links_of(outgoing, *links[:2]), self._links_of(incoming, *links[1::-1])])

    def _links_of(self, asked, near, far):
        links = self._links
        least_factor, least_intimacy, restricted = limits = np.full((3, len(self._network.names)), np.inf)
        limits[:, asked.nodes] = asked.factor, asked.intimacy, asked.restricted
        wanted = (self._factor >= least_factor[near]) & (links.intimacy >= least_intimacy[near])
        wanted &= (restricted[near] == 0) | np.isin(far, asked.among)
        return Arcs(links.source, links.target, self._factor, links.intimacy).take(wanted)

    def core(self, source):
        """Everyone, with all ratings, and only the source's referrals."""
        links = self._network.referral
        self._core = replace(self._network, referral=links.take(links.source == source))
        return self._core

    def in_full(self, sources, targets):
        links = self._network.referral
        wanted = np.isin(links.pairs(), [*self._core.referral.pairs(), *(sources.astype(np.int64) << 32 | targets)])
        return replace(self._core, referral=links.take(wanted)), np.arange(len(self._core.names), dtype=np.int32)
