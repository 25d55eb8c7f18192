"""Threads for slow work, so that the caller's thread can always watch the clock and hear Ctrl-C."""

import atexit
import contextlib
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")

_WAKE_SECONDS = 0.1  # On some systems a signal does not end a wait.
_EXIT_WAIT_SECONDS = 5.0

_unfinished: set[threading.Event] = set()


class Worker(Generic[T]):
    """Calls a function on a thread of its own. The thread cannot be killed, but does not keep the process alive."""

    _value: T

    def __init__(self, function: Callable[[], T]) -> None:
        # An event, since a Thread.join that Ctrl-C cuts short can leave a live thread marked as ended.
        self.ended = threading.Event()
        self._failure: BaseException | None = None
        threading.Thread(target=self._work, args=(function,), name="bnp-worker", daemon=True).start()

    def value(self) -> T:
        """Wait for what the function returns, or raise what it raised."""
        while not self.ended.wait(_WAKE_SECONDS):
            pass
        if self._failure is not None:
            raise self._failure
        return self._value

    def _work(self, function: Callable[[], T]) -> None:
        _unfinished.add(self.ended)
        try:
            self._value = function()
        except BaseException as error:
            self._failure = error
        finally:
            _unfinished.discard(self.ended)
            self.ended.set()


def any_unfinished() -> bool:
    return bool(_unfinished)


@atexit.register
def _let_finish() -> None:
    """A thread inside a solver's own code can crash an interpreter that shuts down around it."""
    deadline = time.monotonic() + _EXIT_WAIT_SECONDS
    with contextlib.suppress(KeyboardInterrupt):
        for ended in _unfinished.copy():
            ended.wait(deadline - time.monotonic())
