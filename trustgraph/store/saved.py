"""Saved paths: a TRUST_PATH relationship for each hop, and an INFERRED_TRUST one for the result."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from trustgraph.model.answer import Answer
from trustgraph.model.network import Link
from trustgraph.model.opinion import Opinion
from trustgraph.model.path import TrustPath
from trustgraph.model.records import NetworkInfo, SavedPath
from trustgraph.store.catalog import NetworkChangedError, find, timestamp
from trustgraph.store.connection import Row, Transaction

_CREATE = {"TRUST_PATH": "saved_create_hops", "INFERRED_TRUST": "saved_create_results"}
_ID_LENGTH = 12


def save(transaction: Transaction, info: NetworkInfo, answers: Sequence[Answer]) -> list[Answer]:
    """Write the answers' paths, unless they are there already, and return the answers with the paths' ids."""
    if [row["version"] for row in transaction.rows("network_lock", network=info.network)] != [info.version]:
        raise NetworkChangedError(f'Network "{info.network}" was replaced or dropped before the path was saved.')
    answers = [
        replace(answer, paths=[replace(path, saved_as=_identity(info, answer, path)) for path in answer.paths])
        for answer in answers
    ]
    paths = {path.saved_as: (answer, rank) for answer in answers for rank, path in enumerate(answer.paths, 1)}
    for present in transaction.row("saved_exists", ids=list(paths))["ids"]:
        paths.pop(present, None)
    now = datetime.now(UTC)
    attach(
        transaction, info, [row for answer, rank in paths.values() for row in _relationships(info, answer, rank, now)]
    )
    return answers


def _identity(info: NetworkInfo, answer: Answer, path: TrustPath) -> str:
    content = [info.network, info.revision, answer.request(), answer.optimal, path.links, path.roles]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:_ID_LENGTH]


def _relationships(info: NetworkInfo, answer: Answer, rank: int, now: datetime) -> list[Row]:
    path = answer.paths[rank - 1]
    ids = {"path_id": path.saved_as, "answer_id": answer.paths[0].saved_as}
    shared = {**ids, "network": info.network, "algo": answer.algo, "rank": rank}
    hops = [
        {
            "type": "TRUST_PATH",
            "source": link.source,
            "target": link.target,
            "properties": {**shared, "hop": hop, **link.values(), **running, "caption": _caption(link)},
        }
        for hop, (link, running) in enumerate(zip(path.links, path.running(), strict=True), 1)
    ]
    result = {
        **shared,
        **path.totals(),
        **path.opinion.to_dict(),
        "nodes": path.nodes,
        "roles": list(path.roles),
        # With its own copy of the links, a result can be shown whatever becomes of its hops.
        "links": json.dumps([link.values() for link in path.links]),
        "request": json.dumps(answer.request()),
        "optimal": answer.optimal,
        "revision": info.revision,
        "saved_at": now,
    }
    return [*hops, {"type": "INFERRED_TRUST", "source": answer.source, "target": answer.target, "properties": result}]


def _caption(link: Link) -> str:
    return f"{'distrust' if link.sign < 0 else link.kind} {link.trust:.2f}"


def detach(transaction: Transaction, network: str) -> list[Row]:
    """Remove a network's saved relationships, and return them in the form that `attach` takes."""
    rows = transaction.rows("saved_take", network=network)
    transaction.rows("former_delete", network=network)
    return rows


def attach(transaction: Transaction, info: NetworkInfo, rows: list[Row]) -> None:
    """Create relationships between names. Someone who has left the network gets a FormerParticipant node."""
    if not rows:
        return
    names = sorted({row[end] for row in rows for end in ("source", "target")}, key=str)
    ids = find(transaction, info, names)
    if gone := [name for name in names if name not in ids]:
        ids |= {row["name"]: row["id"] for row in transaction.rows("former_create", network=info.network, names=gone)}
    for kind, statement in _CREATE.items():
        chosen = [row | {end: ids[row[end]] for end in ("source", "target")} for row in rows if row["type"] == kind]
        transaction.rows(statement, rows=chosen)


def listed(transaction: Transaction, networks: Sequence[NetworkInfo], prefix: str = "") -> list[SavedPath]:
    """The networks' saved paths whose ids start with ``prefix``, the latest first."""
    revisions = {info.network: info.revision for info in networks}
    rows = transaction.rows("saved_list", networks=list(revisions), prefix=prefix)
    return [_restored(row["result"], len(row["intact"]), revisions) for row in rows]


def _restored(result: Row, intact_hops: int, revisions: dict[str, int]) -> SavedPath:
    nodes = result["nodes"]
    links = tuple(
        Link(nodes[hop], nodes[hop + 1], link["kind"], link["trust"], link["intimacy"], link["sign"], _opinion(link))
        for hop, link in enumerate(json.loads(result["links"]))
    )
    totals = {name: result[name] for name in ("trust", "intimacy", "role", "utility")}
    return SavedPath(
        path=TrustPath(links, tuple(result["roles"]), **totals, opinion=_opinion(result), saved_as=result["path_id"]),
        request=json.loads(result["request"]),
        saved_at=timestamp(result["saved_at"]),
        stale=result["revision"] != revisions[result["network"]] or intact_hops < len(links),
        answer_id=result.get("answer_id") or result["path_id"],
        **{name: result[name] for name in ("path_id", "network", "optimal", "rank", "revision")},
    )


def _opinion(values: Row) -> Opinion:
    return Opinion._make(values[name] for name in Opinion._fields)


def delete(transaction: Transaction, paths: Sequence[SavedPath]) -> None:
    names = sorted({path.network for path in paths})
    for network in names:
        transaction.rows("network_lock", network=network)
    transaction.rows("saved_delete", ids=[path.path_id for path in paths])
    for network in names:
        transaction.rows("former_delete", network=network)
