"""Days of the week, and the shifts and blocks that repeat on them."""

import functools
import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from bnp.errors import refusal
from bnp.files.tables.ranges import ends_of
from bnp.files.tables.sheet import Cell, shown
from bnp.files.tables.words import Words, folded, numbered
from bnp.messages import phrase
from bnp.model.wall_clock import MINUTE, WallClock

_DAY = timedelta(days=1)
_WEEKDAYS = phrase("monday tuesday wednesday thursday friday saturday sunday", "weekdays")
_SETS = {Words("daily, every day"): range(7), Words("weekdays, workdays"): range(5), Words("weekend, weekends"): (5, 6)}


@functools.cache
def _weekdays() -> dict[str, int]:
    return numbered(_WEEKDAYS, lambda name: map(folded, (name, f"{name}s", name[:3], name[:4], f"{name}feira")))


def weekdays_in(text: str) -> set[int] | None:
    """Monday is 0. None if the text is anything but weekdays and ranges of them."""
    for words, named in _SETS.items():
        if text in words:
            return set(named)
    days: set[int] = set()
    for part in re.split(r" *(?:[,;/\n]| e | and ) *", text):
        each = [_weekdays().get(folded(word), -1) for word in part.split()]
        if ends := ends_of(part, lambda word: _weekdays().get(folded(word))):
            each = [(ends[0] + step) % 7 for step in range((ends[1] - ends[0]) % 7 + 1)]
        days.update(each)
    return None if -1 in days or not days else days


def read_days(cell: Cell) -> set[int]:
    if (days := weekdays_in(str(cell))) is None:
        raise refusal("{cell} is neither daily nor weekdays such as Mon-Fri", cell=shown(cell))
    return days


def repeats(start: int, end: int, days: set[int], until: int, clock: WallClock | None) -> Iterator[tuple[int, int]]:
    """The span on each of these weekdays up to the day of `until`, at the same times by the clock."""
    if clock is None and len(days) < 7:
        raise refusal("weekdays need an origin; give the instance one")
    clock = clock or WallClock(datetime(2000, 1, 1))
    try:
        begins, ends, last_day = clock.date(start), clock.date(end), clock.date(until).date()
        if last_day < begins.date():
            raise refusal("is over before it starts; check the column until")
        while begins.date() <= last_day:
            if begins.weekday() in days:
                yield clock.elapsed(begins) // MINUTE, clock.elapsed(ends) // MINUTE
            begins, ends = begins + _DAY, ends + _DAY
    except OverflowError:
        raise refusal("repeats outside the years 1 to 9999") from None
