"""Solver processes, seen from outside. A task runs in one so that its crash or hang costs nothing else."""

import math
import os
import signal
import tempfile
import threading
import time
from collections.abc import Callable
from typing import cast

from bnp.pools.task import Options, Outcome, Task, warm_up
from bnp.processes import Child

Cancelled = Callable[[], bool]

HANG_FACTOR, HANG_SECONDS = 1.25, 20.0
"""A task has hung when it has run this many times its limit, and this many seconds more."""
_COMPILE_SECONDS = 1800.0
_IDLE_SECONDS = 5.0
_POLL_SECONDS = 0.1
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class SolverProcess(Child):
    """One child, which does one task at a time."""

    def __init__(self) -> None:
        self.reusable = False
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        super().__init__(("bnp.solving.child", "serve"), environment=_ONE_THREAD, log=self._log)

    def ask(self, task: Task, patience: float, cancelled: Cancelled) -> Outcome:
        """The task's outcome, or a failure if the process dies or takes more than `patience` seconds."""
        self.reusable = False
        self.send(task)
        deadline = time.monotonic() + patience
        while not cancelled():
            kind, content = self.receive(_POLL_SECONDS)
            if kind == "outcome":
                outcome, self.reusable = content
                return cast(Outcome, outcome)
            if kind == "ended":
                return Outcome.failure(self._cause_of_death(content))
            if time.monotonic() > deadline:
                return Outcome.failure(f"the process hung, and was ended after {patience:.0f} s")
        return Outcome.failure("cancelled")

    def close(self) -> None:
        self.kill()
        self._log.close()

    def _cause_of_death(self, code: int) -> str:
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 300))
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        how = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exit status {code}"
        return ": ".join([f"the process ended with {how}", *last_words])


class Processes:
    """Lends warm processes to the threads that call `run`, and keeps them between tasks that are not measured."""

    def __init__(self) -> None:
        self._idle: list[tuple[Options, SolverProcess]] = []
        self._expiry: threading.Timer | None = None
        self._lock = threading.Lock()

    def run(self, task: Task, cancelled: Cancelled) -> Outcome:
        limit = task.options.time_limit
        patience = math.inf if limit is None else HANG_FACTOR * limit + HANG_SECONDS
        return self._use(task.options, cancelled, lambda process: process.ask(task, patience, cancelled), task.measured)

    def prepare(self, options: Options, cancelled: Cancelled) -> Outcome:
        """Start one process and leave it warm, so that the others find the compiled code on disk."""
        return self._use(options, cancelled, lambda _: Outcome(status="unknown"), discard=False)

    def close(self) -> None:
        """End the processes that have no task."""
        with self._lock:
            if self._expiry is not None:
                self._expiry.cancel()
            while self._idle:
                self._idle.pop()[1].close()

    def _use(
        self, options: Options, cancelled: Cancelled, work: Callable[[SolverProcess], Outcome], discard: bool
    ) -> Outcome:
        warm = None if discard else self._take(options)
        try:
            process = warm or SolverProcess()
        except OSError as error:
            return Outcome.failure(f"no process could be started: {error}")
        try:
            if warm is None:
                start = process.ask(warm_up(options), _COMPILE_SECONDS, cancelled)
                if start.error is not None:
                    return start
            return work(process)
        finally:
            if process.reusable and not discard:
                self._keep(options, process)
            else:
                process.close()

    def _take(self, options: Options) -> SolverProcess | None:
        with self._lock:
            for entry in [entry for entry in self._idle if entry[0] == options]:
                self._idle.remove(entry)
                if entry[1].alive:
                    return entry[1]
                entry[1].close()
        return None

    def _keep(self, options: Options, process: SolverProcess) -> None:
        with self._lock:
            self._idle.append((options, process))
            # A cluster's worker outlives the batch, and may never hear that it is over.
            if self._expiry is not None:
                self._expiry.cancel()
            self._expiry = threading.Timer(_IDLE_SECONDS, self.close)
            self._expiry.daemon = True
            self._expiry.start()
