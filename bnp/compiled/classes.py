"""Resource classes, and their duties."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import frozen

from bnp.compiled.crews import ShiftLimit, in_teams, roster_of
from bnp.compiled.spans import FOREVER
from bnp.compiled.tables import Bools, Bools2, Floats, Ints
from bnp.compiled.travel import Travel
from bnp.model.instance import Instance
from bnp.model.records import Break, ResourceType
from bnp.model.work import owed_breaks, own_shifts, work_minutes


@frozen(eq=False)
class ResourceClass:
    """Resources that can stand in for each other, apart from where they stand at first."""

    type: ResourceType
    members: tuple[int, ...]  # Positions in the instance's resources.
    homes: tuple[int, ...]  # By member: its yard before the first shift.
    sets_out: dict[int, int]  # By own shift, from 0: the first minute at which a route may leave.
    breaks: dict[int, tuple[Break, ...]]  # By own shift: those that a route owes, if any.
    roster: tuple[ShiftLimit, ...]  # With any, the class has one member.
    bases: frozenset[int]  # The yards where its routes may end.
    end_yard: int | None
    planned: dict[int, int]  # By order that is planned for it, if a change costs anything: the shift.
    capacity: int  # FOREVER if there is no limit.
    cost_per_km: float  # Weighted, as in the objective.
    cost_per_route: float
    offers: Bools  # By order: the type offers its service.
    is_allowed: Bools  # By order: it is not reserved for other resources.
    carries: Bools  # By order: its load fits.
    minutes: Ints  # By order: how long the work takes.

    @cached_property
    def serves(self) -> Bools:
        return self.offers & self.is_allowed & self.carries


class Duties(NamedTuple):
    """A duty is one shift of one class. Those of a class stand together, in the order in which they are worked.

    In each, a resource either stays put, for nothing, or has a route, which may be an empty move to another yard.
    """

    first: Ints  # By class: it has the duties from `first[k]` to `first[k + 1]`.
    resource_class: Ints
    shift: Ints
    start: Ints
    end: Ints
    is_off: Bools  # It has no routes.
    capacity: Ints
    cost_per_km: Floats
    cost_per_route: Floats
    may_end: Bools2  # By duty and yard: a route may end there.
    may_stay: Bools2
    break_minutes: Ints  # That a route owes.


def resource_classes(instance: Instance, travel: Travel, apart: Iterable[str] = ()) -> tuple[ResourceClass, ...]:
    """One for each type, set of working hours, set of bases, and set of reserved or planned orders.

    A resource has one of its own if a rule speaks of it alone, or if its id is among those to tell `apart`.
    """
    apart = {*apart, *in_teams(instance)}
    reserved, planned, by_service = defaultdict(list), defaultdict(list), defaultdict(list)
    for index, order in enumerate(instance.orders):
        by_service[order.service].append(index)
        for name in set(order.resources or ()):
            reserved[name].append(index)
        if order.planned and instance.weights.change:
            planned[order.planned.resource].append((index, order.planned.shift - 1))
    alike, yard_of = defaultdict(list), travel.place_of
    for index, resource in enumerate(instance.resources):
        free = -FOREVER if resource.free_from is None else resource.free_from
        shifts = (number - 1 for number in own_shifts(instance.shifts, resource))
        hours = tuple((shift, max(free, instance.shifts[shift].start)) for shift in shifts)
        bases = frozenset(yard_of[yard] for yard in resource.yards or instance.yards)
        end_yard = None if resource.end_yard is None else yard_of[resource.end_yard]
        own_orders = tuple(reserved[resource.id]), tuple(planned[resource.id])
        owed = ((shift, owed_breaks(resource, instance.shifts[shift])) for shift, _ in hours)
        breaks, roster = tuple(each for each in owed if each[1]), roster_of(instance.shifts, resource)
        alone = resource.id if roster or resource.id in apart else None
        alike[resource.type, hours, breaks, roster, bases, end_yard, own_orders, alone].append(index)

    is_open = np.array([order.resources is None for order in instance.orders], dtype=np.bool_)
    load = np.array([order.load for order in instance.orders], dtype=np.int64)
    minutes = {
        productivity: np.array([work_minutes(order, kind) for order in instance.orders], dtype=np.int64)
        for productivity, kind in {kind.productivity: kind for kind in instance.resource_types}.items()
    }
    classes = []
    for (type_id, hours, breaks, roster, bases, end_yard, (own_reserved, own_planned), _), members in alike.items():
        kind = instance.type_by_id[type_id]
        capacity = FOREVER if kind.capacity is None else kind.capacity
        offers, is_allowed = np.zeros_like(is_open), is_open.copy()
        offers[[index for service in kind.services for index in by_service[service]]] = True
        is_allowed[list(own_reserved)] = True
        classes.append(
            ResourceClass(
                type=kind,
                members=tuple(members),
                homes=tuple(yard_of[instance.resources[member].yard] for member in members),
                sets_out=dict(hours),
                breaks=dict(breaks),
                roster=roster,
                bases=bases,
                end_yard=end_yard,
                planned=dict(own_planned),
                capacity=capacity,
                cost_per_km=instance.weights.travel * kind.cost_per_km,
                cost_per_route=instance.weights.travel * kind.cost_per_shift,
                offers=offers,
                is_allowed=is_allowed,
                carries=load <= capacity,
                minutes=minutes[kind.productivity],
            )
        )
    return tuple(classes)


def minutes_range(instance: Instance, classes: tuple[ResourceClass, ...]) -> list[tuple[int, int]]:
    """With the breaks that may interrupt it. An order that nobody serves takes its duration."""
    may_pause = np.array([order.may_pause for order in instance.orders], dtype=np.bool_)
    duration = np.array([order.duration for order in instance.orders], dtype=np.int64)
    fewest, most = np.full_like(duration, FOREVER), np.zeros_like(duration)
    for each in classes:
        np.minimum(fewest, each.minutes, out=fewest, where=each.serves)
        pauses = max((sum(pause.duration for pause in own) for own in each.breaks.values()), default=0)
        np.maximum(most, each.minutes + pauses * may_pause, out=most, where=each.serves)
    return list(zip(np.where(most, fewest, duration).tolist(), np.where(most, most, duration).tolist(), strict=True))


def duties_of(instance: Instance, classes: tuple[ResourceClass, ...], yards: int) -> Duties:
    """Rules 3 and 9 to 11. Every class has a duty in every shift, even one that is not its own."""
    count, shifts = len(instance.shifts), list(enumerate(instance.shifts))
    resource_class, shift = np.divmod(np.arange(len(classes) * count, dtype=np.int64), count)
    start = [each.sets_out.get(number, hours.start) for each in classes for number, hours in shifts]
    is_off = np.array([number not in each.sets_out for each in classes for number in range(count)], dtype=np.bool_)
    is_base = np.array([yard in each.bases for each in classes for yard in range(yards)], dtype=np.bool_)
    may_end = is_base.reshape(-1, yards)[resource_class] & ~is_off[:, None]
    may_stay = is_off[:, None] | (np.arange(yards) < len(instance.yards))
    for index, each in enumerate(classes):
        for table in (may_end, may_stay) if each.end_yard is not None else ():
            table[(index + 1) * count - 1] &= np.arange(yards) == each.end_yard
    breaks = (each.breaks.get(number, ()) for each in classes for number in range(count))
    return Duties(
        first=np.arange(len(classes) + 1, dtype=np.int64) * count,
        resource_class=resource_class,
        shift=shift,
        start=np.array(start, dtype=np.int64),
        end=np.array([hours.end for hours in instance.shifts], dtype=np.int64)[shift],
        is_off=is_off,
        capacity=np.array([each.capacity for each in classes], dtype=np.int64)[resource_class],
        cost_per_km=np.array([each.cost_per_km for each in classes], dtype=np.float64)[resource_class],
        cost_per_route=np.array([each.cost_per_route for each in classes], dtype=np.float64)[resource_class],
        may_end=may_end,
        may_stay=may_stay,
        break_minutes=np.array([sum(pause.duration for pause in own) for own in breaks], dtype=np.int64),
    )
