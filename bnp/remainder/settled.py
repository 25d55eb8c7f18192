"""Work that stays as it is."""

from collections.abc import Iterable
from typing import NamedTuple

from attrs import evolve

from bnp.model.instance import Instance
from bnp.model.plan import Route, Visit
from bnp.model.records import Break, Resource, Shift
from bnp.model.work import end_of_work, entry_and_exit, work_minutes


class Stint(NamedTuple):
    """Where and when an order is worked, with its pauses; and by whom and in which possession, if that is known."""

    entry: str
    exit: str
    start: int
    end: int
    resource: str | None = None
    possession: str | None = None
    off_track: bool = False


def overlap(one: Stint | Shift, other: Shift) -> bool:
    return one.start < other.end and other.start < one.end


def breaks_on(instance: Instance, route: Route) -> list[tuple[int, Break]]:
    """Each start, with the break whose window holds it. The route may be older than the instance."""
    breaks = instance.shifts[route.shift - 1].breaks
    found = ((next((at for at in route.breaks if each.earliest <= at <= each.latest), None), each) for each in breaks)
    return [(at, each) for at, each in found if at is not None]


def stint_of(instance: Instance, route: Route, visit: Visit, minutes: int | None = None) -> Stint:
    """The `minutes` of work must be given if the instance lacks the route's resource."""
    order = instance.order_by_id[visit.order]
    if minutes is None:
        minutes = work_minutes(order, instance.type_by_id[instance.resource_by_id[route.resource].type])
    end = end_of_work(visit.start, minutes, breaks_on(instance, route) if order.may_pause else ())
    ends = entry_and_exit(order, visit.reversed)
    return Stint(*ends, visit.start, end, route.resource, visit.possession, order.off_track)


def stints_of(instance: Instance, routes: Iterable[Route]) -> dict[str, Stint]:
    return {visit.order: stint_of(instance, route, visit) for route in routes for visit in route.visits}


def stays_put(route: Route) -> bool:
    """Then it counts as no route."""
    return not route.visits and route.from_yard == route.to_yard


def having_worked(resource: Resource, shifts: Iterable[int]) -> Resource:
    """They are listed only where a roster counts them."""
    if resource.rest is None and resource.most_shifts is None:
        return resource
    return evolve(resource, worked=(*resource.worked, *sorted(set(shifts).difference(resource.worked))))
