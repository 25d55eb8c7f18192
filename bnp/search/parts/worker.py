"""Solve parts in another process, since much of that is Python, which would hold the GIL of this one."""

import time
from collections.abc import Callable

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import from_plan
from bnp.processes import Child, Receive, Send
from bnp.run import Run
from bnp.search.incumbent import Incumbent
from bnp.search.loading import load_kernels
from bnp.search.parts.turns import Parts, Solve

_LISTENING_SECONDS = 0.05


class Worker:
    """The process starts when it is first needed. If it fails in any way, the search goes on without it."""

    def __init__(self, run: Run, incumbent: Incumbent, solve: Solve | None, seed: int) -> None:
        self._run, self._incumbent, self._solve, self._seed = run, incumbent, solve, seed
        self._child: Child | None = None
        self.has_failed = solve is None

    def improve(self, seconds: float, is_over: Callable[[], bool]) -> float:
        """Try parts of the best plan until one gains or about this long has passed, and return how long that was."""
        first = None if self._child else (self._run.instance, self._solve, self._seed)
        try:
            self._child = self._child or Child(_serve)
        except OSError:
            self.has_failed = True
            return 0.0
        self._child.send((first, self._run.routes, seconds))
        with self._run.phase("parts"):
            while not self.has_failed and not is_over():
                kind, content = self._child.receive(_LISTENING_SECONDS)
                self.has_failed = kind == "ended"
                if kind == "change":
                    self._incumbent.offer_change(*content)
                if kind == "done":
                    return float(content)
        return 0.0

    def close(self) -> None:
        if self._child is not None:
            self._child.kill(wait=False)


def _serve(receive: Receive, send: Send) -> None:
    load_kernels()
    (instance, solve, seed), routes, seconds = receive()
    compiled = CompiledProblem(instance)
    parts = Parts(compiled, lambda task: solve(None, task), seed)
    while True:
        began, schedule = time.perf_counter(), from_plan(compiled, routes)
        change = None
        while change is None and time.perf_counter() < began + seconds:
            change, _ = parts.try_one(schedule)
        if change is not None:
            send("change", change)
        send("done", time.perf_counter() - began)
        _, routes, seconds = receive()
