"""Participants' display labels. No answer depends on them, so writing them makes no new revision."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from trustgraph.chunks import chunks_of
from trustgraph.model.names import with_label
from trustgraph.model.records import NetworkInfo
from trustgraph.store import catalog
from trustgraph.store.connection import Connection, Transaction

_BATCH = 5_000
_THEIRS = (
    "Warning: the labels were not stored, because participants already have a property `label` or `aliases` of your "
    "own. Rename that property, and repeat this."
)


def read(transaction: Transaction, info: NetworkInfo, names: Collection[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for batch in chunks_of(names, catalog.PARTICIPANTS_A_STATEMENT):
        found |= catalog.labels_in(transaction.row("labels_get", names=batch, **catalog.scope(info)))
    catalog.confirm(transaction, info)
    return found


def write(
    connection: Connection, info: NetworkInfo, labels: Mapping[str, str | None], aliases: Mapping[str, Sequence[str]]
) -> NetworkInfo:
    """Set some participants' labels and aliases; None removes a label. The result has a note on what was done.

    This takes several transactions. After an interruption it is safe to repeat.
    """

    def claim(transaction: Transaction) -> bool:
        """From here on, the property is ours."""
        if not catalog.locked(transaction, info).labelled:
            if transaction.row("labels_exist", **catalog.scope(info))["exist"]:
                return False
            catalog.updated(transaction, info, {"labelled": True})
        return True

    def set_batch(batch: list[tuple[str, str | None]]) -> list[list[str]]:
        def work(transaction: Transaction) -> list[list[str]]:
            catalog.locked(transaction, info)
            rows = [[name, label, aliases.get(name)] for name, label in batch]
            return list(transaction.row("labels_set", rows=rows, **catalog.scope(info))["changed"])

        return connection.write(work)

    if not (labels and (info.labelled or any(labels.values()))):
        return info
    if not connection.write(claim):
        return _noted(info, _THEIRS)
    changed = [each for batch in chunks_of(labels.items(), _BATCH) for each in set_batch(batch)]
    if not changed:
        return replace(info, labelled=True)
    outcome = "labels_changed" if info.outcome == "unchanged" else info.outcome
    note = f"Labels that were changed: {len(changed):,}."
    if replaced := [
        f"{with_label(name, old)} is now {new}" for name, old, new in changed if old and new and old != new
    ]:
        note += f" Warning: {len(replaced):,} of them replaced another label. {'; '.join(replaced[:3])}."
    return _noted(replace(info, labelled=True, outcome=outcome), note)


def _noted(info: NetworkInfo, note: str) -> NetworkInfo:
    return replace(info, provenance=replace(info.provenance, notes=[*info.provenance.notes, note]))
