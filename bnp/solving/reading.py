"""Read what a solve is given."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from bnp.errors import InputError, within
from bnp.files.disk import FilePath, read_bytes
from bnp.files.formats import legend_in, read, read_plan, with_orders
from bnp.files.json_records import parse_document
from bnp.files.plan_json import FORMAT
from bnp.model.fields import whole
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.model.result import Result

if TYPE_CHECKING:
    from bnp.mending.restart import Restart


def read_instance(
    instance: Instance | FilePath,
    *,
    orders: FilePath | None = None,
    customers: int | None = None,
    orienteering: int | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    legend: Mapping[str, str | float] | None = None,
    language: str = "en",
) -> Instance:
    """The instance, read as the reading options say if it is a file, and with the orders of a table if one is named."""
    table = _given(dates=dates, decimal=decimal, encoding=encoding, legend=legend, language=language)
    if isinstance(instance, str | os.PathLike):
        # With an order table, the encoding is the table's: the instance beside it is most often JSON in UTF-8.
        own = table if orders is None else table | {"encoding": None}
        path, instance = instance, read(instance, customers=customers, orienteering=orienteering, **own)
        if orders is not None and (kept := legend_in(path)):
            table["legend"] = {**kept, **(legend or {})}
    elif not isinstance(instance, Instance):
        raise InputError(f"instance must be a bnp.Instance or the path of a file, not {type(instance).__name__}")
    elif customers is not None or orienteering is not None:
        raise InputError("customers and orienteering apply only when the instance is read from a file")
    if orders is None:
        return instance
    if not isinstance(orders, str | os.PathLike):
        raise InputError(f"orders must be the path of a table, not {type(orders).__name__}")
    return with_orders(instance, orders, **table)


def read_start(
    instance: Instance, start: Plan | Result | FilePath | None, keep_through: int | None
) -> "Restart | None":
    """What there is to go on from, if anything."""
    if start is None:
        if keep_through is not None:
            raise InputError("--keep-through needs --start, the plan whose shifts are kept")
        return None
    from bnp.mending.restart import Restart

    through, last = 0 if keep_through is None else whole(0)(keep_through, "keep_through"), len(instance.shifts)
    if through > last:
        raise InputError(f"cannot keep through shift {through}: the last shift is {last}")
    plan, name = given_plan(start, "start")
    with within(name):
        return Restart(instance, plan, through)


def given_plan(given: Plan | Result | FilePath, keyword: str) -> tuple[Plan, str]:
    """The plan, and what messages call it."""
    if isinstance(given, Plan | Result):
        return given if isinstance(given, Plan) else given.plan, keyword
    if isinstance(given, str | os.PathLike):
        return read_plan(given), os.fspath(given)
    raise InputError(f"{keyword} must be a bnp.Plan, a bnp.Result or the path of a plan, not {type(given).__name__}")


def constraints_of(given: Plan | Result | FilePath) -> tuple[str, ...]:
    """The names of the user's constraints that a readable plan was made under, as far as it tells."""
    if isinstance(given, Result):
        return given.statistics.constraints
    if isinstance(given, Plan) or not os.path.isfile(given):  # A pipe cannot be read again.
        return ()
    statistics = parse_document(read_bytes(given), FORMAT).get("statistics")
    names = statistics.get("constraints") if isinstance(statistics, dict) else None
    return tuple(name for name in names if isinstance(name, str)) if isinstance(names, list) else ()


def _given(**options: object) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
