"""When the large-neighbourhood search runs: on a spare core all the time, or else between rounds of the tree search."""

import threading

from bnp.search.encoding import Encoding
from bnp.search.incumbent import Incumbent
from bnp.search.lns.improver import Improver
from bnp.search.schedule import Schedule, from_plan
from bnp.solving.run import Run

_HEAD_START = 0.25  # Seconds. A run that ends sooner is not worth a second thread.
_GROWTH = 1.6  # Of each cooling over the last.


class Planner:
    def __init__(self, run: Run, encoding: Encoding, incumbent: Incumbent, *, improves: bool) -> None:
        self._run = run
        self._encoding = encoding
        self._incumbent = incumbent
        self._improves = improves and len(encoding.prize) > 0 and len(encoding.home) > 0
        self._rounder = Improver(encoding, run.stop_flag)
        self._annealer = Improver(encoding, run.stop_flag, seed=1)
        self._thread: threading.Thread | None = None
        self._failure: BaseException | None = None
        self._done = threading.Event()
        self._length = 5 * len(encoding.prize) + 20
        self._position = 0
        self._coolings = 0
        self._spent = 0.0
        # A fixed estimate, not the clock, so that one thread always gives the same plan.
        self._iteration_seconds = 2e-5 + 1e-6 * len(encoding.prize) * (encoding.km.shape[0] > 0) * min(1.0, 0.1 * len(encoding.yard_index))

    def begin(self) -> None:
        """Make a first plan, from the start that the run was given."""
        self._annealer.load(from_plan(self._encoding, self._run.start))
        self._report(self._annealer)
        if self._improves and self._run.threads > 1:
            self._thread = threading.Thread(target=self._work_alone, name="bnp-local-search", daemon=True)
            self._thread.start()

    def round(self, sketch: Schedule, iterations: int) -> None:
        """Mend a schedule whose parts may clash, and polish it."""
        if self._rounder.load(sketch):
            if self._improves:
                self._rounder.cool(iterations, heat=0.0)
            self._report(self._rounder)

    def keep_pace(self, seconds: float) -> None:
        """Without a thread of its own, let the search catch up to this much work in all."""
        if self._failure is not None:
            raise self._failure
        while self._improves and self._thread is None and not self._run.stop_requested:
            iterations = int(min(seconds - self._spent, 0.5) / self._iteration_seconds)
            if iterations < 20:
                return
            self._spent += self._advance(iterations) * self._iteration_seconds

    def work(self, iterations: int) -> None:
        while self._improves and self._thread is None and iterations > 0 and not self._run.stop_requested:
            iterations -= self._advance(iterations)

    def close(self) -> None:
        self._done.set()
        if self._thread is not None:
            self._thread.join()
        if self._failure is not None:
            raise self._failure

    def _work_alone(self) -> None:
        try:
            self._done.wait(_HEAD_START)
            iterations = 20
            while not self._done.is_set() and not self._run.stop_requested:
                began = self._run.seconds
                done = self._advance(iterations)
                # Long calls, as each return waits for the GIL; but better plans should be heard of soon.
                wanted = min(1.0, 0.02 + began / 15)
                iterations = int(min(4 * iterations, done * wanted / (self._run.seconds - began + 1e-6))) + 1
        except BaseException as error:
            self._failure = error

    def _advance(self, iterations: int) -> int:
        """Go on with the present cooling, for at most this long."""
        annealer, best = self._annealer, self._incumbent.schedule
        if self._position == 0 and best is not None and self._incumbent.cost < annealer.best_cost - 1e-6:
            annealer.load(best)
        end = min(self._length, self._position + iterations)
        iterations = end - self._position
        annealer.cool(iterations, (0.1, 1.0)[self._coolings % 2], self._position / self._length, end / self._length)
        self._position = end
        if end == self._length:
            self._position, self._length, self._coolings = 0, int(_GROWTH * self._length), self._coolings + 1
        self._report(annealer)
        return iterations

    def _report(self, improver: Improver) -> None:
        if improver.best_cost < self._incumbent.cost - 1e-9:
            self._incumbent.offer(improver.best())
