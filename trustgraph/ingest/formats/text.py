"""From bytes to text."""

import codecs
from typing import IO, NamedTuple

from trustgraph.errors import InputError

MAX_LINE = 1 << 20
"""The most bytes on one line of a table."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text(NamedTuple):
    text: str
    origin: str
    reading: dict[str, str]
    """What to tell the user about where the text came from."""
    notes: tuple[str, ...] = ()
    day_zero: float | None = None
    """See `Table.day_zero`."""


def codec_of(head: bytes, encoding: str | None) -> str:
    """Unicode is recognised. A code page cannot be, so it must be named."""
    try:
        b"a".decode(encoding or "utf-8", errors="ignore")
    except (LookupError, ValueError):
        raise InputError(f'--encoding is "{encoding}", which is not known. Try cp1252, utf-8 or utf-16.') from None
    return next((codec for mark, codec in _MARKS if head.startswith(mark)), None) or encoding or _unmarked(head)


def read_lines(stream: IO[bytes], origin: str) -> bytes:
    """All of a file that consists of lines. One that is too long is refused as soon as it is met."""
    chunks, unbroken = list[bytes](), 0
    while chunk := stream.read(MAX_LINE):
        ends = [place for end in (b"\n", b"\r") if (place := chunk.find(end)) >= 0]
        if unbroken + min(ends, default=len(chunk)) > MAX_LINE:
            line = sum(each.count(b"\n") for each in chunks) + 1
            raise InputError(f"{origin}, line {line}: the line is over {MAX_LINE >> 20} MiB long, which is the limit.")
        unbroken = len(chunk) - 1 - max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + (0 if ends else unbroken)
        chunks.append(chunk)
    return b"".join(chunks)


def decode(data: bytes, origin: str, encoding: str | None = None) -> str:
    """Text with ``\\n`` line ends."""
    codec = codec_of(data[:400], encoding)
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        if codec == "utf-8" and b"\0" in data:
            raise not_text(origin) from None
        line = error.object[: error.start].decode(error.encoding, errors="replace").count("\n") + 1
        raise InputError(
            f"{origin}, line {line}: byte 0x{error.object[error.start]:02x} is not {codec.upper()}. Save the file as "
            "UTF-8, or name its encoding, such as --encoding cp1252 for Western European Windows."
        ) from None
    if "\0" in text:
        raise not_text(origin)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # DOS tools end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{origin} is empty.")
    return text


def _unmarked(data: bytes) -> str:
    """UTF-16 without a mark shows in the zero byte that each ASCII character has."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def not_text(origin: str) -> InputError:
    return InputError(f"{origin} is not a text file, nor Excel or Parquet: it has a zero byte. Save it as CSV.")
