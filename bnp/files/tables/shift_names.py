"""Shifts named by number, date, range, weekday or calendar. Only a number changes when a shift is inserted."""

import contextlib
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime

from bnp.errors import InputError, refusal
from bnp.files.tables import names
from bnp.files.tables.conventions import Convention
from bnp.files.tables.dates import as_datetime, date_readings
from bnp.files.tables.days import weekdays_in
from bnp.files.tables.ranges import ends_of
from bnp.files.tables.sheet import Cell, date_text, shown
from bnp.messages import phrase
from bnp.model.records import Shift
from bnp.model.wall_clock import WallClock


class ShiftNames:
    def __init__(self, shifts: Sequence[Shift], clock: WallClock | None) -> None:
        self._shifts, self._clock = dict(enumerate(shifts, 1)), clock
        self._calendars = names.Names(shift.calendar for shift in shifts if shift.calendar)
        self._hours: dict[int, tuple[datetime, datetime]] = {}

    def numbers(self, cell: Cell, dates: Convention, notice: Callable[[str], None]) -> list[int]:
        if isinstance(cell, date):
            # A spreadsheet makes a date of 2-4, so one that is beside the plan is no mere leftover.
            if not (found := self._during(cell, cell)):
                raise refusal("{cell} names no shift", cell=shown(cell))
            return found
        text = names.new_id(cell)
        if re.fullmatch(r"[\d\s,;]*", text):
            return [self._number(item) for item in re.findall(r"\d+", text)]
        items = names.listed(text)
        dates = dates.with_evidence(self._readings(word) for item in items for word in item.split())
        numbers: list[int] = []
        for item in items:
            if not (found := self._item(item, dates)):
                notice(phrase("{item} names no shift", item=shown(item)))
            numbers += found
        return list(dict.fromkeys(numbers))

    def spelled(self, number: int) -> str:
        """By its start, and if need be its calendar; by its number where those would not be read back."""
        if self._clock is not None:
            start, calendar = date_text(self._span(number)[0]), self._shifts[number].calendar
            for text in (start, f"{calendar} {start}"):
                with contextlib.suppress(InputError):
                    if self.numbers(text, Convention("dates", None), lambda _: None) == [number]:
                        return text
        return str(number)

    def _number(self, digits: str) -> int:
        if len(digits) > 9 or int(digits) not in self._shifts:
            raise refusal("the shifts are numbered from 1 to {last}", last=len(self._shifts))
        return int(digits)

    def _item(self, item: str, dates: Convention) -> list[int]:
        if (found := self._when(item, dates)) is not None:
            return found
        words = item.replace("(", " ").replace(")", " ").split()
        for at in range(min(len(words), 12) + 1):
            for calendar, rest in ((words[:at], words[at:]), (words[at:], words[:at])):
                if len(matches := self._calendars.matches(" ".join(calendar))) == 1:
                    found = self._when(" ".join(rest), dates) if rest else list(self._shifts)
                    if found is not None:
                        return [number for number in found if self._shifts[number].calendar == matches[0]]
        raise refusal("{item} is not a shift's number, date or calendar, nor a range of them", item=shown(item))

    def _when(self, text: str, dates: Convention) -> list[int] | None:
        if span := ends_of(text, lambda word: self._number(word) if re.fullmatch(r"\d{1,3}", word) else None):
            _require_forwards(text, span[0] <= span[1])
            return list(range(span[0], span[1] + 1))
        if ends := ends_of(text, lambda word: self._readings(word) or None):
            first, last = (dates.choose(shown(text), readings) for readings in ends)
            _require_forwards(text, first.toordinal() <= last.toordinal())
            return self._during(first, last)
        if days := weekdays_in(text):
            return [number for number in self._shifts if self._span(number)[0].weekday() in days]
        return None

    def _readings(self, text: str) -> dict[str, date]:
        """A day and a month alone are in the year that brings them nearest to the origin."""
        origin = self._clock.origin if self._clock else datetime(2000, 1, 1)
        if not re.fullmatch(r"\d\d?/\w{1,9}", text):
            return date_readings(text, origin.year)
        years = (date_readings(f"{text}/{origin.year + step}").items() for step in (-1, 0, 1))
        readings = [each for year in years for each in year]
        return dict(sorted(readings, key=lambda each: -abs(as_datetime(each[1]) - origin)))

    def _span(self, number: int) -> tuple[datetime, datetime]:
        if self._clock is None:
            raise refusal("is a date, but the instance has no origin to count from; give it one, or write minutes")
        if number not in self._hours:
            shift = self._shifts[number]
            self._hours[number] = self._clock.date(shift.start), self._clock.date(shift.end)
        return self._hours[number]

    def _during(self, first: date, last: date) -> list[int]:
        """A day has the shifts that start on it. A time has those that start then, or else those under way."""
        spans = {number: self._span(number) for number in self._shifts}
        begins, ends = as_datetime(first), as_datetime(last)
        if begins == ends and isinstance(first, datetime):
            starting = [number for number, (start, _) in spans.items() if start == begins]
            if starting or begins.time() != datetime.min.time():
                return starting or [number for number, (start, end) in spans.items() if start < begins < end]
        elif isinstance(first, datetime) and isinstance(last, datetime):
            return [number for number, (start, end) in spans.items() if start < ends and begins < end]
        return [number for number, (start, _) in spans.items() if begins <= start and start.date() <= ends.date()]


def _require_forwards(text: str, is_forwards: bool) -> None:
    if not is_forwards:
        raise refusal("{text} ends before it begins", text=shown(text))
