"""Times are seconds since 1970 in UTC. An unknown one is NaN in an array, and None elsewhere."""

import math
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import NDArray

DAY = 86_400
EARLIEST, LATEST = -3e10, 1e11
"""The times that a link can have: from the year 1019 to 5138. Dates in the years 1 and 9999 are placeholders."""
LEAST_TIMESTAMP = 1e8
"""Early 1973. A column of smaller numbers is more likely to count something else than seconds since 1970."""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def iso(seconds: float) -> str:
    """As 2014-03-02T09:30:00+00:00, with microseconds if there are any."""
    return (_EPOCH + timedelta(seconds=seconds)).isoformat()


def iso_or_none(seconds: float | None) -> str | None:
    return None if seconds is None else iso(seconds)


def day(seconds: float) -> str:
    """As 2014-03-02."""
    return iso(seconds)[:10]


def known(seconds: float) -> float | None:
    return None if math.isnan(seconds) else seconds


def span(times: NDArray[np.float64]) -> tuple[float, float] | tuple[None, None]:
    """The earliest and the latest of those that are known."""
    if np.isnan(times).all():
        return None, None
    return float(np.nanmin(times)), float(np.nanmax(times))


def span_entries(earliest: float | None, latest: float | None) -> dict[str, str]:
    """A span as JSON has it: not at all, if there are no times."""
    return {} if earliest is None or latest is None else {"earliest_time": iso(earliest), "latest_time": iso(latest)}
