"""`bnp.solve`."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from bnp.errors import InputError, Interrupted
from bnp.model.fields import optional, real, record, whole
from bnp.model.instance import Instance
from bnp.model.result import Result
from bnp.search.settings import Settings
from bnp.solving.run import Run
from bnp.solving.supervisor import supervise

if TYPE_CHECKING:
    from bnp.plugins import Plugins

METHODS = ("bnp", "compact", "paper")
ENGINES = ("scip", "highs", "cpsat")


class Listener(Protocol):
    """Hears how a solve is going, on the thread that called `solve`: about ten times a second, and at the end."""

    def __call__(self, result: Result, /) -> None: ...


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    method: str = "bnp",
    engine: str = "scip",
    settings: Settings | None = None,
    plugins: "Plugins | None" = None,
    listener: Listener | None = None,
) -> Result:
    """Find the best plan and prove it, or stop at `time_limit` seconds or within the fraction `gap` of the bound.

    Ctrl-C raises `Interrupted`, which carries the result so far.
    """
    record(Instance)(instance, "instance")
    time_limit = optional(real(0, float("inf")))(time_limit, "time_limit")
    gap = real(0)(gap, "gap")
    threads = optional(whole(1))(threads, "threads") or available_cores()
    work = _load_method(method, engine, settings or Settings(), plugins)
    run = Run(instance, method=method, engine=engine, time_limit=time_limit, gap=gap, threads=threads)

    def tell() -> None:
        if listener is not None:
            listener(run.result())

    interrupted = supervise(run, work, tell)
    result = run.result()
    if listener is not None:
        listener(result)
    if interrupted:
        raise Interrupted(result)
    return result


def _load_method(method: str, engine: str, settings: Settings, plugins: "Plugins | None") -> Callable[[Run], None]:
    """Import and compile what the method needs, before its clock starts."""
    for name, value, known in (("method", method, METHODS), ("engine", engine, ENGINES)):
        if value not in known:
            raise InputError(f"{name} must be one of {', '.join(known)}, not {value!r}")
    if method != "bnp":
        from bnp.compact.methods import load

        return load(method, engine)
    if engine != "scip":
        raise InputError(f"the method bnp runs on scip alone; the engine {engine} is for compact and paper")
    from bnp.search.method import load as load_search

    return load_search(settings, plugins)
