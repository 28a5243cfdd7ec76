"""Save paths, explanations and verdicts."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import UTC, datetime
from typing import TypeVar

from trustgraph.model.answer import Answer
from trustgraph.model.assessment import ASK, Assessment, Verdict
from trustgraph.model.explanation import Explanation
from trustgraph.model.inference import Inference
from trustgraph.model.network import Link
from trustgraph.model.path import TrustPath
from trustgraph.model.records import NetworkInfo
from trustgraph.store.catalog import find, locked
from trustgraph.store.connection import Row, Transaction

_CREATE = {"TRUST_PATH": "saved_create_hops", "INFERRED_TRUST": "saved_create_results"}
_ENDS = ("source", "target")
_ID_LENGTH = 12
SUMMARY_KEYS = ("source", "target", "method", "metric", "score", "full_score", "distrust_left_out", "cut_short")

Result = Answer | Assessment | Inference
Id = TypeVar("Id", str, str | None)


def save(transaction: Transaction, info: NetworkInfo, answers: Sequence[Answer]) -> list[Answer]:
    """Write the answers' paths, unless they are there already, and return the answers with the paths' ids."""

    def identified(answer: Answer, path: TrustPath) -> TrustPath:
        return replace(path, saved_as=_identity(answer, answer.request(), answer.optimal, path.links, path.roles))

    answers = [replace(answer, paths=[identified(answer, path) for path in answer.paths]) for answer in answers]
    paths = {path.saved_as: (answer, rank) for answer in answers for rank, path in enumerate(answer.paths, 1)}
    new, now = _unsaved(transaction, info, list(paths)), datetime.now(UTC)
    _create(transaction, info, [row for each in new for row in _path_rows(info, *paths[each], now)])
    return answers


def save_explanation(transaction: Transaction, info: NetworkInfo, explanation: Explanation) -> Explanation:
    """Like `save`. The result is that of the most trusted path, with the rest as its ``explanation``."""
    summary = {key: getattr(explanation, key) for key in SUMMARY_KEYS} | {"links": [c.row() for c in explanation.links]}
    request = explanation.request.options()
    path_id = _identity(explanation.full, request, summary)
    if _unsaved(transaction, info, [path_id]):
        # Times are no part of the id.
        summary["links"] = [each.row() | {"time": each.link.time} for each in explanation.links]
        ids = dict.fromkeys(("path_id", "answer_id"), path_id)
        shared = {**ids, "network": info.network, "algo": explanation.method, "rank": 1}
        links = [
            _hop_row(each.link, shared | {key: getattr(each, key) for key in ("hop", "score_without", "effect")})
            for each in explanation.links
        ]
        scores = {key: summary[key] for key in ("metric", "score", "full_score")}
        own = {"request": json.dumps(request), "optimal": False, "explanation": json.dumps(summary), **scores}
        result = _result_row(explanation.full, explanation.paths[0], shared | own, datetime.now(UTC))
        _create(transaction, info, [*links, result])
    return replace(explanation, saved_as=path_id)


def save_verdict(transaction: Transaction, info: NetworkInfo, assessment: Assessment) -> Assessment:
    """Like `save_explanation`, with the witnesses' paths. Without a witness there is nothing to save."""
    if assessment.path is None:
        return assessment
    request, kept = {"algo": ASK, **assessment.request.options()}, _kept_verdict(assessment)
    path_id = _identity(assessment, request, kept)
    if _unsaved(transaction, info, [path_id]):
        shared = {"path_id": path_id, "answer_id": path_id, "network": info.network, "algo": ASK, "rank": 1}
        ratings = {
            each.rating: {"side": each.side, "votes": each.votes, "weight": each.weight}
            for each in assessment.witnesses
        }
        links = [
            _hop_row(link, shared | {"hop": hop} | ratings.get(link, {})) for link, hop in assessment.links().items()
        ]
        own = {"request": json.dumps(request), "optimal": False, "assessment": json.dumps(kept)}
        result = _result_row(
            assessment, assessment.path, shared | own | assessment.judgement.to_dict(), datetime.now(UTC)
        )
        _create(transaction, info, [*links, result])
    return replace(assessment, saved_as=path_id)


def _kept_verdict(verdict: Verdict) -> Row:
    def kept(link: Link) -> Row:
        return {"source": link.source, "target": link.target, **link.values(), "time": link.time}

    return {
        "judgement": verdict.judgement._asdict(),
        "heard": verdict.heard._asdict(),
        "witnesses": [each._asdict() | {"links": list(map(kept, each.links))} for each in verdict.witnesses],
        "gateways": [each._asdict() for each in verdict.gateways],
        "warnings": [each.to_dict() for each in verdict.warnings],
        "scale": asdict(verdict.scale),
    }


def _identity(result: Result, *content: object) -> str:
    text = json.dumps([result.network, result.stats.revision, *content], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:_ID_LENGTH]


def _unsaved(transaction: Transaction, info: NetworkInfo, ids: list[Id]) -> list[Id]:
    """Lock the network, and say which of the ids are not in the database."""
    locked(transaction, info)
    present = set(transaction.row("saved_exists", ids=ids)["ids"])
    return [each for each in ids if each not in present]


def _path_rows(info: NetworkInfo, answer: Answer, rank: int, now: datetime) -> list[Row]:
    path = answer.paths[rank - 1]
    ids = {"path_id": path.saved_as, "answer_id": answer.paths[0].saved_as}
    shared = {**ids, "network": info.network, "algo": answer.algo, "rank": rank}
    hops = [
        _hop_row(link, {**shared, "hop": hop, **running})
        for hop, (link, running) in enumerate(zip(path.links, path.running(), strict=True), 1)
    ]
    own = {"request": json.dumps(answer.request()), "optimal": answer.optimal}
    return [*hops, _result_row(answer, path, shared | own, now)]


def _hop_row(link: Link, properties: Row) -> Row:
    properties = {**properties, **link.values(), "caption": _caption(link)}
    return {"type": "TRUST_PATH", "source": link.source, "target": link.target, "properties": properties}


def _result_row(of: Result, path: TrustPath, properties: Row, now: datetime) -> Row:
    nodes = path.nodes
    result = {
        **properties,
        **path.totals(),
        **path.opinion.to_dict(),
        "nodes": nodes,
        "roles": list(path.roles),
        # With its own copy of the links, a result can be shown whatever becomes of its hops.
        "links": json.dumps([link.values() | {"time": link.time} for link in path.links]),
        "revision": of.stats.revision,
        "saved_at": now,
    }
    return {"type": "INFERRED_TRUST", "source": nodes[0], "target": nodes[-1], "properties": result}


def _caption(link: Link) -> str:
    return f"{'distrust' if link.sign < 0 else link.kind} {link.trust:.2f}"


def _create(transaction: Transaction, info: NetworkInfo, rows: list[Row]) -> None:
    for row in rows:
        row["properties"]["topic"] = info.topic
    if rows:
        rows = with_ids(transaction, info, rows)
        for kind, statement in _CREATE.items():
            transaction.rows(statement, rows=[row for row in rows if row["type"] == kind])


def with_ids(transaction: Transaction, info: NetworkInfo, rows: list[Row]) -> list[Row]:
    """Turn the names of the rows' ends into element ids. Whoever has left the network is a FormerParticipant."""
    names = sorted({row[end] for row in rows for end in _ENDS}, key=str)
    ids = find(transaction, info, names)
    if gone := [name for name in names if name not in ids]:
        ids |= {row["name"]: row["id"] for row in transaction.rows("former_create", network=info.network, names=gone)}
    return [row | {end: ids[row[end]] for end in _ENDS} for row in rows]
