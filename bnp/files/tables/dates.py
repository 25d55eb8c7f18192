"""Dates as people type them, in any language."""

import contextlib
import functools
import re
from datetime import date, datetime, timedelta

from bnp.files.tables.conventions import CHOICES
from bnp.files.tables.numbers import plain
from bnp.files.tables.words import folded, numbered
from bnp.messages import phrase

_MONTHS = phrase("january february march april may june july august september october november december", "months")
_TIME = (
    r"(?:(?:t|,? (?:- |at |às |as )?)(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:\.\d+)?))?(?: ?hr?s?|min)?| ?hr?s?|(?= ?[ap]))"
    r"(?: ?(?P<half>[ap])\.?m\.?)?)?"
)
_HOUR_ALONE = re.compile(_TIME, re.ASCII)
_YEAR, _NAME = r"(?P<year>\d{4}|\d\d)", r"(?P<name>[a-z\u00c0-\uffff]{3,12})\.?"
_FORMS = [
    re.compile(day + _TIME, re.ASCII)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        rf"(?P<first>\d\d?)[-/.](?P<other>\d\d?)[-/.]{_YEAR}",
        rf"(?P<day>\d\d?)(?: de |[-/ ]){_NAME}(?: de |[-/]|,? ){_YEAR}",
        rf"{_NAME} (?P<day>\d\d?),? {_YEAR}",
    )
]


@functools.cache
def _months() -> dict[str, int]:
    return numbered(_MONTHS, lambda name: (name, name[:3], name[:4], folded(name)))


def date_readings(text: str, near_year: int | None = None) -> dict[str, date]:
    """The date that the text is, under each order of day and month that makes it one; a datetime if it has a time.

    A year of two digits counts only next to `near_year`, since 26/03/09 may also have the year first.
    """
    text = plain(text)
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    if found is None:
        return {}
    parts = found.groupdict()
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        years = () if near_year is None else (near_year - 1, near_year, near_year + 1)
        year = next((full for full in years if full % 100 == year), 0)
    if "first" in parts:
        first, other = int(parts["first"]), int(parts["other"])
        months_and_days = [(other, first), (first, other)]
    else:
        months_and_days = 2 * [(int(parts.get("month") or _months().get(parts["name"], -1) + 1), int(parts["day"]))]
    readings: dict[str, date] = {}
    for way, (month, day) in zip(CHOICES["dates"], months_and_days, strict=True):
        with contextlib.suppress(ValueError, OverflowError):
            readings[way] = (
                datetime(year, month, day) + _time_of_day(parts) if parts["hour"] else date(year, month, day)
            )
    return readings


def time_of_day(cell: object) -> timedelta | None:
    """Of a cell that holds a time and no date."""
    if isinstance(cell, timedelta):
        return cell if timedelta() <= cell <= timedelta(days=1) else None
    if isinstance(cell, str) and (found := _HOUR_ALONE.fullmatch(" " + plain(cell))) and found["hour"]:
        with contextlib.suppress(ValueError):
            return _time_of_day(found.groupdict())
    return None


def _time_of_day(parts: dict[str, str]) -> timedelta:
    hour = int(parts["hour"])
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    time = timedelta(hours=hour, minutes=int(parts["minute"] or 0), seconds=float(parts["second"] or 0))
    if time > timedelta(days=1):
        raise ValueError(time)
    return time


def as_datetime(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime(day.year, day.month, day.day)
