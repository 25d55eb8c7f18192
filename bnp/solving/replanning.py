"""`bnp.replan`."""

import logging
import os
from collections.abc import Container, Iterable, Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Any

from bnp.errors import InputError, within
from bnp.files.disk import FilePath, read_bytes, require_writable
from bnp.files.formats import require_suffix, write_instance
from bnp.files.tables.progress import parse_progress, parse_time
from bnp.files.tables.reading import Reading
from bnp.mending.restart import Restart
from bnp.mending.rolling import roll
from bnp.model.fields import optional, real
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.model.result import Result
from bnp.search.settings import Settings
from bnp.solving.api import require_listener, search, written
from bnp.solving.outputs import Outputs
from bnp.solving.reading import constraints_of, given_plan, read_instance
from bnp.solving.request import Listener, Request

if TYPE_CHECKING:
    from bnp.search.protocols import Plugins


def replan(
    instance: Instance | FilePath,
    plan: Plan | Result | FilePath,
    *,
    now: int | str | datetime,
    progress: FilePath | None = None,
    change_cost: float | None = None,
    next: FilePath | None = None,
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
) -> Result:
    """Roll an instance forward to a moment of its plan, and solve what is left, changing little.

    Args:
        instance: An instance, or the path of its file. It may have changed since the plan was made.
        plan: The plan that is being worked, or its file.
        now: A minute or a date. Work that the plan starts before it counts as done.
        progress: A CSV or XLSX table that corrects this, in the columns `order`, `status` and `actual_end`.
        change_cost: What it loses to take an order from its resource or shift. By default, `weights.change`.
        next: A .json or .xlsx file for the next instance, which a later replan takes.
        output: As in `solve`.
        time_limit: As in `solve`.
        gap: As in `solve`.
        threads: As in `solve`.
        quiet: As in `solve`.
        verbose: As in `solve`.
        method: As in `solve`, but not "paper".
        engine: As in `solve`.
        without: As in `solve`.
        memory_limit: As in `solve`.
        orders: As in `solve`.
        customers: As in `read`.
        orienteering: As in `read`.
        dates: As in `read`; also for `now` and `progress`.
        decimal: As in `read`; also for `progress`.
        encoding: As in `solve`; also for `progress`.
        legend: As in `read`.
        language: As in `solve`.
        settings: As in `solve`.
        plugins: As in `solve`. They see the next instance.
        listener: As in `solve`.

    Returns:
        A result whose `instance` is the next instance.

    Raises:
        InputError: As in `solve`.
        Interrupted: As in `solve`.
    """
    request = Request(
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        method=method,
        engine=engine,
        without=without,
        memory_limit=memory_limit,
        verbose=verbose,
        settings=settings,
        plugins=plugins,
    )
    require_listener(listener)
    outputs = Outputs(output, inputs=[instance, orders, progress], start=plan, language=language)
    require_writable_next(next, outputs, [instance, orders, progress, plan])
    table: dict[str, Any] = {"dates": dates, "decimal": decimal, "encoding": encoding, "language": language}
    problem = read_instance(
        instance, orders=orders, legend=legend, customers=customers, orienteering=orienteering, **table
    )
    constraints = [each.name for each in request.plugins.constraints] if request.plugins else []
    restart = read_facts(problem, plan, now, progress, change_cost, constraints=constraints, **table)
    if next is not None:
        write_instance(restart.instance, next, language=language)
    return written(outputs, *search(request, restart.instance, restart, outputs, quiet, listener))


def require_writable_next(path: object, outputs: Outputs, inputs: Iterable[object]) -> None:
    if path is None:
        return
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"next must be a path, not {type(path).__name__}")
    require_suffix(path, (".json", ".xlsx"), "the next instance")
    require_writable(path, [each for each in inputs if isinstance(each, str | os.PathLike)])
    if os.path.realpath(path) in map(os.path.realpath, [*outputs.plans, *outputs.others]):
        raise InputError(f"{path}: is named both for the next instance and for its plan")


def read_facts(
    instance: Instance,
    plan: Plan | Result | FilePath,
    now: object,
    progress: FilePath | None,
    change_cost: float | None,
    *,
    dates: str | None,
    decimal: str | None,
    language: str,
    encoding: str | None,
    constraints: Container[str] = (),
) -> Restart:
    """The next instance, to be solved from what is left of the plan, under the user's constraints of these names."""
    price = optional(real(0))(change_cost, "change_cost")
    with within("now"):
        minute = parse_time(instance, now, Reading(dates=dates, decimal=decimal))
    earlier, name = given_plan(plan, "plan")
    if earlier.status not in ("optimal", "feasible"):
        raise InputError(f"{name}: has no plan to go on from: it is {earlier.status}")
    for missing in (each for each in constraints_of(plan) if each not in constraints):
        logging.getLogger("bnp").warning("The plan was made under the constraint %r, but the replan is not.", missing)
    outcomes = {}
    if progress is not None:
        if not isinstance(progress, str | os.PathLike):
            raise InputError(f"progress must be the path of a table, not {type(progress).__name__}")
        known = [*instance.order_by_id, *(visit.order for route in earlier.routes for visit in route.visits)]
        reading = Reading(os.fspath(progress), dates=dates, decimal=decimal, language=language)
        with within(progress), reading.speaking():
            outcomes = parse_progress(instance, known, read_bytes(progress), reading, encoding)
    with within(name):
        following, to_come = roll(
            instance, earlier.routes, minute, outcomes, instance.weights.change if price is None else price
        )
    return Restart(following, Plan(to_come), is_replan=True)
