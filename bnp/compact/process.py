"""Engines in child processes, kept for the next solve.

No engine heeds an interrupt in every phase, and highspy and OR-Tools cannot be loaded into one process.
A child can be killed at any moment, and loads one engine.
"""

import atexit
import contextlib
import os
from collections import defaultdict
from typing import Any

from bnp.compact.worker import serve
from bnp.processes import Child

_idle: dict[str, list["EngineProcess"]] = defaultdict(list)


class EngineProcess(Child):
    def __init__(self, engine: str) -> None:
        super().__init__(serve)
        self._engine = engine
        self.ready = False
        """Whether the child is waiting for a request."""
        self.send(engine)

    @classmethod
    def take(cls, engine: str) -> "EngineProcess":
        """An idle child, or else a new one that is not ready yet."""
        with contextlib.suppress(IndexError):
            while not (process := _idle[engine].pop()).alive:
                process.kill()
            return process
        return cls(engine)

    def send(self, request: object) -> None:
        self.ready = False
        super().send(request)

    def receive(self, seconds: float) -> tuple[str, Any]:
        kind, content = super().receive(seconds)
        if kind != "silence":
            self.ready = kind == "ready"
        return kind, content

    def release(self) -> None:
        """Keep the child if it is idle, and kill it if not."""
        if self.ready:
            _idle[self._engine].append(self)
        else:
            self.kill(wait=False)


@atexit.register
def end_idle_engines() -> None:
    """End the children and wait for them, so that their time and memory are counted as this process's children's."""
    for processes in _idle.values():
        while processes:
            processes.pop().kill()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
