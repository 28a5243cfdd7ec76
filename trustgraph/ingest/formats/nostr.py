"""Nostr events (NIP-01): follows are trust, public mutes and reports are distrust. See docs/nostr.md."""

import hashlib
import io
import json
import re
import time
from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from trustgraph import progress
from trustgraph.errors import InputError, UnavailableError
from trustgraph.ingest.formats.text import codec_of
from trustgraph.ingest.sources.unpack import Content
from trustgraph.ingest.table import Table, text_cells
from trustgraph.model import derivations
from trustgraph.model.network import packed
from trustgraph.model.skipped import in_words

PROFILE, FOLLOWS, DELETION, REPORT, MUTES = 0, 3, 5, 1984, 10000
CLOCK_SKEW = 900
"""How many seconds ahead of this machine's clock an event may be dated."""

_KEY = re.compile(r"[0-9a-f]{64}")
_SIGNS_OF_EVENTS = (
    (r'"pubkey"\s*:\s*"[0-9a-f]{64}"', r'"kind"\s*:\s*\d', r'"tags"\s*:\s*\['),
    (r'"tags"\s*:\s*\[\s*\[', r'\[\s*"p"\s*,\s*"[0-9a-f]{64}"'),
)
"""The second is for a first event whose tags fill all that is looked at."""
_RARE_ESCAPE = re.compile(r"\\(?:u(00[01][0-9a-f])|.)")
_REPORT_TYPES = ("nudity", "malware", "profanity", "illegal", "spam", "impersonation", "other")
_SMALL_FILE = 4 << 20

Verify = Callable[[bytes, bytes, bytes], bool]


class Event(NamedTuple):
    id: str
    pubkey: str
    created_at: int
    kind: int
    tags: list[list[str]]
    content: str
    sig: str


class _Latest(NamedTuple):
    """What is kept of a replaceable event."""

    created_at: int
    id: str
    value: Any


def holds_events(head: bytes) -> bool:
    opening = head.decode(codec_of(head, None), errors="ignore")
    is_json = re.search(r"^\W*[\[{]", opening, re.MULTILINE)
    return bool(is_json) and any(all(re.search(sign, opening) for sign in signs) for signs in _SIGNS_OF_EVENTS)


def read_events(content: Content, at: float | None, *, unchecked: bool) -> Table:
    verify, web = None if unchecked else _verifier(), _Web()
    until = time.time() + CLOCK_SKEW if at is None else at
    size = content.stream.seek(0, io.SEEK_END)
    doing = f"{'Reading' if unchecked else 'Checking'} the events in {content.origin}"
    with progress.task(doing, size, shown=size > _SMALL_FILE) as advance:
        for value in _values(content, advance):
            event = _event(value)
            if event is None:
                web.skipped["malformed_event"] += 1
            elif event.kind not in (PROFILE, FOLLOWS, DELETION, REPORT, MUTES):
                web.skipped["other_event"] += 1
            elif verify and not _is_authentic(event, verify):
                web.skipped["bad_event"] += 1
            elif event.created_at > until:
                web.skipped["later_event"] += 1
            else:
                web.add(event)
    table = web.table(content.origin)
    table.methods[derivations.SIGNATURES] = derivations.UNCHECKED if unchecked else "checked by libsecp256k1"
    table.reading["format"] = "Nostr events"
    table.no_append = "A list replaces its author's earlier one, so load all the events, with --replace."
    return table


def _verifier() -> Verify:
    try:
        from coincurve import PublicKeyXOnly
    except ImportError:
        raise UnavailableError(
            "Checking Nostr events needs coincurve: pip install 'trustgraph-paths[nostr]'. If you have checked them "
            "already, pass --unchecked."
        ) from None
    return lambda key, signature, message: PublicKeyXOnly(key).verify(signature, message)


def _values(content: Content, advance: progress.Advance) -> Iterator[object]:
    """Whatever should be an event. One on each line is read as it comes; JSON that spans lines is read whole."""
    text = io.TextIOWrapper(content.stream, codec_of(content.head(), None), errors="replace")
    try:
        for line in text:
            advance(len(line))
            line = line.strip("\ufeff \t\r\n")
            if line in ("{", "["):
                yield from _spanning(line + text.read())
            elif line:
                try:
                    yield from _unwrapped(json.loads(line))
                except (ValueError, RecursionError):
                    yield None
    finally:
        text.detach()


def _spanning(text: str) -> Iterator[object]:
    decoder, opening, end = json.JSONDecoder(), re.compile(r"^[\[{]", re.MULTILINE), 0
    while start := opening.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError):
            value, end = None, start.end()
        yield from _unwrapped(value)


def _unwrapped(value: object) -> list[object]:
    """An event, a list of them, or a relay's message, of which only EVENT has one."""
    if not isinstance(value, list):
        return [value]
    if value and isinstance(value[0], str):
        return value[-1:] if value[0] == "EVENT" else []
    return value


def _event(value: object) -> Event | None:
    if not isinstance(value, dict):
        return None
    event = Event._make(value.get(name, "" if name in ("id", "sig", "content") else None) for name in Event._fields)
    well_formed = (
        [type(each) for each in event] == [str, str, int, int, list, str, str]
        and _KEY.fullmatch(event.pubkey)
        and all(type(tag) is list and all(type(each) is str for each in tag) for tag in event.tags)
    )
    return event if well_formed else None


def _is_authentic(event: Event, verify: Verify) -> bool:
    """NIP-01 leaves rare control characters unescaped in what is hashed, and most clients escape them."""
    usual = json.dumps([0, *event[1:6]], ensure_ascii=False, separators=(",", ":"))
    if _digest(usual) != event.id:
        strict = _RARE_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)) if escape[1] else escape[0], usual)
        if _digest(strict) != event.id:
            return False
    try:
        return verify(*map(bytes.fromhex, (event.pubkey, event.sig, event.id)))
    except ValueError:
        return False


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()


class _Web:
    """What the events say, with each key held once and as a number."""

    def __init__(self) -> None:
        self.skipped = Counter[str]()
        self._numbers: dict[str, int] = {}
        self._latest: dict[tuple[int, int], _Latest] = {}
        self._reports: dict[tuple[int, str], array[int]] = {}
        self._deleted: set[tuple[int, str]] = set()

    def add(self, event: Event) -> None:
        author = self._number(event.pubkey)
        if event.kind == DELETION:
            self._deleted.update((author, tag[1]) for tag in event.tags if tag[:1] == ["e"] and tag[1:])
        elif event.kind == REPORT:
            # A report may also name the one who was impersonated, in a tag without a type.
            named = [tag for tag in event.tags if tag[:1] == ["p"]]
            reported = [tag for tag in named if tag[2:] and tag[2] in _REPORT_TYPES] or named[:1]
            self._reports[author, event.id or str(len(self._reports))] = self._named(reported)
        else:
            old = self._latest.get((author, event.kind))
            self.skipped["replaced_event"] += old is not None
            # Of two with the same time, the lower id holds.
            if old is None or (-event.created_at, event.id) < (-old.created_at, old.id):
                value = _profile_names(event.content) if event.kind == PROFILE else self._named(event.tags)
                self._latest[author, event.kind] = _Latest(event.created_at, event.id, value)

    def table(self, origin: str) -> Table:
        def lists(kind: int) -> list[tuple[int, Any]]:
            return [(author, each.value) for (author, own), each in self._latest.items() if own == kind]

        reports = [(key[0], named) for key, named in self._reports.items() if key not in self._deleted]
        self.skipped["deleted_report"] = len(self._reports) - len(reports)
        follows, distrust = _pairs(lists(FOLLOWS)), _pairs(lists(MUTES) + reports)
        trust = np.setdiff1d(follows, distrust, assume_unique=True)
        self.skipped["outweighed_follow"] = len(follows) - len(trust)
        if not len(pairs := np.concatenate([trust, distrust])):
            advice = " If the events have no signatures, pass --unchecked." if self.skipped["bad_event"] else ""
            advice += " The file may be cut short." if self.skipped["malformed_event"] else ""
            raise InputError(
                f"{origin} has no valid follow list (kind 3), mute list or report that names anyone. "
                f"Skipped: {'; '.join(in_words(self.skipped)) or 'nothing'}.{advice}"
            )
        keys = list(self._numbers)
        names = text_cells(keys)
        columns = {"source": names.take(pairs >> 32), "target": names.take(pairs & 0xFFFFFFFF)}
        columns["sign"] = text_cells(["1", "-1"]).take(pa.array(np.repeat([0, 1], [len(trust), len(distrust)])))
        table = Table(origin, columns, range(1, len(pairs) + 1), "link", skipped=self.skipped)
        table.notes.append("A follow is a positive link. A public mute or a report is a negative one.")
        for author, called in lists(PROFILE):
            if called:
                table.labels[keys[author]], table.aliases[keys[author]] = called[0], called[1:]
        return table

    def _number(self, key: str) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _named(self, tags: list[list[str]]) -> "array[int]":
        given = [tag[1].lower() for tag in tags if tag[1:] and tag[0] == "p"]
        valid = array("i", map(self._number, filter(_KEY.fullmatch, given)))
        self.skipped["bad_tag"] += len(given) - len(valid)
        return valid


def _pairs(lists: list[tuple[int, "array[int]"]]) -> Any:
    """Packed, and each once."""
    authors = np.repeat([author for author, _ in lists], [len(named) for _, named in lists])
    return np.unique(packed(authors, np.frombuffer(b"".join(named for _, named in lists), np.intc)))


def _profile_names(content: str) -> list[str]:
    try:
        profile = json.loads(content)
    except (ValueError, RecursionError):
        return []
    given = [profile.get(key) for key in ("display_name", "name")] if isinstance(profile, dict) else []
    return [each[:1000] for each in given if isinstance(each, str) and each.strip()]
