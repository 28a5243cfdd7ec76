"""A ``TrustWrite`` node is created by the transaction that it stands for, so it tells whether that was committed."""

import json

from trustgraph.store.connection import Connection, Row, Transaction

_BATCH = 1_000


def first_time(transaction: Transaction, version: str, write: str) -> bool:
    """Leave a receipt, and say whether it is new. This waits for a transaction that is still committing the same."""
    return bool(transaction.row("receipt_claim", id=_id(version, write))["new"])


def add(transaction: Transaction, version: str, write: str, content: Row) -> None:
    transaction.rows("receipt_add", id=_id(version, write), content=json.dumps(content))


def find(transaction: Transaction, version: str, write: str) -> Row | None:
    rows = transaction.rows("receipt_find", id=_id(version, write))
    return json.loads(rows[0]["content"]) if rows else None


def delete(connection: Connection, version: str, starting: str = "") -> None:
    """Delete a version's receipts, or those whose names start in some way."""
    while connection.change("receipt_delete", prefix=_id(version, starting), limit=_BATCH)[0]["count"] == _BATCH:
        pass


def _id(version: str, write: str) -> str:
    return f"{version}/{write}"
