"""Run a method on a thread of its own, so that the caller's thread can watch the clock and hear Ctrl-C."""

import threading
import time
from collections.abc import Callable

from bnp.solving.run import Run

_TICK_SECONDS = 0.1
_GRACE_SECONDS = 0.8  # A method that is told to stop and does not is left to end by itself.


def supervise(run: Run, method: Callable[[Run], None], on_tick: Callable[[], None]) -> bool:
    """Return when the method has ended, raising what it raised. True means that the user interrupted."""
    failures: list[BaseException] = []
    ended = threading.Event()

    def work() -> None:
        try:
            method(run)
        except MemoryError:
            run.stop("memory limit")
        except BaseException as error:
            failures.append(error)
        finally:
            ended.set()

    interrupted = False
    threading.Thread(target=work, name="bnp-solve", daemon=True).start()
    try:
        while not run.stop_requested and not ended.wait(min(_TICK_SECONDS, run.seconds_left)):
            if run.seconds_left == 0:
                run.stop("time limit")
            on_tick()
    except KeyboardInterrupt:
        interrupted = True
        run.stop("interrupted")
    finally:
        # A method that ends by itself without a proof has met its own clock, or the limits of floating point.
        run.stop("time limit" if run.seconds_left < _TICK_SECONDS else "precision")
        interrupted |= _wait_out(ended)
    if failures:
        raise failures[0]
    return interrupted


def _wait_out(ended: threading.Event) -> bool:
    """Give the method its grace. True means that the user interrupted meanwhile."""
    interrupted, deadline = False, time.monotonic() + _GRACE_SECONDS
    while not ended.is_set() and time.monotonic() < deadline:
        try:
            ended.wait(deadline - time.monotonic())
        except KeyboardInterrupt:
            interrupted = True
    return interrupted
