"""The process in which a model is built and an engine runs. It reads requests and writes (kind, content) messages."""

import importlib
import math
import signal
import time
import traceback
from collections.abc import Sequence
from typing import Any, NamedTuple

from bnp.checker import check
from bnp.compact.models import CompactModel, build
from bnp.compact.timing import timed_routes, walks_of
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route
from bnp.processes import Receive, Send

_REPORT_SECONDS = 0.1
_ROUNDING = 1e-13  # A bound is raised by this fraction of the numbers that went into it.


class Request(NamedTuple):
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
        routes = timed_routes(self._model.problem, self._model.walks(values), self._model.lags(values))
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


def serve(receive: Receive, send: Send) -> None:
    """The first request is the name of the engine to load."""
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # The parent saves its plan, and then ends this process.
    try:
        engine = importlib.import_module(f"bnp.compact.engines.{receive()}")
    except ImportError as error:
        send("missing", str(error))
        return
    send("ready", None)
    while True:
        try:
            _do(receive(), engine, send)
        except InputError as error:
            send("refused", str(error))
        except MemoryError:
            send("memory", None)
        except Exception:
            send("failed", traceback.format_exc())
        send("ready", None)


def _do(request: Request, engine: Any, send: Send) -> None:
    model = build(request.instance, request.method)
    send("variables", model.milp.variable_count)
    hint = model.hint(walks_of(model.problem, request.start)) if request.start else {}
    engine.solve(model.milp, hint, request.threads, Relay(model, send))
