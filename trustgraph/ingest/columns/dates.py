"""One date written as text, with its time of day and zone if it has them. Without a zone it is in UTC."""

import re
from datetime import UTC, datetime, timedelta, timezone

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_ZONES = {"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "cet": 1, "cest": 2, "jst": 9}
"""Hours ahead of UTC. CST, IST and BST each name several zones."""
_CLOCK = re.compile(
    r"(?:t|\bat )?(?<!\d)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.?m\.?)?"
    rf" ?(?:z|utc|gmt|(?P<zone>{'|'.join(_ZONES)}))?"
    r" ?(?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?: ?(?:\(.*\)|\[.*\]|utc))?)?"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_PART = re.compile(r"(\d+)(?:st|nd|rd|th)?|([^\d\s,./年月日-]+)")
_YEAR_LAST = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
_LONGEST = 100


def day_and_month(text: str) -> tuple[int, str, int] | None:
    """Of a date such as 01/02/2024: the two numbers whose order is in doubt, and the mark between them."""
    found = _YEAR_LAST.match(text)
    return (int(found[1]), found[2], int(found[3])) if found else None


def parse_date(text: str, *, day_first: bool | None = None) -> float | None:
    """Seconds since 1970; None if it is no date, or if it needs ``day_first`` and that is not known."""
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        try:
            moment = _written(" ".join(text.lower().split()), day_first)
        except (ValueError, OverflowError):
            return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()


def has_clock(text: str) -> bool:
    return bool(re.search(r"\d[:Tt]\d", text))


def _written(text: str, day_first: bool | None) -> datetime:
    if len(text) > _LONGEST:
        raise ValueError("too long for a date")
    clock = _CLOCK.search(text)
    date = _date(_WEEKDAY.sub("", text.replace(clock[0], " ") if clock else text).strip(), day_first)
    if not clock:
        return date
    hour, second = int(clock["hour"]), float((clock["second"] or "0").replace(",", "."))
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    ahead = timedelta(hours=_ZONES.get(clock["zone"], 0))
    if clock["sign"]:
        ahead = int(clock["sign"] + "1") * timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
    return date.replace(hour=hour, minute=int(clock["minute"]), tzinfo=timezone(ahead)) + timedelta(seconds=second)


def _date(text: str, day_first: bool | None) -> datetime:
    """Raises ValueError, also where there are too few or too many parts to unpack."""
    parts = _PART.findall(text)
    numbers, words = [number for number, _ in parts if number], [word for _, word in parts if word]
    if words:
        [word] = words
        [month] = [str(place) for place, name in enumerate(_MONTHS, 1) if len(word) > 2 and name.startswith(word)]
        if numbers and len(numbers[0]) == 4:
            year, day = numbers if len(numbers) > 1 else (numbers[0], "1")
        else:
            day, year = numbers
    elif numbers and len(numbers[0]) == 4:
        year, month, day = numbers if len(numbers) > 2 else (*numbers, "1")
    else:
        first, second, year = numbers
        if day_first is None and int(first) != int(second):
            raise ValueError("the day or the month could be first")
        if "-" in text and len(year) == 2:
            raise ValueError("the year could be first")
        day, month = (first, second) if day_first else (second, first)
    return datetime(_year(year), int(month), int(day))


def _year(digits: str) -> int:
    """Two digits stand for 1969 to 2068, as in POSIX."""
    if len(digits) not in (2, 4):
        raise ValueError("no year")
    return int(digits) if len(digits) == 4 else 1969 + (int(digits) - 69) % 100
