"""Roll an instance forward to a minute of its plan: the *next instance* is what is left to do."""

import logging
from collections.abc import Mapping
from typing import NamedTuple

from attrs import evolve

from bnp.errors import InputError
from bnp.mending.facts import Facts, Position
from bnp.mending.salvage import stranded
from bnp.messages import Phrase
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.progress import Outcome
from bnp.model.records import Assignment, Order, Resource
from bnp.model.work import due_minute, must_reach_yards, own_shifts, work_minutes
from bnp.remainder.builder import Remainder

_MOST_NOTICES = 100

_log = logging.getLogger("bnp")


class Rolled(NamedTuple):
    instance: Instance
    routes: tuple[Route, ...]  # What the plan has still to do.


def roll(
    instance: Instance, routes: tuple[Route, ...], now: int, progress: Mapping[str, Outcome], change_cost: float
) -> Rolled:
    facts = Facts(instance, routes, now, progress)
    planned = {
        visit.order: Assignment(route.resource, route.shift)
        for route in facts.to_come
        for visit in route.visits
        if route.resource in instance.resource_by_id
    }
    orders = (evolve(order, planned=planned.get(order.id)) for order in instance.orders)
    instance = evolve(instance, orders=tuple(orders), weights=evolve(instance.weights, change=change_cost))
    served_by = {name: assignment.resource for name, assignment in planned.items()}
    rest = Remainder(
        instance, facts.done, instance.orders, instance.resources, now, unbound=facts.out_of_turn, served_by=served_by
    )
    _note_dropped(instance, rest.closed)
    rest.resources = [_standing(each, facts.position(each), now) for each in instance.resources]
    locked = {name for name, outcome in progress.items() if outcome.status == "locked"}
    rest.orders |= {name: _locked(instance, order) for name, order in rest.orders.items() if name in locked}
    return Rolled(_with_yards_in_reach(evolve(instance, **rest.fields()), facts), facts.to_come)


def _standing(resource: Resource, at: Position, now: int) -> Resource:
    free = max(at.free, now, now if resource.free_from is None else resource.free_from)
    return evolve(resource, yard=at.place, free_from=free)


def _locked(instance: Instance, order: Order) -> Order:
    """A resource's own shifts do not overlap, so a window can hold it to one of them."""
    if order.planned is None:
        raise InputError(f"{order.id} is locked, but the plan gives it to no resource of the instance")
    resource, number = instance.resource_by_id[order.planned.resource], order.planned.shift
    shift, minutes = instance.shifts[number - 1], work_minutes(order, instance.type_by_id[resource.type])
    first, last = max(order.requested, shift.start), min(order.latest, shift.end - minutes)
    is_allowed = resource.id in (order.resources or [resource.id])
    if last < first or not is_allowed or number not in own_shifts(instance.shifts, resource):
        raise InputError(f"{order.id} is locked to {resource.id} in shift {number}, where it can no longer be served")
    return evolve(order, required=True, resources=(resource.id,), requested=first, latest=last, due=due_minute(order))


def _with_yards_in_reach(instance: Instance, facts: Facts) -> Instance:
    """Facts are never refused, so rule 11 gives way where they have made it impossible to keep."""

    def stuck(resources: list[Resource]) -> list[str]:
        if not must_reach_yards(resources, instance.yards):
            return []
        return stranded(evolve(instance, resources=tuple(resources)), facts.to_come)

    def parked(resource: Resource) -> Resource:
        assert resource.free_from is not None
        at = facts.to_nearest_yard(resource, Position(resource.yard, resource.free_from))
        return evolve(resource, yard=at.place, free_from=at.free)

    resources = list(instance.resources)
    if stuck(resources):
        on_the_line = stuck([evolve(each, end_yard=None) for each in resources])
        resources = [parked(each) if each.id in on_the_line else each for each in resources]
        far_off = [name for name in stuck(resources) if instance.resource_by_id[name].end_yard]
        for resource in (each for each in resources if each.id in far_off):
            _log.warning("%s can no longer reach its end yard, %s.", resource.id, resource.end_yard)
        resources = [evolve(each, end_yard=None) if each.id in far_off else each for each in resources]
    return evolve(instance, resources=tuple(resources))


def _note_dropped(instance: Instance, closed: Mapping[str, Phrase]) -> None:
    """Required and planned orders first."""
    orders = sorted(
        map(instance.order_by_id.__getitem__, closed), key=lambda each: (not each.required, not each.planned)
    )
    for order in orders[:_MOST_NOTICES]:
        _log.warning("%s is dropped%s. %s", order.id, ", though required" * order.required, closed[order.id])
    if orders[_MOST_NOTICES:]:
        _log.warning("%s more orders are dropped.", len(orders) - _MOST_NOTICES)
