"""List what was saved."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from trustgraph.chunks import chunks_of
from trustgraph.model.assessment import Gateway, Judgement, Verdict, Witness
from trustgraph.model.caveats import Caveat
from trustgraph.model.explanation import Contribution, ExplanationSummary
from trustgraph.model.network import Link, Ratings
from trustgraph.model.opinion import Opinion
from trustgraph.model.options import whole_number
from trustgraph.model.path import TrustPath
from trustgraph.model.records import SavedPath
from trustgraph.model.scale import Scale
from trustgraph.store import catalog
from trustgraph.store.catalog import timestamp
from trustgraph.store.connection import Connection, Row, Transaction
from trustgraph.store.errors import ReadOnlyError
from trustgraph.store.saved.write import SUMMARY_KEYS

T = TypeVar("T")

_ALL = 10**9
_PATHS_A_TRANSACTION = 500


def listed(
    connection: Connection, networks: Sequence[str], prefix: str = "", *, limit: int | None = None, offset: int = 0
) -> list[SavedPath]:
    """The networks' saved paths whose ids start with ``prefix``, the latest first."""
    whole_number("offset", offset, 0, _ALL)
    page = None if limit is None else {"limit": whole_number("limit", limit, 0, _ALL), "offset": offset}

    def ordered_ids(transaction: Transaction) -> list[str]:
        if page:
            return [row["id"] for row in transaction.rows("saved_page", networks=networks, prefix=prefix, **page)]
        # To sort them all, Neo4j would hold them all in its heap.
        rows = transaction.rows("saved_ids", networks=networks, prefix=prefix)
        rows.sort(key=lambda row: (-row["seconds"], -row["nanosecond"], row["rank"], row["id"]))
        return [row["id"] for row in rows[offset:]]

    def details(ids: list[str], transaction: Transaction) -> list[SavedPath]:
        revisions = {info.network: info.revision for info in catalog.networks(transaction)}
        rows = {row["result"]["path_id"]: row for row in transaction.rows("saved_list", ids=ids, networks=[*revisions])}
        return [_restored(rows[each]["result"], len(rows[each]["intact"]), revisions) for each in ids if each in rows]

    batches = chunks_of(_undisturbed(connection, networks, ordered_ids), _PATHS_A_TRANSACTION)
    return [path for ids in batches for path in _undisturbed(connection, networks, partial(details, ids))]


def _undisturbed(connection: Connection, networks: Sequence[str], work: Callable[[Transaction], T]) -> T:
    """Read under the networks' locks, so that no path is met while it is saved, moved or deleted."""

    def locked(transaction: Transaction) -> T:
        for network in sorted(networks):
            transaction.rows("network_lock", network=network)
        return work(transaction)

    try:
        return connection.read_latest(locked)
    except ReadOnlyError:
        return connection.read(work)


def _restored(result: Row, intact_hops: int, revisions: dict[str, int]) -> SavedPath:
    nodes = result["nodes"]
    links = tuple(_link(nodes[hop], nodes[hop + 1], values) for hop, values in enumerate(json.loads(result["links"])))
    summary = _summary(json.loads(result["explanation"])) if "explanation" in result else None
    verdict = _verdict(nodes[0], nodes[-1], json.loads(result["assessment"])) if "assessment" in result else None
    hops = len(summary.links if summary else verdict.links() if verdict else links)
    totals = {name: result[name] for name in ("trust", "intimacy", "role", "utility")}
    return SavedPath(
        path=TrustPath(links, tuple(result["roles"]), **totals, opinion=_opinion(result), saved_as=result["path_id"]),
        request=json.loads(result["request"]),
        saved_at=timestamp(result["saved_at"]),
        stale=result["revision"] != revisions[result["network"]] or intact_hops < hops,
        explanation=summary,
        verdict=verdict,
        answer_id=result.get("answer_id") or result["path_id"],
        **{name: result[name] for name in ("path_id", "network", "optimal", "rank", "revision")},
    )


def _summary(saved: Row) -> ExplanationSummary:
    links = [
        Contribution(_link(row["source"], row["target"], row), row["hop"], row["score_without"], row["effect"])
        for row in saved["links"]
    ]
    return ExplanationSummary(links=links, **{key: saved[key] for key in SUMMARY_KEYS})


def _link(source: str, target: str, values: Row) -> Link:
    stated = values["kind"], values["trust"], values["intimacy"], values["sign"]
    return Link(source, target, *stated, _opinion(values), values.get("time"))


def _opinion(values: Row) -> Opinion:
    return Opinion._make(values[name] for name in Opinion._fields)


def _verdict(source: str, target: str, kept: Row) -> Verdict:
    def witness(row: Row) -> Witness:
        links = tuple(_link(each["source"], each["target"], each) for each in row["links"])
        return Witness(row["side"], row["votes"], row["weight"], links)

    return Verdict(
        source=source,
        target=target,
        judgement=Judgement(**kept["judgement"]),
        heard=Ratings(**kept["heard"]),
        witnesses=list(map(witness, kept["witnesses"])),
        gateways=[Gateway(**each) for each in kept["gateways"]],
        warnings=[Caveat(each["kind"], each["text"], tuple(each["names"])) for each in kept["warnings"]],
        scale=Scale(**kept["scale"]),
    )
