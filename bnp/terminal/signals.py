"""Ctrl-C and its kin, for a command that has something to save before it ends."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from bnp.solving.workers import any_unfinished

if TYPE_CHECKING:
    from bnp.model.result import Result


class Signals:
    """Inside `with`, SIGINT, SIGTERM and SIGHUP are noted. They raise KeyboardInterrupt only where that is allowed."""

    def __init__(self) -> None:
        self.received = False
        self._allowed = False
        self._handlers: dict[signal.Signals, Any] = {}

    def __enter__(self) -> "Signals":
        if threading.current_thread() is threading.main_thread():
            numbers = [signal.SIGINT, signal.SIGTERM]
            if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it.
                numbers.append(signal.SIGHUP)
            self._handlers = {number: signal.signal(number, self._handle) for number in numbers}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    @contextlib.contextmanager
    def interruptible(self) -> Iterator[None]:
        """The first signal inside raises KeyboardInterrupt. A second cannot spoil what is done about the first."""
        self._allowed = True
        try:
            yield
        finally:
            self._allowed = False

    def hold_at_end(self, result: "Result") -> None:
        """A listener: from the final result on, a signal could only lose it."""
        if result.stopped != "running":
            self._allowed = False

    def _handle(self, *_: object) -> None:
        self.received = True
        if self._allowed:
            self._allowed = False
            raise KeyboardInterrupt


def end_without_waiting(status: int) -> None:
    """End the process here if a solver or the compiler is still busy, since an orderly exit would wait or crash.

    A program that has taken over standard output, to run the command inside itself, is left to end as it likes.
    """
    if any_unfinished() and sys.stdout is sys.__stdout__:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with contextlib.suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)
