"""Signed Nostr events between made-up keys, for the benchmarks and the tests."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from typing import Any

from coincurve import PrivateKey


def _secret(person: object) -> PrivateKey:
    return PrivateKey(hashlib.sha256(str(person).encode()).digest())


@cache
def key_of(person: object) -> str:
    return _secret(person).public_key_xonly.format().hex()


def event(author: object, kind: int, tags: list[list[str]], content: str = "", time: int = 1_700_000_000) -> Any:
    signed = {"pubkey": key_of(author), "created_at": time, "kind": kind, "tags": tags, "content": content}
    digest = hashlib.sha256(json.dumps([0, *signed.values()], ensure_ascii=False, separators=(",", ":")).encode())
    return signed | {"id": digest.hexdigest(), "sig": _secret(author).sign_schnorr(digest.digest()).hex()}


def tags_for(people: Iterable[object]) -> list[list[str]]:
    return [["p", key_of(person)] for person in people]


def as_lines(events: Iterable[object]) -> str:
    return "".join(json.dumps(each) + "\n" for each in events)
