"""Engines in child processes, kept for the next solve.

No engine heeds an interrupt in every phase, and highspy and OR-Tools cannot be loaded into one process.
A child can be killed at any moment, and loads one engine.
"""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections import defaultdict
from typing import Any

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from bnp.compact.worker import serve; serve(sys.argv[1])"

_idle: dict[str, list["EngineProcess"]] = defaultdict(list)


class EngineProcess:
    def __init__(self, engine: str) -> None:
        self._engine = engine
        self.ready = False
        """Whether the child is waiting for a job."""
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._child: Any = subprocess.Popen(
            [sys.executable, "-c", _BOOT, engine, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            process_group=0,  # Ctrl-C is for the parent.
        )
        threading.Thread(target=self._read, name="bnp-engine", daemon=True).start()

    @classmethod
    def take(cls, engine: str) -> "EngineProcess":
        """An idle child, or else a new one that is not ready yet."""
        with contextlib.suppress(IndexError):
            while (process := _idle[engine].pop())._child.poll() is not None:
                process._kill()
            return process
        return cls(engine)

    def send(self, job: object) -> None:
        self.ready = False
        with contextlib.suppress(OSError):  # The child has ended, which `receive` tells.
            pickle.dump(job, self._child.stdin)
            self._child.stdin.flush()

    def receive(self, seconds: float) -> tuple[str, Any]:
        """The next message; its kind is "silence" if none came in time, and "ended" if the child is gone."""
        try:
            kind, content = self._messages.get(timeout=seconds)
        except queue.Empty:
            return "silence", None
        self.ready = kind == "ready"
        return kind, content

    def release(self) -> None:
        """Keep the child if it is idle, and kill it if not."""
        if self.ready:
            _idle[self._engine].append(self)
        else:
            self._kill()

    def _kill(self) -> None:
        self._child.kill()
        with contextlib.suppress(OSError):
            self._child.stdin.close()

    def _read(self) -> None:
        with self._child.stdout as output, contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(output))
        self._messages.put(("ended", self._child.wait()))


@atexit.register
def end_idle_engines() -> None:
    """End the children and wait for them, so that their time and memory are counted as this process's children's."""
    for processes in _idle.values():
        while processes:
            process = processes.pop()
            process._kill()
            process._child.wait()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)
