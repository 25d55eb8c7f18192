"""Work that stays as it is."""

from collections.abc import Iterable
from typing import NamedTuple

from bnp.model.instance import Instance
from bnp.model.plan import Route, Visit
from bnp.model.work import entry_and_exit, work_minutes


class Stint(NamedTuple):
    """Where and when an order is worked."""

    entry: str
    exit: str
    start: int
    end: int


def stint_of(instance: Instance, route: Route, visit: Visit) -> Stint:
    order, kind = instance.order_by_id[visit.order], instance.type_by_id[instance.resource_by_id[route.resource].type]
    return Stint(*entry_and_exit(order, visit.reversed), visit.start, visit.start + work_minutes(order, kind))


def stints_of(instance: Instance, routes: Iterable[Route]) -> dict[str, Stint]:
    return {visit.order: stint_of(instance, route, visit) for route in routes for visit in route.visits}
