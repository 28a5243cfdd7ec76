"""Which files hold keys: a file itself, or those in a folder or an archive."""

import io
import os
import re
from collections.abc import Generator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple

from trustgraph.errors import InputError
from trustgraph.ingest.formats import mail
from trustgraph.ingest.formats.text import codec_of
from trustgraph.ingest.sources.unpack import HEAD, MAX_BYTES, Input, SizeLimit

Form = Literal["binary", "keybox", "armoured", "listing"]

_BINARY = re.compile(
    rb"([\x94\x98].|[\x95\x99]..|[\x96\x9a]....|[\xc5\xc6]([\0-\xbf]|[\xc0-\xdf].|\xff....))[\x02-\x06]", re.DOTALL
)
"""The header of a key packet, and its version."""
_BEGIN = re.compile(r"^[ \t]*-----BEGIN PGP (PUBLIC|PRIVATE) KEY BLOCK-----", re.MULTILINE)
_LISTING = re.compile(r"^pub:[a-z-]?:\d+:\d+:[0-9A-F]{16}:", re.MULTILINE)
_FILES_SEARCHED = 5000


class KeyFile(NamedTuple):
    name: str
    form: Form
    data: bytes


def holds_keys(source: Path | Input) -> bool:
    """Whether keys come before any mail. To look past a large file in an archive would mean to unpack it."""
    with closing(_entries(source)) as entries:
        for _, entry in islice(entries, _FILES_SEARCHED):
            head = entry.peek(HEAD)
            if mail.is_mail(head):
                break
            if _form(head):
                return True
            if isinstance(source, Input) and len(head) >= HEAD:
                break
    return False


def key_files(source: Path | Input) -> list[KeyFile]:
    """Listings count only where there are no keys."""
    found, limit = [], SizeLimit("The folder", MAX_BYTES)
    for name, entry in _entries(source):
        if form := _form(entry.peek(HEAD)):
            found.append(KeyFile(name, form, entry.read()))
            limit.spend(len(found[-1].data))
    return [each for each in found if each.form != "listing"] or found


def listing_text(listings: list[KeyFile]) -> str:
    return "\n".join(_text(each.data) for each in listings)


def armoured_blocks(file: KeyFile) -> bytes:
    """Without the text between the blocks, and the indentation that a web page gives them."""
    text = _text(file.data)
    blocks = []
    for start in _BEGIN.finditer(text):
        end = text.find("-----", start.end())
        while end >= 0 and not text.startswith(("-----END PGP ", "-----BEGIN PGP "), end):
            end = text.find("-----", end + 1)
        if end < 0 or not text.startswith("-----END PGP ", end):
            raise InputError(f"{file.name} is cut short: a key block has no END line. Get it again.")
        blocks += [
            *map(str.strip, text[start.start() : end].rstrip().splitlines()),
            f"-----END PGP {start[1]} KEY BLOCK-----",
        ]
    return "\n".join([*blocks, ""]).encode()


def _form(head: bytes) -> Form | None:
    if _BINARY.match(head) and b"\0" in head and not head[1::2].count(0) > len(head) // 4:
        return "binary"
    if head[8:12] == b"KBXf":
        return "keybox"
    text = _text(head)
    return "armoured" if _BEGIN.search(text) else "listing" if _LISTING.search(text) else None


def _text(data: bytes) -> str:
    """A user ID should be UTF-8, but can be any bytes."""
    return data.decode(codec_of(data[:HEAD], None), errors="replace").removeprefix("\ufeff")


def _entries(source: Path | Input) -> Generator[tuple[str, io.BufferedReader]]:
    if isinstance(source, Input):
        yield from ((source.origin, entry) for entry in source.entries(MAX_BYTES))
        return
    for folder, folders, names in os.walk(source):
        folders[:] = sorted(name for name in folders if name != ".git")
        for path in (Path(folder, name) for name in sorted(names)):
            if path.is_file():
                with Input(path) as file:
                    yield from _entries(file)
