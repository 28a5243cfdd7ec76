"""From bytes to text."""

import codecs
import re
from contextlib import suppress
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
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850"]
_OTHER = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp950", "cp949", "cp874", "koi8_r"]
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z@\\^_`{}~\[\]\x80-\xff]*+")
"""One that is not in ASCII. In Asian encodings, a character's second byte can look like ASCII."""
_NOT_WESTERN = re.compile(rb"[\x80-\x89\x8b-\x90\x98\x99\x9b-\x9d\x9f-\xbf\xd0\xdd\xde\xf0\xfd\xfe]")
"""Bytes that are no letter of a usual name in cp1252."""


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
            f"{origin}, line {line}: byte 0x{error.object[error.start]:02x} is not {codec.upper()}. "
            + _guess(error.object[max(error.object.rfind(b"\n", 0, error.start), 0) :])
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


def _guess(data: bytes) -> str:
    """The likely code page, with some words as it would read them, since only the user can tell."""
    from charset_normalizer import from_bytes

    words = list(dict.fromkeys(_WORD.findall(data[: 1 << 20])))[:500]
    sample = b" ".join(words)
    # In the Latin alphabet, most letters of a word are ASCII.
    latin = 2 * sum(byte > 127 for byte in sample) < len(sample)
    ranked = [each.encoding for each in from_bytes(sample, cp_isolation=_LATIN if latin else _OTHER, threshold=1)]
    codecs_in_order = (
        (_LATIN[:1] if latin and not _NOT_WESTERN.search(sample) else []) + ranked + (_LATIN if latin else _OTHER)
    )
    readings: dict[str, str] = {}
    for codec in codecs_in_order:
        with suppress(UnicodeDecodeError):
            readings.setdefault(b", ".join(words[:3]).decode(codec)[:60], codec)
    # A few names are too little for statistics, but a wrong code page seldom makes them look like names.
    texts = sorted(readings, key=lambda text: (not text.replace(", ", "").isalpha(), not text.istitle()))
    likely = "; ".join(f'--encoding {readings[text]} reads "{text}"' for text in texts[:3])
    return f"Save the file as UTF-8, or name its encoding{': ' if likely else ''}{likely}."


def _unmarked(data: bytes) -> str:
    """UTF-16 without a mark shows in the zero byte that each ASCII character has."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def not_text(origin: str) -> InputError:
    return InputError(f"{origin} is not a text file, nor Excel or Parquet: it has a zero byte. Save it as CSV.")
