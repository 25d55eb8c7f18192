"""A plan: who does what, and when."""

import sys
from typing import Literal, TypeVar

from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import Parse, field, flag, many, optional, real, record, shown, text, whole

T = TypeVar("T")
Status = Literal["optimal", "feasible", "infeasible", "unknown"]
STATUSES = ("optimal", "feasible", "infeasible", "unknown")

PROOF_TOLERANCE = 0.01
"""A plan is optimal when no plan can be worth more than this above it."""

finite_or_none = optional(real(-sys.float_info.max, sys.float_info.max))


def _status(value: object, name: str) -> object:
    if value not in STATUSES:
        raise InputError(f"{name} must be one of {', '.join(STATUSES)}, not {shown(value)}")
    return value


def _if_readable(parse: Parse[T]) -> Parse[T | None]:
    """Another program may mean something else by the key."""

    def lenient(value: object, name: str) -> T | None:
        try:
            return None if value is None else parse(value, name)
        except InputError:
            return None

    return lenient


@frozen
class Visit:
    """One order on a route.

    Attributes:
        order: The order's id.
        start: The minute at which work on it starts.
        reversed: Whether its stretch is worked from `to` to `location`.
        entry: Where the work begins. A saved plan records this and the next two, for a replan after the order has left
            the instance. Nothing else reads them, and they do not count when visits are compared.
        exit: Where it ends.
        end: The minute at which it ends.
        possession: The id of the possession in which it is done, if it needs one.
    """

    order: str = field(text)
    start: int = field(whole())
    reversed: bool = field(flag, False)
    entry: str | None = field(_if_readable(text), None, key="from", eq=False)
    exit: str | None = field(_if_readable(text), None, key="to", eq=False)
    end: int | None = field(_if_readable(whole()), None, eq=False)
    possession: str | None = field(_if_readable(text), None)


@frozen
class Route:
    """One shift of one resource.

    Attributes:
        resource: The resource's id.
        shift: The shift's number, from 1.
        from_yard: Where the resource sets out.
        to_yard: Where it ends the shift.
        visits: The orders served, in sequence; none for an empty move between yards.
        breaks: The minute at which each break that it owes starts, in order.
    """

    resource: str = field(text)
    shift: int = field(whole())
    from_yard: str = field(text, key="from")
    to_yard: str = field(text, key="to")
    visits: tuple[Visit, ...] = field(many(record(Visit)), ())
    breaks: tuple[int, ...] = field(lambda value, name: _if_readable(many(whole()))(value, name) or (), ())


@frozen
class Plan:
    """Routes, and what their maker claims of them.

    Attributes:
        routes: A shift spent parked has none.
        status: The status claimed; see `Result`.
        objective: The value claimed for the routes, if any.
        bound: The limit claimed on the value of a plan, if any.
        constraint_cost: What the variables of a user's constraints have taken off that value.
    """

    routes: tuple[Route, ...] = field(many(record(Route)))
    status: Status = field(_status, "feasible")
    objective: float | None = field(finite_or_none, None)
    bound: float | None = field(finite_or_none, None)
    constraint_cost: float = field(
        lambda value, name: _if_readable(real(0, sys.float_info.max))(value, name) or 0.0, 0.0
    )
