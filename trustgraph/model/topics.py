"""A topic is a view of a network, so no algorithm knows of topics. cypher/view/ has the same two rules for Neo4j."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from trustgraph.errors import UnknownNameError
from trustgraph.model.edit import DEFAULT_ROLE
from trustgraph.model.names import as_name, match_name
from trustgraph.model.network import GENERAL, KINDS, Layer, Links, Network

MAX_TOPICS = 1000
MAX_TOPIC_LENGTH = 100
ROLE_IN = "role:"
"""With a topic, the name of a participant's attribute or property."""


def role_key(topic: str) -> str:
    return ROLE_IN + topic if topic else "role"


def match_topic(topic: object, known: Collection[str], network: str) -> str:
    """As the network spells it."""
    if not known:
        raise UnknownNameError(f'No topic "{topic}" in {network}, which has no topics. Leave out --topic.')
    return match_name(as_name(topic), known, what="topic", where=network)


def with_topics(base: Network, layers: Mapping[str, Layer]) -> Network:
    """``base`` gives the names. The result's own links and roles are those for a question that names no topic.

    Of each pair and kind that is the least trusting statement, so that no topic's distrust is hidden. A participant
    has their general role, or else the lowest of their others.
    """
    layers = dict(sorted(layers.items()))
    role = np.full(len(base.names), np.nan)
    for layer in layers.values():
        np.fmin.at(role, layer.nodes, layer.role)
    role[layers[GENERAL].nodes] = layers[GENERAL].role
    referral, functional = _chosen(list(layers.values()), by_trust=True)
    return replace(
        base,
        role=np.nan_to_num(role, nan=DEFAULT_ROLE),
        referral=referral,
        functional=functional,
        topics=tuple(topic for topic in layers if topic != GENERAL),
        layers=layers,
    )


def view(network: Network, topic: str) -> Network:
    """The topic's statements and roles, and the general ones where it has none."""
    own, general = network.layers[topic], network.layers[GENERAL]
    role = np.full(len(network.names), DEFAULT_ROLE)
    for layer in (general, own):
        role[layer.nodes] = layer.role
    referral, functional = _chosen([own, general], by_trust=False)
    return replace(network, role=role, referral=referral, functional=functional, topic=topic, topics=(), layers={})


def _chosen(layers: Sequence[Layer], *, by_trust: bool) -> tuple[Links, Links]:
    """For each pair and kind, the first layer's statement; ``by_trust``, the first of the least trusting."""
    alike = all(layer.referral is layer.functional for layer in layers)
    tables = []
    for kind in KINDS[:1] if alike else KINDS:
        links = Links.join([getattr(layer, kind) for layer in layers])
        pairs = links.pairs()
        order = np.lexsort((links.trust, links.sign, pairs) if by_trust else (pairs,))
        tables.append(links.take(order[np.diff(pairs[order], prepend=-1) > 0]))
    return tables[0], tables[-1]
