"""Run a method, and stop it on time whatever it and the listeners are doing."""

import threading
from collections.abc import Callable

from bnp.run import Run
from bnp.solving.workers import Worker

_TICK_SECONDS = 0.1
_GRACE_SECONDS = 0.6  # A method that is told to stop and does not is left to end by itself.
_EARLY_FRACTION = 0.05  # An engine with a clock of its own may stop this much before the limit.


def supervise(run: Run, method: Callable[[Run], None], on_tick: Callable[[], None]) -> None:
    """Return when the run has stopped. Whatever the method, a tick or Ctrl-C raises stops it too, and is passed on."""
    if run.seconds_left == 0:
        run.stop("time limit")
    if run.stop_requested:
        return
    # The alarm has a thread of its own, since this one may be inside a slow listener.
    is_over, worker = threading.Event(), None
    try:
        threading.Thread(target=_alarm, args=(run, is_over), name="bnp-alarm", daemon=True).start()
        worker = Worker(lambda: _work(run, method))
        _watch(run, worker.ended, on_tick)
    finally:
        run.stop("interrupted")  # Too late to count, unless an exception has cut the watch short.
        is_over.set()
        if worker is not None:
            worker.ended.wait(_GRACE_SECONDS)
    if worker.ended.is_set():
        worker.value()


def _alarm(run: Run, is_over: threading.Event) -> None:
    """It looks at the run's clock again on waking, since that stands still during a compile."""
    while run.seconds_left > 0:
        if is_over.wait(min(max(run.seconds_left, 0.001), threading.TIMEOUT_MAX)):
            return
    run.stop("time limit")


def _work(run: Run, method: Callable[[Run], None]) -> None:
    try:
        method(run)
    except MemoryError:
        run.stop("memory limit")
    finally:
        # A method that ends by itself without a proof has met its own clock, or the limits of floating point.
        out_of_time = run.time_limit is not None and run.seconds_left <= _EARLY_FRACTION * run.time_limit
        run.stop("time limit" if out_of_time else "precision")


def _watch(run: Run, ended: threading.Event, on_tick: Callable[[], None]) -> None:
    tick_took = 0.0
    while not ended.wait(_TICK_SECONDS) and not run.stop_requested:
        if tick_took < run.seconds_left:
            began = run.seconds
            on_tick()
            tick_took = run.seconds - began
