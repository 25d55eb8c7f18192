"""The process in which a model is built and an engine runs. It reads jobs and writes (kind, content) messages."""

import importlib
import math
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from bnp.checker import check
from bnp.compact.models import CompactModel, build
from bnp.compact.timing import timed_routes, walks_of
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route

Send = Callable[[str, object], None]

_REPORT_SECONDS = 0.1
_ROUNDING = 1e-13  # A bound is raised by this fraction of the numbers that went into it.


class Job(NamedTuple):
    instance: Instance
    method: str
    start: tuple[Route, ...]
    threads: int


class Relay:
    """Turns what an engine reports into checked plans and safe bounds."""

    def __init__(self, model: CompactModel, send: Send) -> None:
        self._model, self._send = model, send
        self._bound, self._reported = math.inf, 0.0
        self._largest_gain = max(map(abs, model.milp.gain), default=0.0)

    def found(self, values: Sequence[float]) -> None:
        routes = timed_routes(self._model.problem, self._model.walks(values))
        # A solution that holds only within the engine's tolerances is no plan.
        if routes is not None and not check(self._model.problem.instance, Plan(tuple(routes))):
            self._send("plan", routes)

    def proved(self, bound: float, nodes: int | None) -> None:
        bound += _ROUNDING * (abs(bound) + self._largest_gain)
        if bound < self._bound or time.monotonic() > self._reported + _REPORT_SECONDS:
            self._bound, self._reported = min(bound, self._bound), time.monotonic()
            self._send("bound", (self._bound, nodes))

    def proved_infeasible(self) -> None:
        self._send("infeasible", None)


def serve(engine_name: str) -> None:
    """Do jobs until standard input closes, as it does when the parent ends in any way."""
    for ignored in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ignored, signal.SIG_IGN)
    send = _private_output()
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_read_jobs, args=(jobs,), daemon=True).start()
    try:
        engine = importlib.import_module(f"bnp.compact.engines.{engine_name}")
    except ImportError as error:
        send("missing", str(error))
        return
    send("ready", None)
    while True:
        try:
            _do(jobs.get(), engine, send)
        except InputError as error:
            send("refused", str(error))
        except MemoryError:
            send("memory", None)
        except Exception:
            send("failed", traceback.format_exc())
        send("ready", None)


def _do(job: Job, engine: Any, send: Send) -> None:
    model = build(job.instance, job.method)
    send("variables", model.milp.variable_count)
    hint = model.hint(walks_of(model.problem, job.start)) if job.start else {}
    engine.solve(model.milp, hint, job.threads, Relay(model, send))


def _private_output() -> Send:
    """Keep standard output for messages, and send what an engine prints where standard error goes."""
    output, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)

    def send(kind: str, content: object) -> None:
        with lock:
            pickle.dump((kind, content), output)
            output.flush()

    return send


def _read_jobs(jobs: "queue.SimpleQueue[Job]") -> None:
    try:
        while True:
            jobs.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
