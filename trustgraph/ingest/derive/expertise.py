"""Expertise in a network that has topics. No role depends on another topic's links. See docs/topics.md."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping

import numpy as np

from trustgraph.ingest.columns.collect import Statements
from trustgraph.ingest.derive.structure import ranked_pagerank
from trustgraph.model import derivations
from trustgraph.model.edit import DEFAULT_ROLE
from trustgraph.model.network import GENERAL, Floats, Indices, Layer, Links, packed

_MOST_EXPERIENCE = 2
"""Anyone can give ratings, so all that they give are worth no more than so many good ones that they get."""


def layers_of(statements: Statements, links: Mapping[str, tuple[Links, Links]]) -> tuple[dict[str, Layer], str]:
    """Give each topic's referral and functional links their roles, and say how those came about."""
    general, given = statements.role.copy(), ~np.isnan(statements.role)
    used = Counter({derivations.GIVEN: int(given.sum())})
    nodes, rank = _by_pagerank(*links[GENERAL])
    general[nodes] = np.where(given[nodes], general[nodes], rank)
    used[derivations.FROM_PAGERANK] = int((~given[nodes]).sum())

    layers, has_none = {}, np.isnan(general)
    for topic, own in statements.topics.items():
        nodes, derived = _by_ratings(*links[topic])
        roles = dict(zip(nodes[~given[nodes]].tolist(), derived[~given[nodes]].tolist(), strict=True))
        roles |= {bisect_left(statements.names, name): role for name, role in own.roles.items()}
        used.update({derivations.GIVEN: len(own.roles), derivations.FROM_TOPIC: len(roles) - len(own.roles)})
        nodes = np.array(sorted(roles), np.int32)
        layers[topic] = Layer(*links[topic], nodes, np.array([roles[node] for node in nodes.tolist()], np.float64))
        has_none[nodes] = False
    general[has_none] = DEFAULT_ROLE
    nodes = np.flatnonzero(~np.isnan(general)).astype(np.int32)
    return layers | {GENERAL: Layer(*links[GENERAL], nodes, general[nodes])}, derivations.described(+used)


def _statements(referral: Links, functional: Links) -> tuple[Indices, Links]:
    """Those who are linked, and one link for each pair, the functional if there are both, between their positions."""
    links = Links.join([functional, referral])
    links = links.take(np.unique(links.pairs(), return_index=True)[1])
    nodes, position = np.unique(np.concatenate([links.source, links.target]), return_inverse=True)
    source, target = position.astype(np.int32).reshape(2, -1)
    return nodes, links._replace(source=source, target=target)


def _by_pagerank(referral: Links, functional: Links) -> tuple[Indices, Floats]:
    nodes, links = _statements(referral, functional)
    return nodes, ranked_pagerank(len(nodes), packed(links.source, links.target)[links.sign > 0]) if len(
        nodes
    ) else np.empty(0)


def _by_ratings(referral: Links, functional: Links) -> tuple[Indices, Floats]:
    """The expectation of an opinion, in which each rating received is one piece of evidence, and so is experience."""
    nodes, links = _statements(referral, functional)
    gave, got = (np.bincount(end, minlength=len(nodes)) for end in (links.source, links.target))
    good = np.bincount(links.target, links.trust * (links.sign > 0), len(nodes))
    experience = _MOST_EXPERIENCE * gave / (gave + _MOST_EXPERIENCE)
    return nodes, (good + experience + 1) / (got + experience + 2)
