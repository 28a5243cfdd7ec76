"""A table's time column as seconds since 1970, and the dates that options give. Nothing doubtful is guessed."""

import calendar
import math
import re
import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from trustgraph.errors import InputError
from trustgraph.ingest.columns.dates import day_and_month, has_clock, parse_date
from trustgraph.ingest.table import Cells, Table, encoded, parse_number, plain_numbers, text_cells
from trustgraph.model.network import Floats, Mask
from trustgraph.model.options import flag
from trustgraph.model.times import DAY, EARLIEST, LATEST, LEAST_TIMESTAMP, day

_NO_TIME = {"", "-", "na", "n/a", "nan", "nat", "null", "none", "\\n"}
_COMPACT = {4: "%Y", 6: "%Y%m", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
"""Dates that are written as one number, by their length."""
_COMPACT_YEARS = 1800, 2200
_SPREADSHEET_DAYS = 10_000, 100_000
_YEAR, _MONTH = re.compile(r"\d{4}(\.0)?"), re.compile(r"\d{4}\D{0,10}\d?\d?\D?|\D+\d{4}")
_TIMESTAMP = re.compile(r"-?\d{9,}([.,]\d*)?")
_FIX = "Write dates as 2024-12-31 or 2024-12-31T09:30:00Z"


class Times(NamedTuple):
    seconds: Floats
    """NaN where a row has no time, or one that could not be read."""
    unread: Mask


class Selection(NamedTuple):
    """The rows that ``--at`` leaves out."""

    later: Mask
    undated: Mask


def read_times(table: Table) -> Times:
    if "time" not in table.columns:
        return Times(np.broadcast_to(np.nan, len(table)), np.zeros(len(table), np.bool_))
    return _times(table.columns["time"], table.day_zero)


def select(table: Table, times: Times, rows: Mask, at: float | None) -> Selection:
    """Of the ``rows``. One with no time cannot be shown to have been there by then."""
    if at is None:
        return Selection(*np.zeros((2, len(table)), np.bool_))
    if (unread := times.unread & rows).any():
        row = int(unread.argmax())
        raise table.error(row, f"--at needs the times, and {_problem(table, row)}. {_FIX}.")
    dated = rows & ~np.isnan(times.seconds)
    if not dated.any():
        raise InputError(
            f"--at needs times, and {table.origin} has none. Name their column with --column time=HEADING, or leave "
            "--at out."
        )
    return Selection(dated & (times.seconds > at), rows & ~dated)


def time_notes(table: Table, times: Times, rows: Mask) -> list[str]:
    """About those times of the ``rows`` that were dropped, or that lie in the future."""

    def first_of(marked: Mask) -> tuple[int, str]:
        row, count = int(marked.argmax()), int(marked.sum())
        where = f"{table.unit} {table.positions[row]}"
        return row, f"1 row ({where})" if count == 1 else f"{count:,} rows (first: {where})"

    notes = []
    if (unread := times.unread & rows).any():
        row, which = first_of(unread)
        notes.append(
            f"No time was kept for {which}, as {_problem(table, row)}. {_FIX}, or pass --column time=- if these are "
            "not times."
        )
    # A day's grace, since a date with no zone may be from one that is ahead of UTC.
    if (future := (times.seconds > time.time() + DAY) & rows).any():
        row, which = first_of(future)
        notes.append(
            f"The time of {which} is in the future: {day(times.seconds[row])}. A network's latest time counts as its "
            '"now", so correct it, or leave it out with --at.'
        )
    return notes


def moment(option: str, value: object) -> float:
    """An option's date, given as a cell would give it, or as a ``date`` or ``datetime``."""
    seconds = _times(text_cells([str(value)]), None).seconds.item()
    if math.isnan(seconds):
        raise InputError(f'{flag(option)} is "{str(value)[:60]}", which {_fault(str(value))}. {_FIX}.')
    return float(seconds)


def last_moment(option: str, value: object) -> float:
    """Like `moment`, but a bare day, month or year stands for its end."""
    start, text = moment(option, value), str(value).strip()
    if start % DAY or has_clock(text) or _TIMESTAMP.fullmatch(text):
        return start
    year, month = map(int, day(start).split("-")[:2])
    if _YEAR.fullmatch(text):
        days = 366 if calendar.isleap(year) else 365
    elif _MONTH.fullmatch(text):
        days = calendar.monthrange(year, month)[1]
    else:
        days = 1
    return math.nextafter(start + days * DAY, -math.inf)


def _problem(table: Table, row: int) -> str:
    text = str(table.columns["time"][row]).strip().removesuffix(".0")
    return f'the time "{text[:60]}" {_fault(text)}'


def _fault(text: str) -> str:
    with suppress(ValueError):
        if _SPREADSHEET_DAYS[0] <= parse_number(text) < _SPREADSHEET_DAYS[1]:
            return "may be a spreadsheet's count of days, from a cell that is not formatted as a date"
        return "is neither a date nor a Unix timestamp"
    if day_and_month(text) and any(parse_date(text, day_first=way) is not None for way in (True, False)):
        return "is among dates that could have the day or the month first"
    return "is not understood"


def _times(cells: Cells, day_zero: float | None) -> Times:
    if (numbers := plain_numbers(cells)) is not None:
        seconds, given = _from_numbers(numbers, day_zero), ~np.isnan(numbers)
    elif (standard := _from_iso(cells)) is not None:
        seconds, given = standard, ~np.isnan(standard)
    else:
        codes, distinct = encoded([cells])
        texts = [text.strip() for text in distinct.to_pylist()]
        seconds = _from_texts(texts, day_zero)[codes]
        given = np.array([text.lower() not in _NO_TIME for text in texts], np.bool_)[codes]
    possible = (seconds >= EARLIEST) & (seconds < LATEST)
    return Times(np.where(possible, seconds, np.nan), given & ~possible)


def _from_iso(cells: Cells) -> Floats | None:
    """Many times faster than `_from_texts`, and the same, for a column that is all in one form of ISO 8601."""
    cells = pc.if_else(pc.equal(cells, ""), None, cells)
    for unit, per_microsecond in (("us", 1), ("ns", 1000)):
        for zone in (None, "UTC"):
            with suppress(pa.ArrowInvalid):
                ticks = cells.cast(pa.timestamp(unit, zone)).cast(pa.int64())
                return np.asarray(pc.divide(ticks, per_microsecond), np.float64) / 1e6
    return None


def _from_texts(texts: list[str], day_zero: float | None) -> Floats:
    numbers, dates, day_first = np.full(len(texts), np.nan), np.full(len(texts), np.nan), _day_first(texts)
    for place, text in enumerate(texts):
        try:
            numbers[place] = parse_number(text)
        except ValueError:
            dates[place] = parse_date(text, day_first=day_first)
    if day_first is None:
        # To keep only the likes of 03/03/2024 would give a false picture of the rest.
        doubtful = np.array([day_and_month(text) is not None for text in texts], np.bool_)
        if np.isnan(dates[doubtful]).any():
            dates[doubtful] = np.nan
    return np.where(np.isnan(numbers), dates, _from_numbers(numbers, day_zero))


def _day_first(texts: list[str]) -> bool | None:
    """A number over 12 settles the order for the whole column. So do full stops, as in 01.02.2024."""
    dates = set(filter(None, map(day_and_month, texts)))
    day_first = any(first > 12 >= second for first, _, second in dates)
    month_first = any(second > 12 >= first for first, _, second in dates)
    if day_first or month_first:
        return None if day_first and month_first else day_first
    return True if all(mark == "." for _, mark, _ in dates) else None


def _from_numbers(numbers: Floats, day_zero: float | None) -> Floats:
    """Dates such as 2024 and 20240131 if most are such; or else Unix timestamps, whose size tells their unit."""
    half, size = np.count_nonzero(~np.isnan(numbers)) / 2, abs(numbers)
    if np.count_nonzero(~np.isnan(compact := _from_compact(numbers))) > half:
        return compact
    if np.count_nonzero(size >= LEAST_TIMESTAMP):
        per_second: Floats = np.select([size < LATEST, size < LATEST * 1e3, size < LATEST * 1e6], [1, 1e3, 1e6], 1e9)
        return numbers / per_second
    if day_zero is None:
        return np.full(len(numbers), np.nan)
    days: Floats = np.where((numbers >= _SPREADSHEET_DAYS[0]) & (numbers < _SPREADSHEET_DAYS[1]), numbers, np.nan)
    return day_zero + (days * DAY).round(3)


def _from_compact(numbers: Floats) -> Floats:
    seconds, whole = np.full(len(numbers), np.nan), numbers == np.floor(numbers)
    for length, form in _COMPACT.items():
        low, high = (year * 10 ** (length - 4) for year in _COMPACT_YEARS)
        if (rows := whole & (numbers >= low) & (numbers < high)).any():
            dates = pd.to_datetime(numbers[rows].astype(np.int64).astype(str), format=form, errors="coerce")
            seconds[rows] = (dates - pd.Timestamp(0)).total_seconds()
    return seconds
