"""A plan: who does what, and when."""

import sys
from typing import Literal

from attrs import frozen

from bnp.errors import InputError
from bnp.model.fields import field, many, optional, real, record, shown, text, whole

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
STATUSES = ("optimal", "feasible", "infeasible", "unknown")

PROOF_TOLERANCE = 0.01
"""A plan is optimal when no plan can be worth more than this above it."""

finite_or_none = optional(real(-sys.float_info.max, sys.float_info.max))


def _status(value: object, name: str) -> object:
    if value not in STATUSES:
        raise InputError(f"{name} must be one of {', '.join(STATUSES)}, not {shown(value)}")
    return value


@frozen
class Visit:
    """An order and the minute at which it starts."""

    order: str = field(text)
    start: int = field(whole())


@frozen
class Route:
    """One shift of one resource; shifts are numbered from 1."""

    resource: str = field(text)
    shift: int = field(whole())
    from_yard: str = field(text, key="from")
    to_yard: str = field(text, key="to")
    visits: tuple[Visit, ...] = field(many(record(Visit)), ())


@frozen
class Plan:
    """Routes, and what their maker claims of them. A shift spent parked is left out."""

    routes: tuple[Route, ...] = field(many(record(Route)))
    status: Status = field(_status, "feasible")
    objective: float | None = field(finite_or_none, None)
    bound: float | None = field(finite_or_none, None)
