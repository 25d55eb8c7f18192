"""Roll an instance forward to a minute of its plan: the *next instance* is what is left to do."""

import logging
from collections.abc import Mapping
from typing import Any, NamedTuple

from attrs import evolve

from bnp.errors import InputError
from bnp.mending.facts import Facts
from bnp.mending.journey import Journey
from bnp.mending.salvage import stranded
from bnp.messages import Phrase
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.progress import Outcome
from bnp.model.records import Assignment, Order, Quota, Resource
from bnp.model.work import due_minute, must_reach_yards, own_shifts, work_minutes
from bnp.remainder.builder import Remainder
from bnp.remainder.settled import overlap, stint_of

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
        instance,
        facts.done,
        instance.orders,
        instance.resources,
        now,
        unbound=facts.out_of_turn,
        served_by=served_by,
        paused=_paused(instance, facts.to_come),
    )
    _note_dropped(instance, rest.closed)
    for before, after in rest.paced():
        message = "%s keeps its gap to %s, which is done, only if breaks interrupt it as planned. Check the new plan."
        _log.warning(message, before, after)
    _note_late_handbacks(facts)
    journeys = {each.id: Journey(facts, each) for each in instance.resources}
    locked = {name for name, outcome in progress.items() if outcome.status == "locked"}
    rest.orders |= {name: _locked(instance, order) for name, order in rest.orders.items() if name in locked}
    held = [order.planned for name, order in rest.orders.items() if name in locked and order.planned]
    rest.resources = [journey.standing() for journey in journeys.values()]
    following = evolve(instance, **rest.fields() | _possessions(instance, routes, now))
    following = _with_yards_in_reach(following, journeys, facts.to_come)
    return Rolled(_held_to(following, held) if held else following, facts.to_come)


def _paused(instance: Instance, routes: tuple[Route, ...]) -> dict[str, int]:
    """By order: the minutes of the breaks that the routes take within it."""
    paused = {}
    for route in (route for route in routes if route.breaks and route.resource in instance.resource_by_id):
        kind = instance.type_by_id[instance.resource_by_id[route.resource].type]
        for visit in (visit for visit in route.visits if visit.order in instance.order_by_id):
            work = stint_of(instance, route, visit)
            paused[visit.order] = work.end - work.start - work_minutes(instance.order_by_id[visit.order], kind)
    return paused


def _possessions(instance: Instance, routes: tuple[Route, ...], now: int) -> dict[str, Any]:
    """One that has begun was taken if the plan names it, and otherwise it is too late to ask for it."""
    named = {visit.possession for route in routes for visit in route.visits}
    possessions = [
        evolve(each, booked=True) if each.start < now and each.id in named else each for each in instance.possessions
    ]
    closed = {name for quota in instance.quotas if quota.most == 0 for name in quota.possessions}
    missed = tuple(each.id for each in possessions if each.start < now and not each.booked and each.id not in closed)
    return {"possessions": possessions, "quotas": (*instance.quotas, Quota(missed, 0)) if missed else instance.quotas}


def _note_late_handbacks(facts: Facts) -> None:
    for name, work in facts.done.items():
        possession = facts.instance.possession_by_id.get(work.possession or "")
        if possession and (late := work.end - (possession.end - possession.handback)) > 0:
            _log.warning("%s runs %s min past the handback of its possession, %s.", name, late, possession.id)


def _held_to(instance: Instance, locks: list[Assignment]) -> Instance:
    """A resource that must work a shift cannot work one that overlaps it, where the order's window would fit too."""
    shifts, resources = instance.shifts, dict(instance.resource_by_id)
    for lock in locks:
        resource = resources[lock.resource]
        others = (number for number in own_shifts(shifts, resource) if number != lock.shift)
        rivals = (number for number in others if overlap(shifts[number - 1], shifts[lock.shift - 1]))
        resources[resource.id] = evolve(resource, off=(*resource.off, *rivals))
    return evolve(instance, resources=tuple(resources.values()))


def _locked(instance: Instance, order: Order) -> Order:
    """Its window holds it to the hours of its shift."""
    if order.planned is None:
        raise InputError(f"{order.id} is locked, but the plan gives it to no resource of the instance")
    resource, number = instance.resource_by_id[order.planned.resource], order.planned.shift
    shift, minutes = instance.shifts[number - 1], work_minutes(order, instance.type_by_id[resource.type])
    first, last = max(order.requested, shift.start), min(order.latest, shift.end - minutes)
    is_allowed = resource.id in (order.resources or [resource.id])
    if last < first or not is_allowed or number not in own_shifts(instance.shifts, resource):
        raise InputError(f"{order.id} is locked to {resource.id} in shift {number}, where it can no longer be served")
    return evolve(order, required=True, resources=(resource.id,), requested=first, latest=last, due=due_minute(order))


def _with_yards_in_reach(instance: Instance, journeys: Mapping[str, Journey], to_come: tuple[Route, ...]) -> Instance:
    """Facts are never refused, so rule 11 gives way where they have made it impossible to keep."""

    def stuck(resources: list[Resource]) -> list[str]:
        if not must_reach_yards(resources, instance.yards):
            return []
        return stranded(evolve(instance, resources=tuple(resources)), to_come)

    resources = list(instance.resources)
    if stuck(resources):
        on_the_line = stuck([evolve(each, end_yard=None) for each in resources])
        resources = [journeys[each.id].parked() if each.id in on_the_line else each for each in resources]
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
