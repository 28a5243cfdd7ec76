"""Fetch one file whole, or not at all."""

import logging
import math
import re
import threading
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any

from trustgraph import progress
from trustgraph.errors import DownloadError
from trustgraph.progress import Advance

_ATTEMPTS = 3
_SILENCE_SECONDS = 30
_WAITS = 5
_USUAL_WAIT_SECONDS = 5
_LONGEST_WAIT_SECONDS = 300

# The scheme, then all up to the host's @. After a colon that is the last @, as a password may hold an unescaped slash.
_CREDENTIALS = re.compile(r"^(\s*\w+:/+)?+(?:[^/]*:.*|[^/]*)@", re.DOTALL)
_BAD_ADDRESS = "this address or the proxy's is invalid; special characters in a password must be percent-encoded"


def download(
    url: str,
    destination: Path,
    *,
    sha256: str | None = None,
    advance: Advance | None = None,
    cancelled: threading.Event | None = None,
) -> None:
    """Put ``url`` at ``destination``. A transfer that breaks off, or has another checksum, is tried again.

    A busy server is given the time that it asks for, unless ``cancelled`` is set meanwhile.
    ``advance`` is given the fractions of the file as they arrive.
    """
    import pooch

    pooch.get_logger().setLevel(logging.ERROR)
    bar = _Progress(advance) if advance else False
    downloader = pooch.HTTPDownloader(progressbar=bar, chunk_size=1 << 16, timeout=_SILENCE_SECONDS)
    shown, failures, waits = without_credentials(url), 0, 0
    cancelled = cancelled or threading.Event()
    while True:
        try:
            pooch.retrieve(url, sha256, fname=destination.name, path=destination.parent, downloader=downloader)
            return
        except (OSError, ValueError) as error:
            # The error is not chained to ours, because its text may hold the password of the server or a proxy.
            cause, asked = _cause(error), _asked_wait(getattr(error, "response", None))
        if asked is None:
            failures += 1
        elif asked > _LONGEST_WAIT_SECONDS:
            raise DownloadError(
                f"{shown}: {cause} and asks for a wait of {asked:,} s, which is over the limit of "
                f"{_LONGEST_WAIT_SECONDS} s"
            )
        else:
            waits += 1
        if failures == _ATTEMPTS or waits > _WAITS:
            raise DownloadError(f"{shown}: {cause}")
        if asked:
            progress.say(f"Waiting {asked} s to ask for {shown} again: {cause}.")
        if cancelled.wait(asked or 0.2 * (failures + waits)):
            raise DownloadError(f"{shown}: the download was cancelled")


def without_credentials(url: str) -> str:
    """The address as it may be shown, even if it is malformed."""
    return _CREDENTIALS.sub(r"\1***@", url)


def _asked_wait(response: Any) -> int | None:
    """The seconds that a busy server asks for, or None if that is not what the response says."""
    if response is None or response.status_code not in (429, 503):
        return None
    value = response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        return max(math.ceil(float(value)), 0)
    if until := _date(value):
        # By the server's own clock, as ours may be wrong.
        now = _date(response.headers.get("Date", "")) or datetime.now(UTC)
        return max(math.ceil((until - now).total_seconds()), 0)
    return _USUAL_WAIT_SECONDS if response.status_code == 429 else None


def _date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC)


def _cause(error: Exception) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code} {response.reason}"
    if "SHA256 hash" in str(error):
        return "the file arrived with the wrong checksum"
    # Only the system's errors are quoted. The others may repeat an address, or a piece of one.
    if isinstance(error, OSError) and error.strerror:
        return str(error)
    return {
        "ConnectionError": "no connection",
        "ProxyError": "no connection to the proxy",
        "ConnectTimeout": "no connection",
        "ReadTimeout": "the server fell silent",
        "ChunkedEncodingError": "the transfer broke off",
        "SSLError": "the server's certificate was not accepted",
    }.get(type(error).__name__, _BAD_ADDRESS if isinstance(error, ValueError) else type(error).__name__)


class _Progress:
    """The part of tqdm's interface that pooch drives."""

    def __init__(self, advance: Advance) -> None:
        self.total = 0
        self._advance = advance

    def update(self, size: int) -> None:
        self._advance(size / self.total if self.total else 0)

    def reset(self) -> None:
        self.total = 0

    def close(self) -> None:
        """The bar belongs to the caller, who closes it."""
