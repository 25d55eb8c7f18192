"""Where the time of a run goes."""

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

from bnp.model.result import Phase

_INSIDE_ANOTHER = nullcontext()


class Stopwatch:
    """Times named phases, on any thread. A phase inside another is part of the outer one, as a dive's LPs are."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self._threads: dict[int, _Laps] = {}

    def phase(self, name: str) -> AbstractContextManager[None]:
        thread = threading.get_ident()
        laps = self._threads.get(thread) or self._threads.setdefault(thread, _Laps(self._clock))
        if laps.running is not None:
            return _INSIDE_ANOTHER
        laps.running = name, self._clock()
        return laps

    def phases(self, seconds: float) -> tuple[Phase, ...]:
        """The longest first. "other" is what the first thread's phases leave of a run of this length."""
        totals: dict[str, tuple[float, int]] = {}
        other = seconds
        for number, laps in enumerate(list(self._threads.values())):
            finished, running = dict(laps.finished), laps.running
            unfinished = [] if running is None else [(running[0], (self._clock() - running[1], 1))]
            for name, (taken, calls) in [*finished.items(), *unfinished]:
                before = totals.get(name, (0.0, 0))
                totals[name] = before[0] + taken, before[1] + calls
                if number == 0:
                    other -= taken
        phases = [Phase(name, *total) for name, total in totals.items()]
        return *sorted(phases, key=lambda phase: -phase.seconds), Phase("other", max(0.0, other), 1)


class _Laps(AbstractContextManager[None]):
    """Of one thread. Leaving it ends the phase that is running."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self._clock = clock
        self.finished: dict[str, tuple[float, int]] = {}
        self.running: tuple[str, float] | None = None

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        assert self.running is not None
        (name, began), self.running = self.running, None
        seconds, calls = self.finished.get(name, (0.0, 0))
        self.finished[name] = seconds + self._clock() - began, calls + 1
