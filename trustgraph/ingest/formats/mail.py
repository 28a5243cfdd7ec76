"""Who wrote to whom, from a tree of messages or of mbox files, an archive of one, or a single mbox."""

import hashlib
import io
import os
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from datetime import UTC
from email.parser import HeaderParser
from email.utils import parsedate_to_datetime
from itertools import islice
from pathlib import Path

import numpy as np

from trustgraph import progress
from trustgraph.errors import InputError
from trustgraph.ingest.sources.unpack import HEAD, Input
from trustgraph.ingest.table import Table, text_cells

MAX_MAIL_BYTES = 100 << 30
"""Mail is read as a stream, so its limit is not that of memory."""

_KEPT = 1 << 20
"""How much of a message is looked at. The rest is attachments."""
_FILES_SEARCHED = 20
_FIELD = re.compile(rb"[!-9;-~]+[ \t]*:")
_MAIL = re.compile(
    rb"(?:\xef\xbb\xbf)?\s*(From [^\n]*\n)?(?:[!-9;-~]+:[^\n]*\n(?:[ \t][^\n]*\n)*+)*?from:", re.IGNORECASE
)
_ENVELOPE = re.compile(rb"From (\S*\s*$|.*\d:\d\d.*\d{4})")
"""A sender and a time, and not a sentence."""
_BLANK_LINE = re.compile(rb"\r?\n\r?\n")
_DISPLAYED = re.compile(r'"(?:[^"\\]|\\.)*+"(?!@)|\([^()]*+\)')
_ADDRESS = re.compile(r'(?:"[^"]*+"|[^\s<>,;:"@]++)@[^\s<>,;:"@]++')


def is_mail(head: bytes) -> bool:
    return bool(_MAIL.match(head))


def holds_mail(file: Input) -> bool:
    with closing(file.entries(MAX_MAIL_BYTES)) as entries:  # type: ignore[type-var]
        for entry in islice(entries, _FILES_SEARCHED):
            head = entry.peek(HEAD)
            if is_mail(head) or len(head) >= HEAD:
                # To look past a large file would mean to unpack it.
                return is_mail(head)
    return False


def is_maildir(folder: Path) -> bool:
    """Whether the first file in or under a folder is mail."""
    return is_mail(next((entry.peek(HEAD) for entry in _entries(folder)), b""))


def read_mail(source: Path | Input) -> Table:
    """A row for each recipient of each distinct message."""
    origin = source.resolve().name if isinstance(source, Path) else source.origin
    post = _MessageCounts()
    with progress.task(f"Reading the mail in {origin}") as advance:
        for entry in _entries(source):
            if not (opening := _MAIL.match(entry.peek(HEAD))):
                post.skipped["not_a_message"] += 1
                continue
            for message in _mbox(entry) if opening[1] else [entry.read(_KEPT)]:
                post.add(message)
                advance(1)
    if not post.senders and post.skipped["no_sender"]:
        raise InputError(
            f"No message in {origin} has a usable sender or recipient. A list's public archive often hides the "
            "addresses and leaves out the recipients; use a mailbox that has them."
        )
    if not post.senders:
        raise InputError(f"{origin} holds no mail and no OpenPGP keys. Name a links file in it.")
    return post.table(origin)


def _entries(source: Path | Input) -> Iterator[io.BufferedReader]:
    if isinstance(source, Input):
        yield from source.entries(MAX_MAIL_BYTES)
        return

    def refuse(error: OSError) -> None:
        raise InputError(f"Cannot read {error.filename}: {error.strerror}.")

    for folder, folders, names in os.walk(source, onerror=refuse):
        folders.sort()
        for path in (Path(folder, name) for name in sorted(names)):
            if path.is_file():
                with Input(path) as file:
                    yield from file.entries(MAX_MAIL_BYTES)


def _mbox(stream: io.BufferedReader) -> Iterator[bytes]:
    """A line that starts with "From " begins a message only if a header follows: not every program escapes the rest."""
    lines, size, last = list[bytes](), 0, b""
    while line := stream.readline(_KEPT):
        if last.startswith(b"From ") and _FIELD.match(line) and (not size or _ENVELOPE.match(last)):
            yield from ([b"".join(lines)] if size else [])
            lines, size = [], 0
        elif size < _KEPT and (size or last.strip()):
            lines.append(last)
            size += len(last)
        last = line.removeprefix(b"\xef\xbb\xbf")
    yield b"".join([*lines, last])


def _addresses(values: list[str]) -> list[str]:
    """email.utils gives up a whole header for one odd address, and real mail is full of them."""
    found = []
    for part in re.split("[,;]", _DISPLAYED.sub(" ", ",".join(values))):
        # A display name may itself look like an address.
        bracketed = " ".join(re.findall(r"<([^<>]*)>", part))
        found += _ADDRESS.findall(bracketed) or _ADDRESS.findall(part)
    return [(each[1:-1] if each[0] == each[-1] == "'" else each).lower() for each in found]


def _date(header: str) -> str:
    """In ISO 8601; or as it is, if it is not as mail's standard has it."""
    with suppress(ValueError, OverflowError):
        sent = parsedate_to_datetime(header)
        return sent.replace(tzinfo=sent.tzinfo or UTC).isoformat()
    return header[:100]


class _MessageCounts:
    """The messages so far. Two copies are one message if they have one Message-ID, or else the same content."""

    def __init__(self) -> None:
        self.skipped = Counter[str]()
        self.senders = array("i")
        """For each distinct message."""
        self._dates: list[str] = []
        self._deliveries = array("q")
        self._people: dict[str, int] = {}
        self._seen: dict[bytes, int] = {}
        self._copies = 0

    def add(self, message: bytes) -> None:
        head, *body = _BLANK_LINE.split(message.removeprefix(b"\xef\xbb\xbf").lstrip(), 1)
        header = HeaderParser().parsestr(head.decode(errors="replace"))
        senders, shown, blind = (
            _addresses([each for key in keys for each in header.get_all(key, [])])
            for keys in (["From"], ["To", "Cc"], ["Bcc"])
        )
        self._copies += 1
        if not senders:
            self.skipped["no_sender"] += 1
            return
        # In Enron's corpus every copy has an id of its own.
        content = [header.get("Date", ""), header.get("Subject", ""), *sorted(set(shown))]
        identities = [_digest(senders[0], *content, body=b"".join(body))]
        identities += [
            _digest(senders[0], identity) for identity in header.get_all("Message-ID", [])[:1] if identity.strip()
        ]
        number = next((self._seen[each] for each in identities if each in self._seen), len(self.senders))
        self._seen |= dict.fromkeys(identities, number)
        if number == len(self.senders):
            self.senders.append(self._number(senders[0]))
            self._dates.append(_date(str(header.get("Date", ""))))
        else:
            self.skipped["repeated_message"] += 1
        # Only the sender's copy has the Bcc, so every copy's recipients count.
        self._deliveries.extend(number << 32 | self._number(each) for each in {*shown, *blind})

    def _number(self, address: str) -> int:
        return self._people.setdefault(address, len(self._people))

    def table(self, origin: str) -> Table:
        deliveries, senders = np.unique(np.asarray(self._deliveries, np.int64)), np.asarray(self.senders)
        if not len(deliveries):
            raise InputError(f"No message in {origin} has a recipient.")
        messages, people = deliveries >> 32, text_cells(self._people)
        self.skipped["no_recipient"] = len(senders) - len(np.unique(messages))
        ends = {"source": people.take(senders[messages]), "target": people.take(deliveries & 0xFFFFFFFF)}
        values = {"count": np.ones(len(messages)), "time": text_cells(self._dates).take(messages)}
        table = Table(origin, ends | values, messages + 1, "message", skipped=self.skipped)
        table.reading = {
            "format": "mail",
            "columns": "source: From; target: To, Cc and Bcc; count: messages; time: Date",
        }
        table.declared = set(self._people)
        table.notes.append(
            f"Messages: {self._copies:,}; distinct: {len(senders):,}; senders: {len(np.unique(senders)):,}."
        )
        return table


def _digest(*fields: str, body: bytes = b"") -> bytes:
    """Without white space, which folding and line ends change."""
    text = "\0".join("".join(field.split()) for field in fields).encode() + b"\0" + b"".join(body.split())
    return hashlib.blake2b(text, digest_size=12).digest()
