"""From the cells of a table's time columns to minutes from minute 0."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta, timezone

from bnp.errors import refusal
from bnp.files.tables import numbers
from bnp.files.tables.conventions import Convention
from bnp.files.tables.dates import as_datetime, date_readings, time_of_day
from bnp.files.tables.reading import Reading
from bnp.files.tables.sheet import Cell, shown
from bnp.files.tables.xlsx_values import EPOCH_1900
from bnp.messages import phrase
from bnp.model.wall_clock import MINUTE

_WITH_OFFSET = re.compile(r"(.*\d:\d\d) ?(?:Z|UTC|([+-])([01]\d):?([0-5]\d))")
_EXAMPLE = phrase("write minutes, or a date and time such as 2026-03-09 10:30")


class Clock:
    """The reading's `horizon` is the first start and the last end of the shifts, where they are known already."""

    def __init__(self, cells: Iterable[Cell], reading: Reading, notice: Callable[[str], None]) -> None:
        wall_clock = reading.wall_clock
        self._wall_clock, self._horizon, self._notice = wall_clock, reading.horizon, notice
        self._origin = wall_clock.origin if wall_clock else None
        near_year = self._origin.year if self._origin else None
        texts = {cell for cell in cells if isinstance(cell, str)}
        self._with_offset = {text: found for text in texts if (found := _WITH_OFFSET.fullmatch(text))}
        if wall_clock and wall_clock.zone:
            texts |= {found[1] for found in self._with_offset.values()}
        self._readings = {text: date_readings(text, near_year) for text in texts}
        self._dates = reading.dates.with_evidence(self._readings.values())
        self._has_text_with_day_above_12 = any(len(readings) == 1 for readings in self._readings.values())

    def moment(self, cell: Cell) -> date | None:
        """The date that a cell holds, if it holds one."""
        if isinstance(cell, date):
            self._refuse_if_swapped(as_datetime(cell))
            return cell
        if isinstance(cell, str) and (readings := self._readings[cell]):
            return self._dates.choose(shown(cell), readings, self._hint(readings))
        return None

    def minute(self, cell: Cell, key: str, decimal: Convention, unit: str = "", hour: timedelta | None = None) -> int:
        """`hour` is the time of day, if that stands apart from the date."""
        moment = self.moment(cell) or self._moment_with_offset(cell)
        if moment is None and hour is not None:
            raise refusal("{cell} is not a date, but has an hour beside it", cell=shown(cell))
        if moment is None:
            return self._plain_minute(cell, decimal, unit)
        if hour is not None:
            with_hour = datetime(moment.year, moment.month, moment.day) + hour
            if as_datetime(moment).time() not in (time(), with_hour.time()):
                raise refusal("{cell} has another hour beside it", cell=shown(cell))
            moment = with_hour
        if self._wall_clock is None:
            raise refusal("is a date, but the instance has no origin to count from; give it one, or write minutes")
        if key in ("latest", "end") and not isinstance(moment, datetime):
            self._notice(
                phrase("a date with no time in the column {key} is read as 00:00, the start of that day", key=key)
            )
        minute, rest = divmod(self._wall_clock.elapsed(as_datetime(moment)), MINUTE)
        if rest and key not in ("requested", "latest"):
            raise refusal("{cell} is not a whole number of minutes from the origin", cell=shown(cell))
        if rest:
            self._notice(phrase("windows with seconds are narrowed to whole minutes"))
        return minute + 1 if rest and key == "requested" else minute

    def _moment_with_offset(self, cell: Cell) -> datetime | None:
        """An offset tells apart the two times that the clocks show alike. Any but the zone's own is likely a slip."""
        if not isinstance(cell, str) or (found := self._with_offset.get(cell)) is None:
            return None
        if self._wall_clock is None or self._wall_clock.zone is None:
            raise refusal("{cell} has a time zone; write the local time alone", cell=shown(cell))
        if (local := self.moment(found[1])) is None:
            return None
        offset = timedelta(hours=int(found[3] or 0), minutes=int(found[4] or 0)) * (-1 if found[2] == "-" else 1)
        if offset not in self._wall_clock.offsets(as_datetime(local)):
            zone = self._wall_clock.zone
            raise refusal("{cell} is not a time of {zone}; write the local time alone", cell=shown(cell), zone=zone)
        return as_datetime(local).replace(tzinfo=timezone(offset))

    def _plain_minute(self, cell: Cell, decimal: Convention, unit: str) -> int:
        if isinstance(cell, timedelta) or re.fullmatch(r"\d+(:\d\d){1,2}", str(cell)) or time_of_day(cell):
            raise refusal("{cell} is a time with no date; {advice}", cell=shown(cell), advice=_EXAMPLE)
        value = numbers.measured(cell, decimal, "time", unit, phrase("a time; ") + _EXAMPLE)
        if self._origin is not None and abs(value - (self._origin - EPOCH_1900).days) < 366:
            is_in_shifts = self._horizon is None or self._horizon[0] <= value <= self._horizon[1]
            if value % 1 or not is_in_shifts:
                raise refusal(
                    "{cell} looks like a date that lost its format; format the column as dates", cell=shown(cell)
                )
        return numbers.whole(value, cell, phrase("a whole number of minutes; ") + _EXAMPLE)

    def _hint(self, readings: dict[str, date]) -> str:
        """An order may lie outside the shifts, so they prove nothing; but they make one reading likely."""
        fitting = [way for way, moment in readings.items() if self._is_in_plan(moment)]
        return phrase(" (only {way} falls on a day of the plan)", way=fitting[0]) if len(fitting) == 1 else ""

    def _is_in_plan(self, moment: date) -> bool:
        if self._origin is None or self._horizon is None:
            return False
        return self._horizon[0] - 1440 <= (as_datetime(moment) - self._origin) / MINUTE <= self._horizon[1]

    def _refuse_if_swapped(self, moment: datetime) -> None:
        """A spreadsheet set to the other order turns 09/03 into the wrong date, and leaves 13/03 as text."""
        if self._origin is None or not self._has_text_with_day_above_12 or moment.day > 12 or self._is_in_plan(moment):
            return
        swapped = moment.replace(month=moment.day, day=moment.month)
        if 2 * abs(swapped - self._origin) < abs(moment - self._origin):
            raise refusal(
                "holds the date {moment:%Y-%m-%d} among dates left as text, so the spreadsheet may have swapped the "
                "day and month of {swapped:%Y-%m-%d}; write the dates year first",
                moment=moment,
                swapped=swapped,
            )
