"""The methods `compact` and `paper`."""

import functools
import time
from collections.abc import Callable
from typing import Any

from bnp.checker import check
from bnp.compact.models import build
from bnp.compact.process import EngineProcess
from bnp.compact.worker import Request
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.run import Run

_POLL_SECONDS = 0.02
_WIND_UP_SECONDS = 0.2  # After a proof, an engine that ends by itself in this time is kept for the next solve.
_KILLED = -9  # As the system ends a process when memory runs out.


def load(method: str, engine: str) -> Callable[[Run], None]:
    _start_once(engine)
    return functools.partial(_solve, method, engine)


@functools.cache
def _start_once(engine: str) -> None:
    """An engine's first start is off the clock, as an import is. A start after a kill counts against the limit."""
    process = EngineProcess.take(engine)
    try:
        while not process.ready:
            _raise_if_bad(engine, *process.receive(_POLL_SECONDS))
    finally:
        process.release()


def lp_bound(instance: Instance, method: str) -> float | None:
    """The optimum of the model's plain LP relaxation, without an engine's cuts; None if that is infeasible."""
    from bnp.compact.engines.scip import relaxation

    return relaxation(build(instance, method).milp)


def _solve(method: str, engine: str, run: Run) -> None:
    for routes in ((), run.start):
        if not check(run.instance, Plan(routes)):
            run.offer(routes)
    process = EngineProcess.take(engine)
    try:
        _wait_until_ready(process, engine, run)
        if not run.stop_requested:
            process.send(Request(run.instance, method, run.start, run.threads))
            _wait_until_ready(process, engine, run)
        deadline = time.monotonic() + _WIND_UP_SECONDS
        while run.stopped == "proved" and not process.ready and time.monotonic() < deadline:
            _record(run, engine, *process.receive(_POLL_SECONDS))
    finally:
        process.release()


def _wait_until_ready(process: EngineProcess, engine: str, run: Run) -> None:
    while not process.ready and not run.stop_requested:
        _record(run, engine, *process.receive(_POLL_SECONDS))


def _record(run: Run, engine: str, kind: str, content: Any) -> None:
    if kind == "variables":
        run.columns = content
    elif kind == "plan":
        run.offer(content)
    elif kind == "bound":
        bound, nodes = content
        run.nodes = nodes or 0
        if nodes in (0, 1):
            run.root_bound = min(bound, run.bound)
        run.prove_bound(bound)
    elif kind == "infeasible":
        run.prove_infeasible()
    elif kind == "memory" or (kind, content) == ("ended", _KILLED):
        run.stop("memory limit")
    else:
        _raise_if_bad(engine, kind, content)


def _raise_if_bad(engine: str, kind: str, content: Any) -> None:
    if kind == "missing":
        extra = "." if engine == "scip" else '".[peers]"'
        raise InputError(f"the engine {engine} cannot be loaded ({content}); in a clone, run: pip install {extra}")
    if kind == "refused":
        raise InputError(content)
    if kind == "failed":
        raise RuntimeError(f"the engine {engine} failed:\n{content}")
    if kind == "ended":
        raise RuntimeError(f"the process of the engine {engine} ended with status {content}")
