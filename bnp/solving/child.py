"""The inside of a solver process."""

import attrs

from bnp.errors import InputError
from bnp.model.result import Statistics
from bnp.pools import machine
from bnp.pools.task import Options, Outcome, Task
from bnp.processes import Receive, Send, wait_for_killed_children
from bnp.solving.api import solve
from bnp.solving.workers import any_unfinished


def serve(next_task: Receive, send: Send) -> None:
    """Answer each task with its outcome, and whether this process is fit for another."""
    while True:
        outcome = _attempt(next_task())
        # A method that was told to stop may still be running, and would take a core from the next task.
        send("outcome", (outcome, outcome.error is None and not any_unfinished()))


def _peak_memory_mb(options: Options) -> float | None:
    if options.method != "bnp":
        from bnp.compact.process import end_idle_engines

        # An engine has a process of its own, whose peak is known once it has ended.
        end_idle_engines()
        wait_for_killed_children(5)
    return machine.peak_memory_mb()


def _attempt(task: Task) -> Outcome:
    if task.build != machine.build():
        return Outcome.failure(f"the worker has other code of bnp than the batch began with (build {machine.build()})")
    try:
        outcome = _relax(task) if task.relaxation else _solve(task)
    except InputError as error:
        return Outcome(status="refused", error=str(error))
    except Exception as error:
        return Outcome.failure(f"{type(error).__name__}: {error}")
    return attrs.evolve(
        outcome,
        peak_memory_mb=_peak_memory_mb(task.options) if task.measured else None,
        versions=machine.versions(task.options.method, task.options.engine) if task.measured else {"build": task.build},
        hardware=machine.hardware(),
    )


def _solve(task: Task) -> Outcome:
    result = solve(task.instance, **attrs.asdict(task.options, recurse=False))
    shared = attrs.fields_dict(Outcome).keys() & attrs.fields_dict(type(result)).keys()
    return Outcome(**{name: getattr(result, name) for name in shared})


def _relax(task: Task) -> Outcome:
    from bnp.compact.methods import lp_bound

    bound = lp_bound(task.instance, task.options.method)
    return Outcome(status="unknown", statistics=Statistics(method=task.options.method, lp_bound=bound))
