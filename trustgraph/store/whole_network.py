"""Bring a whole network into memory. Several parts are pulled at a time, so that Neo4j and Python both keep busy."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import repeat

import numpy as np

from trustgraph.model.network import LINK_VALUES, Indices, Network
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import EARLIEST, LATEST
from trustgraph.store import catalog, whole_topics
from trustgraph.store.connection import Connection, Row, Transaction
from trustgraph.store.links import Batch, values_of
from trustgraph.store.subgraph import Subgraph, parts_by_degree

_THREADS = 3


def whole(connection: Connection, info: NetworkInfo) -> Network:
    """Each part has a transaction of its own. It is `catalog.confirm` that makes them one revision."""

    def everyone(transaction: Transaction) -> Row:
        catalog.confirm(transaction, info)
        return catalog.participants(transaction, info)

    people = connection.read(everyone)
    if info.topics:
        return whole_topics.whole(connection, info, people)
    numbers = {each: number for number, each in enumerate(people["id"])}
    degree = np.array(people["degree"], np.intp)
    linked = np.flatnonzero(degree).astype(np.int32)
    times = {"dated": info.latest_time is not None, "earliest": EARLIEST, "latest": LATEST}

    def pull(nodes: Indices, transaction: Transaction) -> tuple[Batch, Batch]:
        """The links that are of both kinds, and the referrals of those whose two kinds differ."""
        row = transaction.row("pull_both_from", ids=[people["id"][node] for node in nodes.tolist()], **times)
        if any(len(row[name]) < len(row["far"]) for name in LINK_VALUES):
            return Batch.join([]), Batch.join([])
        near, far = np.array(row["near"], np.intp), np.fromiter(map(numbers.get, row["far"], repeat(-1)), np.int32)
        links = Batch(nodes[np.where(near < 0, -1 - near, near)], far, values_of(row))
        return links.take((far >= 0) & (near >= 0)), links.take((far >= 0) & (near < 0))

    def assemble(both: Batch, referral: Batch, transaction: Transaction) -> Network:
        graph = Subgraph(transaction, info, numbers)
        differing = linked[~np.isin(linked, both.source)]
        # Those whose links were added by hand, with values left out, or who have no referrals.
        unread = np.setdiff1d(differing, referral.source)
        kinds = [both, both]
        if len(differing):
            referrals = Batch.join([both, referral, graph.links("referral", "from", unread)])
            kinds = [referrals, Batch.join([both, graph.links("functional", "from", differing)])]
        network = graph.network(kinds[0], kinds[1], linked, people)
        catalog.confirm(transaction, info)
        return network

    pool = ThreadPoolExecutor(_THREADS)
    try:
        work = (partial(pull, linked[part]) for part in parts_by_degree(degree[linked].tolist()))
        both, referral = map(Batch.join, zip(*pool.map(connection.read, work), strict=True))
    finally:
        pool.shutdown(cancel_futures=True)
    return connection.read(partial(assemble, both, referral))
