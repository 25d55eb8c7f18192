"""A shift's breaks in its own row: times of day, which hold on each day that the row repeats."""

import contextlib
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import Any

from bnp.errors import refusal
from bnp.model.records import Break, Shift
from bnp.model.wall_clock import MINUTE, WallClock

KEYS = _EARLIEST, _LATEST, _DURATION = "break_earliest", "break_latest", "break_duration"
_DAY = timedelta(days=1)


def breaks_in(row: Mapping[str, Any], start: int, clock: WallClock | None) -> tuple[Break, ...]:
    """Of the shift that starts then. The row gives times of day, or the minutes of its first shift's breaks."""
    if not any(key in row for key in KEYS):
        return ()
    for key in (_EARLIEST, _DURATION):
        if key not in row:
            raise refusal("{key} is empty", key=key)
    columns = row[_EARLIEST], row.get(_LATEST, row[_EARLIEST]), row[_DURATION]
    if len(set(map(len, columns))) > 1:
        raise refusal("the columns of the breaks list different numbers of them")

    def minute(given: timedelta | int, after: int) -> int:
        return _next(given, after, clock) if isinstance(given, timedelta) else given + start - int(row["start"])

    breaks: list[Break] = []
    for earliest, latest, duration in zip(*columns, strict=True):
        first = minute(earliest, breaks[-1].latest if breaks else start)
        breaks.append(Break(first, first if latest == earliest else minute(latest, first), duration))
    return tuple(breaks)


def _next(hour: timedelta, after: int, clock: WallClock | None) -> int:
    """The first minute from `after` on at which the clocks show this hour, or have just skipped it."""
    if clock is None:
        raise refusal("a break at a time of day needs an origin; give the instance one, or write minutes")
    try:
        since = clock.date(after)
        then = since + (hour - (since - datetime.combine(since, time()))) % _DAY
        before, later = clock.offsets(then)
        while before < later:
            then += MINUTE
            before, later = clock.offsets(then)
        shown = (clock.elapsed(then.replace(tzinfo=clock.zone, fold=fold)) // MINUTE for fold in (0, 1))
        return min((minute for minute in shown if minute >= after), default=after)
    except OverflowError:
        raise refusal("has a break outside the years 1 to 9999") from None


def break_cells(shift: Shift, clock: WallClock | None) -> dict[str, object]:
    """Times of day where they read back the same, and otherwise minutes."""
    if not shift.breaks:
        return {}
    durations = [pause.duration for pause in shift.breaks]
    starts = {_EARLIEST: [pause.earliest for pause in shift.breaks], _LATEST: [pause.latest for pause in shift.breaks]}
    texts = {key: [f"{minute} min" for minute in minutes] for key, minutes in starts.items()}
    if clock is not None:
        with contextlib.suppress(OverflowError, ValueError):
            dates = {key: list(map(clock.date, minutes)) for key, minutes in starts.items()}
            hours = {key: [timedelta(hours=at.hour, minutes=at.minute) for at in each] for key, each in dates.items()}
            if breaks_in({**hours, _DURATION: durations}, shift.start, clock) == shift.breaks:
                texts = {key: [f"{at:%H:%M}" for at in each] for key, each in dates.items()}
    cells: dict[str, object] = {key: "; ".join(each) for key, each in texts.items()}
    return cells | {_DURATION: "; ".join(map(str, durations)) if durations[1:] else durations[0]}
