"""Bring a whole network that has topics into memory."""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import repeat

import numpy as np

from trustgraph.model import topics
from trustgraph.model.network import GENERAL, KINDS, Indices, Layer, Network
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog
from trustgraph.store.connection import Connection, Row, Transaction
from trustgraph.store.links import Batch, checked_links, floats, refuse_invalid, shared, stored_values, values_of
from trustgraph.store.subgraph import Subgraph, parts_by_degree

_THREADS = 3


def whole(connection: Connection, info: NetworkInfo, people: Row) -> Network:
    """With all its topics, or else the view of ``info.topic``, for which no other topic's links are sent."""
    nothing = Batch.join([])

    def participants(transaction: Transaction) -> Network:
        graph = Subgraph(transaction, info)
        return replace(graph.network(nothing, nothing, graph.number(people["id"]), people), topic=None)

    base = connection.read(participants)
    place = {name: number for number, name in enumerate(base.names)}
    nodes = np.array([place[str(name)] for name in people["name"]], np.int32)
    numbers = dict(zip(people["id"], nodes.tolist(), strict=True))

    def pull(part: slice, transaction: Transaction) -> list[tuple[str, bool, Batch]]:
        row = transaction.row(
            "pull_statements", ids=people["id"][part], only=info.topic, link_values=stored_values(info)
        )
        far = np.fromiter(map(numbers.get, row["far"], repeat(-1)), np.int32)
        links, groups = Batch(nodes[part][np.array(row["near"], np.intp)], far, values_of(row)), defaultdict(list)
        for at, key in enumerate(zip(row["topic"], row["is_referral"], strict=True)):
            groups[key].append(at)
        return [(*key, links.take(np.array(rows))) for key, rows in groups.items()]

    batches = defaultdict[tuple[str, bool], list[Batch]](list)
    pool = ThreadPoolExecutor(_THREADS)
    try:
        for found in pool.map(connection.read, (partial(pull, part) for part in parts_by_degree(people["degree"]))):
            for topic, is_referral, batch in found:
                batches[topic, is_referral].append(batch)
    finally:
        pool.shutdown(cancel_futures=True)
    connection.read(lambda transaction: catalog.confirm(transaction, info))

    roles, layers = _roles(people, nodes), {}
    for topic in {GENERAL, info.topic} if info.topic else {GENERAL, *info.topics, *roles, *(key[0] for key in batches)}:
        links = [
            checked_links(Batch.join(batches[topic, kind == "referral"]), kind, tuple(base.names), info.network)
            for kind in KINDS
        ]
        layers[topic] = Layer(*shared(*links), *_checked(roles[topic], topic, base))
    network = topics.with_topics(base, layers)
    return topics.view(network, info.topic) if info.topic else network


def _roles(people: Row, nodes: Indices) -> dict[str, dict[int, object]]:
    """For each topic, the values of those who have one."""
    roles = defaultdict[str, dict[int, object]](dict)
    for node, general, others in zip(nodes.tolist(), people["role"], people["topic_roles"], strict=True):
        roles[GENERAL][node] = general
        for key, value in others:
            roles[key.removeprefix(topics.ROLE_IN)][node] = value
    return roles


def _checked(given: dict[int, object], topic: str, base: Network) -> tuple[Indices, np.ndarray]:
    nodes = np.array(sorted(given), np.int32)
    role = floats([given[node] for node in nodes.tolist()])
    refuse_invalid(
        (role < 0) | (role > 1),
        lambda row: f'the {topics.role_key(topic)} of "{base.names[nodes[row]]}" must be a number in 0..1',
        base.name,
    )
    return nodes[~np.isnan(role)], role[~np.isnan(role)]
