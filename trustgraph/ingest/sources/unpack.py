"""The one place that opens input. It unpacks a file by what it holds, whatever it is called, and within limits.

Nothing is ever extracted under its own name: what must be kept goes to a nameless temporary file.
"""

import bz2
import gzip
import io
import lzma
import os
import re
import shutil
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple, Self

from trustgraph.errors import InputError
from trustgraph.model.reading import FilePath

MAX_BYTES = 2 << 30
"""The most that a file may hold, unpacked."""
MAX_RATIO = 300
"""How many times its own size a large file may unpack to. Real tables reach about 20."""
HEAD = 1 << 16
"""How much of a file tells its format."""

_ANY_RATIO_UP_TO = 128 << 20
_IN_MEMORY_UP_TO = 32 << 20
_MAX_LAYERS = 3
_PACKED_SUFFIXES = (".gz", ".bz2", ".xz", ".zst", ".zip", ".tar", ".tgz")
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile, RuntimeError)
_ASIDE = re.compile(r"\.|(readme|licen[cs]e|copying|meta|ent)(\.|$)", re.IGNORECASE)
"""Files that come with the data in an archive."""


def _zstandard(stream: IO[bytes]) -> Any:
    import pyarrow as pa

    return pa.CompressedInputStream(stream, "zstd")


_COMPRESSIONS: dict[str, tuple[bytes, Callable[[Any], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d(1AY&SY|\x17rE8P\x90)", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
    "zstd": (rb"\x28\xb5\x2f\xfd", _zstandard),
}


class SizeLimit:
    """How much may still be unpacked from one file."""

    def __init__(self, origin: str, most: int, file: IO[bytes] | None = None) -> None:
        """What is unpacked is set against how far the packed ``file`` has been read."""
        self.origin, self._most, self._file = origin, most, file
        self._spent, self._packed = 0, 0 if file else most

    def spend(self, size: int) -> None:
        self._spent += size
        self._packed = max(self._packed, self._file.tell() if self._file else 0)
        if self._spent > self._most:
            raise InputError(f"{self.origin} holds more than {self._most / (1 << 30):g} GiB, the limit for one file.")
        if self._spent > max(_ANY_RATIO_UP_TO, MAX_RATIO * self._packed):
            raise InputError(
                f"{self.origin} unpacks to over {MAX_RATIO} times its size, which is the limit. If it is sound, unpack "
                "it yourself, or save it as CSV."
            )


class Content(NamedTuple):
    """One file, unpacked, and at its start."""

    stream: IO[bytes]
    origin: str
    packing: list[str]
    size_limit: SizeLimit
    """For the formats that are packed within."""

    def head(self) -> bytes:
        return _head(self.stream)


class Input:
    """A file, or stdin for ``-``, which can be gone through more than once. Use it in a ``with`` block."""

    def __init__(self, source: FilePath) -> None:
        self.path = Path("stdin" if source == "-" else source).expanduser()
        self.origin, self._stack, self._stdin = self.path.name, ExitStack(), source == "-"

    def __enter__(self) -> Self:
        try:
            file = sys.stdin.buffer if self._stdin else self._stack.enter_context(self.path.open("rb"))
            if self._stdin or not self.path.is_file():
                file = self._kept(_metered(file, SizeLimit(self.origin, MAX_BYTES)))
        except OSError as error:
            self._stack.close()
            raise InputError(
                f"Cannot read {self.path}: {'it is a folder' if self.path.is_dir() else error.strerror}."
            ) from None
        self._file: IO[bytes] = file
        self._size = file.seek(0, os.SEEK_END)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def head(self) -> bytes:
        """The start of the file, or of the first in an archive."""
        return next((entry.peek(HEAD) for entry in self.entries(MAX_BYTES)), b"")

    def content(self, members: Sequence[str] = (), *, only: bool = False) -> Content:
        """What the file holds. Of an archive: the first of ``members`` that it has, or else its one file of data.

        With ``only``, a file that is none of ``members`` raises LookupError.
        """
        size_limit, packing = SizeLimit(self.origin, MAX_BYTES, self._file), list[str]()
        stream, origin = self._file, self.origin
        with _translated(self.origin):
            for _ in range(_MAX_LAYERS):
                stream.seek(0)
                if only and not _may_be_archive(_decompressed(_metered(stream), size_limit, []).peek(HEAD)):
                    break
                if _compression(_head(stream)):
                    stream = self._kept(_decompressed(_metered(stream), size_limit, packing))
                if not (archive := _archive(stream)):
                    break
                names = _names(archive)
                if only and not _wanted(names, members):
                    raise LookupError(members)
                chosen, only = _choose(names, members, self.origin), False
                packing.append(f"{'zip' if isinstance(archive, zipfile.ZipFile) else 'tar'}: {chosen}")
                stream = self._kept(_member(archive, chosen, size_limit))
            else:
                raise _too_deep(self.origin)
        if only:
            raise LookupError(members)
        if not packing:
            SizeLimit(origin, MAX_BYTES).spend(self._size)
        stream.seek(0)
        return Content(stream, origin, packing, size_limit)

    def entries(self, most: int) -> Iterator[io.BufferedReader]:
        """Each file of an archive, or else this one, decompressed as it is read. They may come to ``most`` bytes."""
        size_limit, packing = SizeLimit(self.origin, most, self._file), list[str]()
        self._file.seek(0)
        with _translated(self.origin):
            stream = _decompressed(_metered(self._file), size_limit, packing)
            if _is_tar(stream.peek(HEAD)):
                with tarfile.open(fileobj=stream, mode="r|") as tarred:
                    while entry := tarred.next():
                        # tarfile would remember every entry.
                        tarred.members.clear()  # type: ignore[attr-defined]
                        if entry.isfile():
                            yield _decompressed(_member(tarred, entry, size_limit), size_limit, [])
            elif stream.peek(HEAD).startswith(b"PK\3\4"):
                with zipfile.ZipFile(self._kept(stream) if packing else self._file) as zipped:
                    for name in _names(zipped):
                        yield _decompressed(_member(zipped, name, size_limit), size_limit, [])
            else:
                yield stream

    def _kept(self, stream: IO[bytes]) -> IO[bytes]:
        file: Any = self._stack.enter_context(tempfile.SpooledTemporaryFile(_IN_MEMORY_UP_TO))  # noqa: SIM115
        try:
            shutil.copyfileobj(stream, file, 1 << 20)
        except OSError as error:
            raise InputError(f"Cannot unpack {self.origin} in {tempfile.gettempdir()}: {error.strerror}.") from None
        file.seek(0)
        return file  # type: ignore[no-any-return]


def unpack(path: Path, members: Sequence[str] = ()) -> bytes:
    with Input(path) as file:
        return file.content(members).stream.read()


def bare_name(name: str) -> str:
    """A file's name without the suffixes of compression."""
    while name.lower().endswith(_PACKED_SUFFIXES):
        name = name.rpartition(".")[0]
    return name


class _LimitedReader(io.RawIOBase):
    """Counts what is read, and does not close what it reads from."""

    def __init__(self, stream: Any, size_limit: SizeLimit | None) -> None:
        self._stream, self._allowance = stream, size_limit

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._allowance is None:
            data = self._stream.read(len(buffer))
        else:
            with _translated(self._allowance.origin):
                data = self._stream.read(len(buffer))
            self._allowance.spend(len(data))
        buffer[: len(data)] = data
        return len(data)


def _metered(stream: Any, size_limit: SizeLimit | None = None) -> io.BufferedReader:
    return io.BufferedReader(_LimitedReader(stream, size_limit), HEAD)


@contextmanager
def _translated(origin: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        if "password" in str(error):
            raise InputError(f"{origin} needs a password. Unpack it yourself.") from None
        raise InputError(f"{origin} is cut short or damaged ({error}). Get it again.") from None


def _head(stream: IO[bytes]) -> bytes:
    stream.seek(0)
    head = stream.read(HEAD)
    stream.seek(0)
    return head


def _compression(head: bytes) -> str | None:
    return next((name for name, (mark, _) in _COMPRESSIONS.items() if re.match(mark, head)), None)


def _decompressed(stream: io.BufferedReader, size_limit: SizeLimit, packing: list[str]) -> io.BufferedReader:
    for _ in range(_MAX_LAYERS + 1):
        if not (name := _compression(stream.peek(HEAD))):
            return stream
        packing.append(name)
        stream = _metered(_COMPRESSIONS[name][1](stream), size_limit)
    raise _too_deep(size_limit.origin)


def _too_deep(origin: str) -> InputError:
    return InputError(f"{origin} is packed too many times over. Unpack it first.")


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def _may_be_archive(head: bytes) -> bool:
    return head.startswith(b"PK\3\4") or _is_tar(head)


def _archive(stream: IO[bytes]) -> zipfile.ZipFile | tarfile.TarFile | None:
    """A workbook is a zip file too, but no archive."""
    head = _head(stream)
    if head.startswith(b"PK\3\4"):
        zipped = zipfile.ZipFile(stream)
        return None if {"[Content_Types].xml", "content.xml"} & set(zipped.namelist()) else zipped
    return tarfile.TarFile(fileobj=stream) if _is_tar(head) else None


def _names(archive: zipfile.ZipFile | tarfile.TarFile) -> list[str]:
    if isinstance(archive, zipfile.ZipFile):
        return [entry.filename for entry in archive.infolist() if not entry.is_dir()]
    return [entry.name for entry in archive if entry.isfile()]


def _member(archive: Any, entry: str | tarfile.TarInfo, size_limit: SizeLimit) -> io.BufferedReader:
    if isinstance(archive, zipfile.ZipFile):
        return _metered(archive.open(str(entry)), size_limit)
    member = entry if isinstance(entry, tarfile.TarInfo) else archive.getmember(entry)
    # The archive's own bytes have been counted, but a sparse file is larger than those.
    size_limit.spend(member.size * member.issparse())
    return _metered(archive.extractfile(member))


def _wanted(names: list[str], members: Sequence[str]) -> list[str]:
    return [name for member in members for name in names if bare_name(PurePosixPath(name).name) == bare_name(member)]


def _choose(names: list[str], members: Sequence[str], origin: str) -> str:
    data = [name for name in names if not _ASIDE.match(PurePosixPath(name).name)] or names
    if chosen := _wanted(names, members):
        return chosen[0]
    if len(data) == 1:
        return data[0]
    listed = ", ".join(data[:3]) + (", ..." if len(data) > 3 else "")
    raise InputError(f"{origin} holds {len(data):,} files ({listed}). Unpack it, and name the one that you mean.")
