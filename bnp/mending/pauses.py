"""The breaks of one resource's routes, as they fall once the facts are known."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bnp.compiled.spans import FOREVER
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.remainder.settled import Stint, breaks_on


class _Pause(NamedTuple):
    start: int
    end: int
    is_put_off: bool

    def has_begun(self, minute: int) -> bool:
        """One that work has put off follows that work at once."""
        return self.start < minute + self.is_put_off


class Pauses:
    """A break is taken when the plan says. If `unbroken` work is under way then, it follows that work, or is lost."""

    def __init__(self, instance: Instance, routes: Iterable[Route], unbroken: Mapping[str, Stint]) -> None:
        self.lost: list[tuple[int, str]] = []
        """The shift of each break that is lost, and the order that ran over it."""
        self._pauses: list[_Pause] = []
        works = sorted(unbroken.items(), key=lambda each: each[1].start)
        for route in routes:
            for planned, pause in breaks_on(instance, route):
                start, cause = planned, None
                for name, work in works:
                    start, cause = (work.end, name) if work.start <= start < work.end else (start, cause)
                if cause is not None and start > pause.latest:
                    self.lost.append((route.shift, cause))
                else:
                    self._pauses.append(_Pause(start, start + pause.duration, cause is not None))

    def arrival(self, leaves: int, leg: int = 0) -> int:
        """When a leg that could begin then is over, and so is each break begun by that time."""
        minute = leaves + leg
        for pause in self._pauses:
            if pause.end > leaves and pause.has_begun(minute):
                minute += pause.end - max(pause.start, leaves)
        return minute

    def departure(self, arrives: int, leg: int) -> int:
        """The last minute at which a leg can begin, to be over by then."""
        minute = arrives - leg
        for pause in reversed(self._pauses):
            if pause.start < arrives and pause.end > minute:
                minute -= min(pause.end, arrives) - pause.start
        return minute

    def last_end(self, minute: int) -> int:
        """Of the breaks begun by then."""
        return max((pause.end for pause in self._pauses if pause.has_begun(minute)), default=-FOREVER)
