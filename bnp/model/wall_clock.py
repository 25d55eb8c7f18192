"""Between minutes from minute 0 and local dates. Minutes are elapsed time, so dates follow a zone's clock changes."""

import contextlib
import functools
from datetime import datetime, timedelta, tzinfo

from bnp.errors import InputError, did_you_mean, refusal
from bnp.messages import phrase
from bnp.model.fields import Type, shown, text

MINUTE = timedelta(minutes=1)


@functools.cache
def _zone_names() -> frozenset[str]:
    import zoneinfo

    # "localtime" would mean another zone on each machine.
    return frozenset(zoneinfo.available_timezones() - {"localtime"})


def _zone_name(value: object, name: str) -> str:
    zone = text(value, name)
    if zone not in _zone_names():
        hint = did_you_mean(zone, sorted(_zone_names()))
        cause = phrase("must be an IANA name such as 'America/Sao_Paulo', not {zone}", zone=shown(zone))
        raise InputError(f"{name} " + cause + hint)
    return zone


zone_name = Type(_zone_name, "text")


class WallClock:
    """The clocks of an instance. Without a time zone they never change."""

    def __init__(self, origin: datetime, time_zone: str | None = None) -> None:
        self.origin = origin
        self.zone: tzinfo | None = None
        if time_zone is not None:
            import zoneinfo

            self.zone = zoneinfo.ZoneInfo(time_zone)
        self._first_offset = self._offset(origin, "choose another time")

    def date(self, minute: int) -> datetime:
        """What the clocks show at a minute. Raises OverflowError outside the years 1 to 9999."""
        return self._zoned(minute).replace(tzinfo=None)

    def unambiguous_date(self, minute: int) -> datetime:
        """Like `date`, but with its UTC offset if the clocks show that time twice."""
        time = self._zoned(minute)
        return time.replace(tzinfo=None) if len(set(self.offsets(time))) == 1 else time

    def elapsed(self, time: datetime) -> timedelta:
        """From minute 0 to a local time. One with a UTC offset needs a time zone, and is never ambiguous."""
        offset = time.utcoffset()
        if offset is None:
            offset = self._offset(time)
        elif self.zone is None:
            raise InputError(f"{_text(time)} has a UTC offset; give the local time alone, or set time_zone")
        return time.replace(tzinfo=None) - self.origin - (offset - self._first_offset)

    def _zoned(self, minute: int) -> datetime:
        in_utc = self.origin + (minute * MINUTE - self._first_offset)
        return in_utc if self.zone is None else self.zone.fromutc(in_utc.replace(tzinfo=self.zone))

    def offsets(self, time: datetime) -> list[timedelta]:
        """The UTC offsets before and after a clock change at this local time; the same one twice if there is none."""
        return [time.replace(tzinfo=self.zone, fold=fold).utcoffset() or timedelta() for fold in (0, 1)]

    def _offset(self, time: datetime, if_twice: str = "") -> timedelta:
        before, after = self.offsets(time)
        if before < after:
            raise refusal(
                "{time} does not exist in {zone}, as the clocks go forward over it", time=_text(time), zone=self.zone
            )
        if before > after:
            first, second = (_text(time.replace(tzinfo=self.zone, fold=fold)) for fold in (0, 1))
            advice = if_twice or phrase("add its UTC offset, as in {first} or {second}", first=first, second=second)
            cause = phrase("{time} comes twice in {zone}, as the clocks go back", time=_text(time), zone=self.zone)
            raise InputError(cause + "; " + advice)
        return before


def when(minute: int, origin: datetime | None, time_zone: str | None) -> str:
    """A minute as a message gives it: as a date, if there is an origin and the calendar reaches so far."""
    if origin is not None:
        with contextlib.suppress(OverflowError):
            return _text(WallClock(origin, time_zone).unambiguous_date(minute))
    return str(minute)


def _text(time: datetime) -> str:
    return time.isoformat(" ", "minutes")
