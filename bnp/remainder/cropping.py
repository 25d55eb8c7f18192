"""Leave out the shifts that a remainder does not use, since they would make each model larger."""

from collections.abc import Iterable
from typing import Any

from attrs import evolve

from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.records import Order, Resource
from bnp.model.work import own_shifts


def in_shifts(whole: Instance, fields: dict[str, Any], shifts: range) -> dict[str, Any]:
    """With only these shifts, which are counted from 0.

    A calendar may go with the others, and so may a worked shift that calls for rest. `off` stands for both.
    """

    def resource(each: Resource) -> Resource:
        own = set(own_shifts(whole.shifts, each))
        off = tuple(new for new, old in enumerate(shifts, 1) if old + 1 not in own)
        worked = tuple(number - shifts.start for number in each.worked if number - 1 in shifts)
        most = each.most_shifts and max(0, each.most_shifts - len(each.worked) + len(worked))
        return evolve(each, calendars=None, off=off, worked=worked, most_shifts=most)

    def order(each: Order) -> Order:
        if each.planned and each.planned.shift - 1 in shifts:
            return evolve(each, planned=evolve(each.planned, shift=each.planned.shift - shifts.start))
        return evolve(each, planned=None) if each.planned else each

    return fields | {
        "shifts": whole.shifts[shifts.start : shifts.stop],
        "resources": [resource(each) for each in fields["resources"]],
        "orders": [order(each) for each in fields["orders"]],
    }


def renumbered(routes: Iterable[Route], by: int) -> tuple[Route, ...]:
    return tuple(evolve(route, shift=route.shift + by) for route in routes)
