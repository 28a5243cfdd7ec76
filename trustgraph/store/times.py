"""The times of a stored network: their span, and adding them to a network that was loaded without.

A network whose ``TrustNetwork`` node has no span has no times, whatever properties its links have.
"""

from collections.abc import Collection

import numpy as np

from trustgraph import progress
from trustgraph.chunks import chunks_of
from trustgraph.model.network import KINDS, Network
from trustgraph.model.records import NetworkInfo
from trustgraph.model.times import EARLIEST, LATEST
from trustgraph.store import catalog
from trustgraph.store.connection import Connection, Row, Transaction

_LINKS_A_BATCH = 5_000


def add(connection: Connection, info: NetworkInfo, network: Network) -> NetworkInfo:
    """Give the stored links the times of ``network``, in place, so that all else about them stays.

    The batches are not seen until the last transaction sets the span. After an interruption the next load goes on.
    """
    connection.change("edit_network", network=info.network, properties={"adding_times": True})
    people = connection.read_latest(lambda transaction: catalog.participants(transaction, info))
    ids = {str(name): each for name, each in zip(people["name"], people["id"], strict=True)}
    # A participant may have been deleted or renamed by hand.
    ends = [ids.get(name) for name in network.names]
    dated = {kind: links.take(~np.isnan(links.time)) for kind, links in network.by_kind().items()}
    with progress.task(f"Adding times to {info.network}", sum(len(links.time) for links in dated.values())) as advance:
        for kind, links in dated.items():
            kinds = list(KINDS) if kind == "both" else [kind]
            rows = zip(links.source.tolist(), links.target.tolist(), links.time.tolist(), strict=True)
            for batch in chunks_of(rows, _LINKS_A_BATCH):
                found = [[ends[source], ends[target], time] for source, target, time in batch]
                connection.change("times_add", rows=[row for row in found if None not in row], kinds=kinds)
                advance(len(batch))
    return connection.write(lambda transaction: _publish(transaction, info, network))


def span_after_edit(info: NetworkInfo, before: Collection[float], after: Collection[float]) -> Row | None:
    """The network's span, given the times of the edited links. None if only reading all links can tell, with `span`."""
    earliest, latest = info.earliest_time, info.latest_time
    if earliest is None or latest is None:
        return None if after else {}
    lost_earliest = earliest in before and not any(time <= earliest for time in after)
    lost_latest = latest in before and not any(time >= latest for time in after)
    if lost_earliest or lost_latest:
        return None
    return {"earliest_time": min([earliest, *after]), "latest_time": max([latest, *after])}


def _publish(transaction: Transaction, info: NetworkInfo, network: Network) -> NetworkInfo:
    """The revision stays, as saved paths hold as before. Readers and caches notice the change by ``appends``."""
    now = catalog.locked(transaction, info)
    properties = span(transaction, info) | {"appends": now.appends + 1, "adding_times": False}
    # A link may have been edited since the load compared the content.
    if now.fingerprint == info.fingerprint:
        properties |= {"fingerprint": network.fingerprint(), "notes": network.provenance.notes}
    return catalog.updated(transaction, info, properties)


def span(transaction: Transaction, info: NetworkInfo) -> Row:
    return transaction.row("times_span", network=info.network, version=info.version, earliest=EARLIEST, latest=LATEST)
