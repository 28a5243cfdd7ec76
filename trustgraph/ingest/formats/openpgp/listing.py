"""Read what ``gpg --with-colons`` lists. The format is described in GnuPG's doc/DETAILS."""

import math
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from trustgraph.errors import InputError

GOOD, BAD = "!", "-"

_FIELDS = 17
_ESCAPE = re.compile(r"\\x([0-7][0-9a-fA-F])")


class Signature(NamedTuple):
    mark: str
    """`GOOD` or `BAD`; anything else if it was not checked."""
    issuer_id: str
    issuer_fingerprint: str
    """As the signature claims it, if it does."""
    created: float
    expires: float
    kind: int
    """Its class, such as 0x13."""
    trust_amount: int | None
    """Of a trust signature that is not limited to a domain."""
    hash_algorithm: str


@dataclass
class Key:
    key_id: str
    created: float
    expires: float
    revoked: bool
    fingerprint: str = ""
    signatures: list[Signature] = field(default_factory=list)
    """Those on the key itself."""
    user_ids: dict[str, list[Signature]] = field(default_factory=dict)
    """The primary one comes first."""
    revoked_user_ids: set[str] = field(default_factory=set)


def parse(text: str, origin: str) -> list[Key]:
    """A key that is listed several times is joined into one."""
    if re.fullmatch(r"(pub|fpr|uid|sig|rev|sub)(:.*[^:\s])?", text.rpartition("\n")[2]):
        raise InputError(f"{origin} is cut short: its last line is not whole. List the keys again.")
    keys: list[Key] = []
    signatures: list[Signature] = []
    for number, line in enumerate(text.split("\n"), 1):
        record, mark, _, _, key_id, created, expires, trust, domain, name, kind, _, issuer, _, _, digest, _ = (
            line.strip().split(":") + [""] * _FIELDS
        )[:_FIELDS]
        try:
            if record == "pub":
                keys.append(Key(key_id, int(created), _end(expires), mark == "r"))
                signatures = keys[-1].signatures
            elif record == "fpr" and keys and not keys[-1].fingerprint:
                keys[-1].fingerprint = name
            elif record == "uid" and keys:
                user_id = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), name)
                signatures = keys[-1].user_ids.setdefault(user_id, [])
                if mark == "r":
                    keys[-1].revoked_user_ids.add(user_id)
            elif record in ("sub", "uat"):
                signatures = []
            elif record in ("sig", "rev"):
                depth, amount = map(int, trust.split() or (0, 0))
                unlimited = amount if depth and not domain else None
                signatures.append(
                    Signature(mark, key_id, issuer, int(created), _end(expires), int(kind[:2], 16), unlimited, digest)
                )
        except ValueError:
            raise InputError(f"{origin}, line {number}: this is not as GnuPG 2 lists a {record} record.") from None
    if nameless := next((key for key in keys if not re.fullmatch(r"[0-9A-F]{32,64}", key.fingerprint)), None):
        raise InputError(f"{origin} has no fingerprint for key {nameless.key_id}. List it with `--with-fingerprint`.")
    joined: dict[str, Key] = {}
    for key in sorted(keys, key=_last_change, reverse=True):
        _join(joined.setdefault(key.fingerprint, key), key)
    return list(joined.values())


def has_checks(keys: list[Key]) -> bool:
    return any(each.mark == GOOD for key in keys for signatures in key.user_ids.values() for each in signatures)


def _end(expires: str) -> float:
    return int(expires) if expires else math.inf


def _last_change(key: Key) -> float:
    signatures = (each for own in (key.signatures, *key.user_ids.values()) for each in own)
    return max((each.created for each in signatures if each.issuer_id == key.key_id and each.mark == GOOD), default=0)


def _join(latest: Key, other: Key) -> None:
    if other is not latest:
        latest.revoked |= other.revoked
        latest.signatures += other.signatures
        latest.revoked_user_ids |= other.revoked_user_ids - (latest.user_ids.keys() - latest.revoked_user_ids)
        for user_id, signatures in other.user_ids.items():
            latest.user_ids[user_id] = list(dict.fromkeys([*latest.user_ids.get(user_id, ()), *signatures]))
