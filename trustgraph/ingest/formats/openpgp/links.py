"""Which certifications are links, and with what trust."""

import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from trustgraph.errors import InputError
from trustgraph.ingest.formats.openpgp.listing import BAD, GOOD, Key, Signature
from trustgraph.ingest.table import Table, text_cells
from trustgraph.model import derivations
from trustgraph.model.keys import addresses_in
from trustgraph.model.names import as_label
from trustgraph.model.skipped import in_words
from trustgraph.model.times import day

LEVELS = {0x10: 0.7, 0x11: 0.5, 0x12: 0.8, 0x13: 0.9}
"""The trust for each class of certification: checking not stated, none, casual and careful."""
FULL_AMOUNT = 120
"""Of a trust signature."""

_KEY_REVOCATION, _CERTIFICATION_REVOCATION = 0x20, 0x30
_SHA1 = "2"
_USER_ID_SHOWN = 120
"""How many characters. What we add to a label, and the key id after it, must not be pushed out of sight."""


class Rules(NamedTuple):
    at: float | None
    unchecked: bool
    no_sha1: bool


def table_of(keys: list[Key], origin: str, rules: Rules, **skipped: int) -> Table:
    """``skipped`` counts what was left out before the keys were listed."""
    web = _Web(keys, rules)
    web.skipped.update(skipped)
    best: dict[tuple[str, str], list[Signature]] = defaultdict(list)
    certified = defaultdict[str, set[str]](set)
    for key in keys:
        for issuer, user_id, certification in web.certifications(key):
            certified[key.fingerprint].add(user_id)
            best[issuer.fingerprint, key.fingerprint].append(certification)
    web.skipped["repeated_certification"] += sum(len(each) - 1 for each in best.values())
    if not best:
        counts = f" Skipped: {'; '.join(in_words(web.skipped))}." if web.skipped.total() else ""
        raise InputError(
            f"{origin} has no valid certification of one key by another.{counts} Note that key servers and "
            "export-minimal strip certifications, and that a listing needs gpg's option `--check-sigs`."
        )

    chosen = [max(each, key=lambda one: (trust_of(one), one.created)) for each in best.values()]
    expired = {key.fingerprint for key in web.keys if key.expires <= web.now}
    columns = {
        "source": text_cells(issuer for issuer, _ in best),
        "target": text_cells(target for _, target in best),
        "kind": text_cells("referral" if target in expired else "both" for _, target in best),
        "trust": np.array([trust_of(each) for each in chosen]),
        "time": np.array([each.created for each in chosen], np.float64),
    }
    table = Table(origin, columns, range(1, len(best) + 1), "certification", skipped=web.skipped)
    table.people = Table(origin, {"name": text_cells(key.fingerprint for key in web.keys)}, range(len(web.keys)))
    table.methods["trust"] = derivations.FROM_CERTIFICATION
    for key in web.keys:
        if user_ids := web.user_ids(key):
            table.labels[key.fingerprint] = _label(key, user_ids[0], certified[key.fingerprint], web.now)
            table.aliases[key.fingerprint] = [user_ids[0], *chain.from_iterable(map(addresses_in, user_ids))]
    table.notes.append("Every certification counts as a referral. GnuPG's own validity does not assume that.")
    if expired:
        table.notes.append(f"Expired keys, which can be on a path but not its target: {len(expired):,}.")
    if weak := sum(all(one.hash_algorithm == _SHA1 for one in each) for each in best.values()):
        table.notes.append(f"Links that rest on SHA-1 alone, which --no-sha1 leaves out: {weak:,}.")
    return table


def _label(key: Key, primary: str, certified: set[str], now: float) -> str:
    label = as_label(primary, _USER_ID_SHOWN)
    if certified and primary not in certified:
        label += " (certified only under another user ID)"
    if key.expires <= now:
        label += f" (expired {day(key.expires)})"
    return label


def trust_of(certification: Signature) -> float:
    if certification.trust_amount is None:
        return LEVELS[certification.kind]
    return 0.5 + 0.5 * min(certification.trust_amount / FULL_AMOUNT, 1)


class _Web:
    """The keys as they stand at one time. Whatever is left out is counted in `skipped`."""

    def __init__(self, keys: list[Key], rules: Rules) -> None:
        self._rules, self.skipped = rules, Counter[str]()
        self.now = time.time() if rules.at is None else rules.at
        self._by_id = defaultdict[str, list[Key]](list)
        for key in keys:
            self._by_id[key.key_id].append(key)
        self._revoked = {key.fingerprint for key in keys if self._is_revoked(key)}
        self.keys = [key for key in keys if key.fingerprint not in self._revoked and key.created <= self.now]
        self.skipped["revoked_key"] = len(self._revoked)
        self.skipped["later_key"] = len(keys) - len(self.keys) - len(self._revoked)

    def user_ids(self, key: Key) -> list[str]:
        """Those that their owner has not revoked."""
        return [each for each in key.user_ids if not self._is_withdrawn(key, each)]

    def certifications(self, key: Key) -> Iterator[tuple[Key, str, Signature]]:
        """The valid ones on a key, with issuer and user ID. Of an issuer's statements on one, the latest holds."""
        for user_id, signatures in key.user_ids.items():
            withdrawn = self._is_withdrawn(key, user_id)
            by_issuer = defaultdict[str, list[Signature]](list)
            for signature in signatures:
                if signature.issuer_id == key.key_id:
                    continue
                if signature.kind == _CERTIFICATION_REVOCATION and self._revokes(signature):
                    by_issuer[signature.issuer_id].append(signature)
                elif signature.kind in LEVELS:
                    if fault := self._fault(signature, key) or ("revoked_user_id" if withdrawn else None):
                        self.skipped[fault] += 1
                    else:
                        by_issuer[signature.issuer_id].append(signature)
            for issuer_id, own in by_issuer.items():
                latest = max(own, key=lambda each: (each.created, each.kind))
                count = sum(each.kind in LEVELS for each in own)
                if latest.kind == _CERTIFICATION_REVOCATION:
                    self.skipped["revoked_certification"] += count
                elif latest.expires <= self.now:
                    self.skipped["expired_certification"] += count
                else:
                    self.skipped["repeated_certification"] += count - 1
                    yield self._by_id[issuer_id][0], user_id, latest

    def _fault(self, certification: Signature, key: Key) -> str | None:
        issuers = self._by_id.get(certification.issuer_id, [])
        # gpg checks with the key of the claimed fingerprint, and so a key id alone would not prove who signed.
        if len(issuers) != 1 or certification.issuer_fingerprint not in ("", issuers[0].fingerprint):
            return "unknown_issuer"
        issuer = issuers[0]
        faults = {
            "bad_certification": certification.mark == BAD,
            "of_revoked_key": not self._revoked.isdisjoint((issuer.fingerprint, key.fingerprint)),
            "unchecked_certification": certification.mark != GOOD and not self._rules.unchecked,
            "later_certification": max(certification.created, issuer.created, key.created) > self.now,
            "expired_certification": certification.created >= issuer.expires,
            "sha1_certification": self._rules.no_sha1 and certification.hash_algorithm == _SHA1,
        }
        return next((fault for fault, applies in faults.items() if applies), None)

    def _revokes(self, revocation: Signature) -> bool:
        """In doubt, it does: when it is unchecked, or dated in the future."""
        claimed = [key.fingerprint for key in self._by_id.get(revocation.issuer_id, [])]
        genuine = revocation.mark != BAD and revocation.issuer_fingerprint in ("", *claimed)
        return genuine and (self._rules.at is None or revocation.created <= self._rules.at)

    def _is_revoked(self, key: Key) -> bool:
        return key.revoked and self._by_then([each for each in key.signatures if each.kind == _KEY_REVOCATION])

    def _is_withdrawn(self, key: Key, user_id: str) -> bool:
        own = (each for each in key.user_ids[user_id] if each.issuer_id == key.key_id)
        revocations = [each for each in own if each.kind == _CERTIFICATION_REVOCATION]
        # gpg marks all the user IDs of a revoked key.
        return user_id in key.revoked_user_ids and bool(revocations or not key.revoked) and self._by_then(revocations)

    def _by_then(self, revocations: list[Signature]) -> bool:
        """gpg says whether something is revoked, and the revocations say since when."""
        return self._rules.at is None or not revocations or min(each.created for each in revocations) <= self._rules.at
