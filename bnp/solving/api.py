"""`bnp.solve`."""

import contextlib
import logging
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from bnp.errors import InputError
from bnp.files.disk import FilePath
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.model.result import Interrupted, Result
from bnp.search.settings import Settings
from bnp.solving.outputs import Outputs
from bnp.solving.progress import showing_progress
from bnp.solving.reading import read_instance, read_start
from bnp.solving.request import Listener, Request

if TYPE_CHECKING:
    from bnp.mending.restart import Restart
    from bnp.search.protocols import Plugins


class _NotWritten(InputError):
    """The solve ended, but an output could not be written."""

    result: Result


def solve(
    instance: Instance | FilePath,
    *,
    output: FilePath | Iterable[FilePath] | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    threads: int | None = None,
    quiet: bool = True,
    verbose: bool = False,
    method: str = "bnp",
    engine: str = "scip",
    without: Iterable[str] = (),
    memory_limit: float | None = None,
    start: Plan | Result | FilePath | None = None,
    keep_through: int | None = None,
    orders: FilePath | None = None,
    customers: int | None = None,
    orienteering: int | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    legend: Mapping[str, str | float] | None = None,
    language: str = "en",
    settings: Settings | None = None,
    plugins: "Plugins | None" = None,
    listener: Listener | None = None,
    scheduler: str | None = None,
) -> Result:
    """Find the best plan and prove it, or stop early with a proved bound.

    Args:
        instance: An instance, or the path of its file.
        output: Files to write: the plan (.json), work lists (.csv, .xlsx) or a report (.html).
        time_limit: Seconds of search, not counting reading, compiling or writing.
        gap: Stop once the bound is within this fraction of the plan's value.
        threads: By default, one for each core.
        quiet: If false, progress goes to standard error.
        verbose: The solver's log goes to standard error: a line for each round and node, and where the time went.
        method: "bnp" (branch-and-price), "compact" (the tight model) or "paper" (the paper's).
        engine: The solver of "compact" and "paper": "scip", "highs" or "cpsat".
        without: Techniques of "bnp" to switch off; see `Settings.techniques`.
        memory_limit: The gigabytes that the search of "bnp" may take.
        start: A plan, or its file. The search begins from what is still valid of it.
        keep_through: Leave shifts 1 to this one as in `start`. Status and bound then speak of plans with that past.
        orders: A table to take the orders and their links from; see `with_orders`.
        customers: As in `read`.
        orienteering: As in `read`.
        dates: As in `read`.
        decimal: As in `read`.
        encoding: As in `read`; with `orders`, it is the table's alone.
        legend: As in `read`.
        language: Of reports, work lists and messages about tables: "en" or "pt".
        settings: For "bnp" alone. `without` and `memory_limit` change them.
        plugins: Your own additions to "bnp"; see `bnp.plugins.Plugins`.
        listener: Called with the result so far, about ten times a second and at the end.
        scheduler: The address of a Dask scheduler, whose workers solve the trades of a large instance.

    Raises:
        InputError: For bad input. If an output fails after the search, the error carries the `result`.
        Interrupted: On Ctrl-C. It carries the `result` so far.
    """
    request = Request(
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        method=method,
        engine=engine,
        without=without,
        memory_limit=memory_limit,
        settings=settings,
        plugins=plugins,
        verbose=verbose,
        scheduler=scheduler,
    )
    require_listener(listener)
    outputs = Outputs(output, inputs=[instance, orders], start=start, language=language)
    problem = read_instance(
        instance,
        orders=orders,
        customers=customers,
        orienteering=orienteering,
        dates=dates,
        decimal=decimal,
        encoding=encoding,
        legend=legend,
        language=language,
    )
    restart = read_start(problem, start, keep_through)
    return written(outputs, *search(request, problem, restart, outputs, quiet, listener))


def require_listener(listener: object) -> None:
    if listener is not None and not callable(listener):
        raise InputError(f"listener must be a function that takes a result, not {type(listener).__name__}")


def written(outputs: Outputs, result: Result, interrupted: bool) -> Result:
    """Write the result and return it, or raise what `solve` does."""
    try:
        outputs.write(result, [*outputs.plans, *outputs.others])
    except KeyboardInterrupt:
        interrupted = True
    if interrupted:
        for failure in outputs.failures:
            logging.getLogger("bnp").warning("%s", failure)
        raise Interrupted(result)
    if outputs.failures:
        error = _NotWritten("\n".join(outputs.failures))
        error.result = result
        raise error
    return result


def search(
    request: Request,
    instance: Instance,
    restart: "Restart | None",
    outputs: Outputs,
    quiet: bool,
    listener: Listener | None,
) -> tuple[Result, bool]:
    """Solve, showing and saving progress. Returns the result, and whether Ctrl-C cut the search short."""
    with contextlib.ExitStack() as stack:
        listeners = [stack.enter_context(outputs.saving_progress())] if outputs.plans else []
        if listener is not None:
            listeners.append(listener)
        if not quiet:
            progress = stack.enter_context(showing_progress(sys.stderr))
            if not request.verbose:  # The log says all that it would.
                listeners.append(progress)
        try:
            return request.solve(instance, restart, listeners), False
        except Interrupted as interruption:
            return interruption.result, True
