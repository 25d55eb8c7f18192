"""Mix the rules of format 3 into an instance of format 2. They have dice of their own, so the instance's rolls stay."""

import itertools
import math
from collections.abc import Sequence

from attrs import evolve

from bnp.generator.dice import Dice
from bnp.model.instance import Instance
from bnp.model.records import Break, Group, Order, Possession, Quota, Resource, Shift, Sync


def with_format_3(instance: Instance, seed: int) -> Instance:
    """Each rule is in a little over half of the instances, so that it is met both alone and among the others."""
    dice = Dice(seed, "format 3")
    if dice.chance(70):
        instance = _loosened(instance)
    for mix_in in (_with_breaks, _with_rosters, _with_teams, _with_possessions):
        if dice.chance(60):
            instance = mix_in(instance, dice)
    off_track = dice.pick((0, 15, 35))
    return evolve(
        instance,
        resource_types=tuple(evolve(kind, by_road=dice.chance(15)) for kind in instance.resource_types),
        orders=tuple(evolve(order, off_track=dice.chance(off_track)) for order in instance.orders),
    )


def _loosened(instance: Instance) -> Instance:
    """Under all the earlier rules at once, often too little is served for a further one to matter."""
    services = tuple(sorted({service for kind in instance.resource_types for service in kind.services}))
    return evolve(
        instance,
        resource_types=tuple(
            evolve(kind, services=services, capacity=None, speed=2 * kind.speed, cost_per_km=kind.cost_per_km / 4)
            for kind in instance.resource_types
        ),
        resources=tuple(evolve(resource, end_yard=None) for resource in instance.resources),
        orders=tuple(
            evolve(order, priority=order.priority + 10, required=False, resources=None) for order in instance.orders
        ),
        syncs=tuple(evolve(sync, all_or_none=False) for sync in instance.syncs),
        precedences=tuple(evolve(link, needs_before=False) for link in instance.precedences),
        groups=(),
    )


def _with_breaks(instance: Instance, dice: Dice) -> Instance:
    shifts = [evolve(shift, breaks=_breaks(shift, dice)) for shift in instance.shifts]
    first_breaks = [pause for shift in shifts[:2] for pause in shift.breaks]
    pausing = dice.pick((50, 80, 100))

    def resource(one: Resource) -> Resource:
        """Now and then it only just owes a break, or only just does not."""
        if first_breaks and dice.chance(15):
            pause = dice.pick(first_breaks)
            one = evolve(one, free_from=dice.pick((pause.earliest + 1, pause.latest, pause.latest + 1)))
        if first_breaks and dice.chance(30):
            one = evolve(one, breaks_from=dice.pick(first_breaks).earliest + dice.pick((0, 1, 1)))
        return one

    def order(one: Order) -> Order:
        """A minute of work has no room for a pause, and two have just enough. Long work needs one."""
        duration = dice.pick((1, 2, 2 * one.duration, 3 * one.duration)) if dice.chance(45) else one.duration
        return evolve(one, duration=duration, may_pause=dice.chance(pausing))

    return evolve(
        instance,
        shifts=tuple(shifts),
        resources=tuple(map(resource, instance.resources)),
        orders=tuple(map(order, instance.orders)),
    )


def _breaks(shift: Shift, dice: Dice) -> tuple[Break, ...]:
    """Mostly early, where the work is. They may touch each other, and either end of the shift."""
    length, breaks = shift.end - shift.start, []
    earliest = shift.start + (0 if dice.chance(10) else dice.between(1, length // 2))
    for _ in range(dice.pick((0, 1, 1, 1, 2, 2, 2))):
        duration = dice.between(1, length // dice.pick((6, 6, 4)))
        latest = min(earliest + dice.pick((0, 0, 1, length // 8, length // 4)), shift.end - duration)
        if earliest <= latest:
            breaks.append(Break(earliest, latest, duration))
            earliest = latest + duration + dice.pick((0, 0, 1, length // 6, length // 3))
    return tuple(breaks)


def _with_rosters(instance: Instance, dice: Dice) -> Instance:
    """Most resources have the same terms, so that some can still stand in for each other."""
    shifts = instance.shifts
    gaps = [max(0, later.start - earlier.end) for earlier, later in itertools.combinations(shifts, 2)] or [0]

    def terms() -> tuple[int | None, int | None]:
        rest = dice.pick((*gaps, max(gaps))) + dice.pick((0, 1, 1, 1)) if dice.chance(70) else None
        return rest, dice.pick((1, 1, 1, 1, 2, 0)) if rest is None or dice.chance(40) else None

    usual, in_demand = terms(), (dice.pick(instance.resources).id,) if dice.chance(55) else None

    def resource(one: Resource) -> Resource:
        rest, most_shifts = usual if dice.chance(70) else dice.pick((terms(), (None, None)))
        calendars = None if rest is not None and dice.chance(70) else one.calendars
        one = evolve(one, calendars=calendars, rest=rest, most_shifts=most_shifts)
        return evolve(one, worked=_worked(one, shifts, dice)) if dice.chance(35) else one

    def order(one: Order) -> Order:
        """A resource must choose only if it is wanted in several shifts."""
        moved = dice.pick(shifts).start - one.requested if dice.chance(70) else 0
        due = None if one.due is None else one.due + moved
        one = evolve(one, requested=one.requested + moved, latest=one.latest + moved, due=due)
        return evolve(one, resources=in_demand) if in_demand and dice.chance(80) else one

    resources = tuple(map(resource, instance.resources))
    return evolve(instance, resources=resources, orders=tuple(map(order, instance.orders)))


def _worked(resource: Resource, shifts: Sequence[Shift], dice: Dice) -> tuple[int, ...]:
    """They do not overlap each other. Nor, unless it has a rest, do they overlap a shift of its calendar."""
    own = {shift for shift in shifts if resource.calendars is None or shift.calendar in resource.calendars}
    taken, worked = own if resource.rest is None else set(), []
    for number, shift in dice.shuffled(list(enumerate(shifts, 1)))[: dice.pick((1, 1, 2))]:
        if all(other.end <= shift.start or shift.end <= other.start for other in taken - {shift}):
            taken.add(shift)
            worked.append(number)
    return tuple(worked)


def _with_teams(instance: Instance, dice: Dice) -> Instance:
    orders = dict(instance.order_by_id)

    def sync(one: Sync) -> Sync:
        """Most partners move to one stretch, which each may list from either end."""
        first = orders[one.orders[0]]
        here = first.location
        joined = [each.id for each in instance.locations if instance.network.km(here, each.id) < math.inf]
        there = dice.pick([place for place in joined if place != here] or joined)
        for name in one.orders:
            if dice.chance(90):
                location, to = dice.shuffled((here, there))
                order = evolve(orders[name], requested=first.requested, latest=first.latest)
                orders[name] = evolve(order, location=location, to=to, one_way=dice.chance(55))
        return evolve(one, same_way=dice.chance(85))

    linked = {name for link in instance.precedences for name in (link.before, link.after)}
    free = [name for name in orders if name not in linked]
    syncs = tuple(map(sync, instance.syncs or ([Sync(tuple(free[:2]), dice.chance(50))] if len(free) > 1 else [])))
    teams = [
        Group(tuple(dice.shuffled(list(orders))[: dice.pick((2, 3, 3))]), "same_resource")
        for _ in range(dice.pick((0, 1, 1, 2)) if len(orders) > 1 else 0)
    ]
    return evolve(instance, orders=tuple(orders.values()), syncs=syncs, groups=(*instance.groups, *teams))


def _with_possessions(instance: Instance, dice: Dice) -> Instance:
    possessions = [_possession(f"P{number}", instance, dice) for number in range(dice.between(1, 5))]
    names = [possession.id for possession in possessions]
    quotas = [
        Quota(tuple(dice.shuffled(names)[: dice.pick((1, 2, 3, 5, 5))]), dice.pick((0, 1, 1, 1, 2)))
        for _ in range(dice.pick((0, 1, 1, 2)))
    ]
    return evolve(instance, possessions=tuple(possessions), quotas=tuple(quotas))


def _possession(name: str, instance: Instance, dice: Dice) -> Possession:
    """In a shift that some order is meant for. It may reach into others, and overlap other possessions."""
    around = dice.pick(instance.orders).requested if instance.orders else instance.shifts[0].start
    shift = min(dice.shuffled(instance.shifts), key=lambda shift: abs(shift.start - around))
    length, weights = shift.end - shift.start, instance.weights
    start = shift.start + dice.pick((-1, 0, dice.between(0, length // 4), dice.between(0, length // 2)))
    places = [location.id for location in instance.locations]
    point_of_priority = weights.priority / (weights.travel or 1)
    return Possession(
        name,
        start,
        start + dice.pick((length // 3, length // 2, length // 2, length, length, 3 * length)),
        locations=tuple(dice.shuffled(places)[dice.between(1, len(places) // 2) :]) if dice.chance(45) else None,
        cost=dice.pick((0, 0, 2.5, 40, 300, point_of_priority, 4 * point_of_priority)),
        handback=dice.pick((0, 0, 1, length // 6, length // 3)),
        booked=dice.chance(20),
    )
