"""Fetch one file whole, or not at all."""

import logging
import time
from pathlib import Path

import pooch

from trustgraph.errors import DownloadError
from trustgraph.progress import Advance

_ATTEMPTS = 3
_SILENCE_SECONDS = 30


def download(url: str, destination: Path, *, sha256: str | None = None, advance: Advance | None = None) -> None:
    """Put ``url`` at ``destination``. A transfer that breaks off, or has another checksum, is tried again.

    ``advance`` is given the fractions of the file as they arrive.
    """
    pooch.get_logger().setLevel(logging.ERROR)
    meter = _Meter(advance) if advance else False
    downloader = pooch.HTTPDownloader(progressbar=meter, chunk_size=1 << 16, timeout=_SILENCE_SECONDS)
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            pooch.retrieve(url, sha256, fname=destination.name, path=destination.parent, downloader=downloader)
            return
        except (OSError, ValueError) as error:
            if attempt == _ATTEMPTS:
                raise DownloadError(f"{url}: {_cause(error)}") from error
            time.sleep(0.2 * attempt)


def _cause(error: Exception) -> str:
    if (response := getattr(error, "response", None)) is not None:
        return f"the server answered {response.status_code} {response.reason}"
    if "SHA256 hash" in str(error):
        return "the file arrived with the wrong checksum"
    return {
        "ConnectionError": "no connection",
        "ProxyError": "no connection to the proxy",
        "ConnectTimeout": "no connection",
        "ReadTimeout": "the server fell silent",
        "ChunkedEncodingError": "the transfer broke off",
        "SSLError": "the server's certificate was not accepted",
    }.get(type(error).__name__, str(error))


class _Meter:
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
