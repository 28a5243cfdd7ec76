"""Have gpg check a keyring quickly.

Importing a keyring is slow, and so is looking up each signature's issuer in a large one. So gpg first says where each
packet is. The keys are then handed to it in small batches, without the packets that cannot make a link, and beside a
keyring that has only that batch's issuers.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from trustgraph import progress
from trustgraph.errors import InputError, UnavailableError
from trustgraph.ingest.formats.openpgp.files import KeyFile, armoured_blocks
from trustgraph.ingest.formats.openpgp.gnupg import GnuPG, complaint

MAX_SIGNATURES = 10_000
"""On one key, by keys of the same keyring. In Debian's, no key has more than 600."""

_SIGNATURE, _SECRET_KEY, _KEY, _USER_ID, _SUBKEY, _PHOTO = 2, 5, 6, 13, 14, 17
_IGNORED_TAGS = (10, 12, 16, 21, 61)
"""Markers, padding, comments, and gpg's cached results of checks, which anyone could have written."""
_KEY_REVOCATION = 0x20
_CERTIFICATIONS = range(0x10, 0x14)
_PACKETS_A_BATCH = 100

_HEADER = re.compile(rb"# off=(\d+) ctb=\w+ tag=(\d+) hlen=(\d+) plen=(\d+)")
_KEY_ID = re.compile(rb"(?::signature packet: algo \d+, keyid|\tkeyid:) ([0-9A-F]{16})")
_CLASS = re.compile(rb"\tversion \d+, created \d+, md5len \d+, sigclass 0x(\w\w)")
# gpg does not check what a key has signed once that key has expired. At this time none has.
_TIMELESS = ("--faked-system-time", "86400!", "--ignore-time-conflict", "--ignore-valid-from")
_LIST = (
    *("--with-colons", "--fast-list-mode", "--allow-weak-key-signatures"),
    *("--import-options", "show-only,import-local-sigs,no-repair-keys"),
)


@dataclass(slots=True)
class Packet:
    tag: int
    data: bytes
    key_id: str = ""
    """Of a key; or of a signature's issuer, as the signature claims."""
    signature_class: int = 0


@dataclass
class Key:
    packets: list[Packet] = field(default_factory=list)
    """The key itself, and then its user IDs, each followed by its signatures."""

    @property
    def key_id(self) -> str:
        return self.packets[0].key_id

    def signatures(self) -> list[Packet]:
        return [each for each in self.packets if each.tag == _SIGNATURE]

    def as_issuer(self, *, whole: bool) -> bytes:
        """Its user IDs, or only the first, as it has signed them. gpg would not use a key that it knows is revoked."""
        parts, user_id = [self.packets[0].data], b""
        for packet in self.packets:
            if packet.tag == _USER_ID:
                user_id = packet.data
            elif packet.key_id == self.key_id and packet.signature_class in _CERTIFICATIONS:
                parts += [user_id, packet.data]
                if not whole:
                    break
        return b"".join(parts)


class Keyring(NamedTuple):
    keys: list[Key]
    unknown_issuers: int
    """How many certifications were left out because their issuer's key is not there."""


def read(gpg: GnuPG, files: list[KeyFile]) -> Keyring:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        by_file = list(pool.map(partial(_packets, gpg), files))
    keys, unknown = _keys(by_file), 0
    known = {key.key_id for key in keys}
    for key in keys:
        strange = [each.tag == _SIGNATURE and each.key_id not in known for each in key.packets]
        pairs = list(zip(key.packets, strange, strict=True))
        unknown += sum(is_strange and each.signature_class in _CERTIFICATIONS for each, is_strange in pairs)
        key.packets = [each for each, is_strange in pairs if not is_strange]
        if (count := len(key.signatures())) > MAX_SIGNATURES:
            raise InputError(
                f"Key {key.key_id} is flooded: it has {count:,} signatures that name keys of this keyring, and the "
                f"limit is {MAX_SIGNATURES:,}. Leave it out, or get a clean copy from its owner."
            )
    return Keyring(keys, unknown)


def list_keys(gpg: GnuPG, keyring: Keyring, *, check: bool) -> str:
    """gpg's listing of the keys with their signatures. It checks a key's signatures on itself in any case."""
    by_id = defaultdict[str, list[Key]](list)
    for key in keyring.keys:
        by_id[key.key_id].append(key)

    def listed(batch: list[Key], *, whole: bool = False) -> str:
        signatures = (each for key in batch for each in key.signatures())
        wanted = {each.key_id for each in signatures if check or each.signature_class == _KEY_REVOCATION}
        issuers = b"".join(key.as_issuer(whole=whole) for key_id in sorted(wanted) for key in by_id[key_id])
        keys = b"".join(each.data for key in batch for each in key.packets)
        with gpg.file(issuers) as issuers_file, gpg.file(keys) as keys_file:
            mode = "--with-sig-check" if check else "--with-sig-list"
            done = gpg.run("--keyring", issuers_file, *_TIMELESS, *_LIST, mode, "--import", keys_file)
        # gpg also fails for one bad signature, so only a crash is an error.
        if done.returncode not in (0, 1, 2):
            raise UnavailableError(f"gpg failed on the keys from {batch[0].key_id} on ({complaint(done)}).")
        if check and not whole and b"\nsig:?:" in done.stdout:
            # An issuer's first user ID may be invalid.
            return listed(batch, whole=True)
        return done.stdout.decode(errors="replace")

    batches, parts = list(_batches(keyring.keys)), []
    doing = f"{'Checking' if check else 'Listing'} the signatures on {len(keyring.keys):,} keys"
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        with progress.task(doing, len(batches), shown=len(batches) > 10) as advance:
            for part in pool.map(listed, batches):
                parts.append(part)
                advance(1)
    finally:
        pool.shutdown(cancel_futures=True)
    return "".join(parts)


def _packets(gpg: GnuPG, file: KeyFile) -> list[Packet]:
    data = file.data
    if file.form == "armoured":
        with gpg.file(armoured_blocks(file)) as path:
            data = gpg.output(file.name, "--output", "-", "--dearmor", path)
    elif file.form == "keybox":
        with gpg.file(data, ".kbx") as path:
            data = gpg.output(file.name, "--keyring", path, "--export-options", "export-local-sigs", "--export")
    packets, end = list[Packet](), 0
    with gpg.file(data) as path, closing(gpg.lines("--no-keyring", "--list-only", "--list-packets", path)) as lines:
        for line in lines:
            if header := _HEADER.match(line):
                start, tag, header_size, size = map(int, header.groups())
                if tag == _SECRET_KEY:
                    raise InputError(f"{file.name} holds a secret key, and is not read. Use `gpg --export`.")
                if start != end or tag not in (_SIGNATURE, _KEY, _USER_ID, _SUBKEY, _PHOTO, *_IGNORED_TAGS):
                    break
                end = start + header_size + size
                packets.append(Packet(tag, data[start:end]))
            elif packets and (found := _KEY_ID.match(line)):
                packets[-1].key_id = found[1].decode()
            elif packets and (found := _CLASS.match(line)):
                packets[-1].signature_class = int(found[1], 16)
    if end > len(data):
        raise InputError(f"{file.name} is cut short: it ends within a packet. Get it again.")
    if end < len(data):
        raise InputError(f"{file.name} is cut short or damaged: gpg finds no keys from byte {end:,} on. Get it again.")
    return packets


def _keys(by_file: Iterable[list[Packet]]) -> list[Key]:
    """Without subkeys and photos. A revocation certificate, which stands apart from its key, is put with it."""
    keys, revocations = list[Key](), defaultdict[str, list[Packet]](list)
    for packets in by_file:
        owner = None
        for packet in packets:
            if packet.tag == _KEY:
                keys.append(Key())
            if packet.tag in (_KEY, _USER_ID, _SUBKEY, _PHOTO):
                owner = packet.tag if keys else None
            if packet.signature_class == _KEY_REVOCATION and owner != _KEY:
                revocations[packet.key_id].append(packet)
            elif owner in (_KEY, _USER_ID) and packet.tag not in _IGNORED_TAGS:
                keys[-1].packets.append(packet)
    for key in keys:
        key.packets[1:1] = revocations[key.key_id]
    return keys


def _batches(keys: list[Key]) -> Iterator[list[Key]]:
    batch, size = list[Key](), 0
    for key in keys:
        batch.append(key)
        size += len(key.packets)
        if size >= _PACKETS_A_BATCH:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
