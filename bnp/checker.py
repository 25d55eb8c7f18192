"""Judge a plan by the nineteen rules. Nothing here is shared with a solver, so the two cannot share a mistake."""

import bisect
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from attrs import frozen

from bnp.model.instance import Instance
from bnp.model.plan import PROOF_TOLERANCE, Plan, Route, Visit
from bnp.model.records import Block, Break, Order, Resource, ResourceType, Shift, Zone
from bnp.model.result import Result
from bnp.model.score import score
from bnp.model.wall_clock import when

_CLAIM_TOLERANCE = 0.005


@frozen
class Violation:
    """A fault in a plan.

    Attributes:
        rule: The number of the broken rule; None for a false claim or an id that the instance lacks.
        message: What is wrong, in words.
    """

    rule: int | None
    message: str

    def __str__(self) -> str:
        return self.message if self.rule is None else f"rule {self.rule}: {self.message}"


class _Work(NamedTuple):
    """When a served order is under way."""

    start: int
    end: int


def check(instance: Instance, plan: Plan | Result) -> list[Violation]:
    """Judge a plan, with no code of any solver. A bound cannot be confirmed, nor a user's own constraints.

    Args:
        instance: The instance whose rules apply.
        plan: The routes, and what is claimed of them.

    Returns:
        Every rule that the plan breaks, and every claim of its own that is false. Empty for a valid plan.
    """
    if plan.status in ("infeasible", "unknown"):
        return [Violation(None, f"there is no plan to check: the status is {plan.status}")]
    unknown = list(_unknown_ids(instance, plan.routes))
    if unknown:
        return unknown
    works = {
        visit.order: _Work(visit.start, _end(instance, route, visit)) for route in plan.routes for visit in route.visits
    }
    on_track = {name: work for name, work in works.items() if not instance.order_by_id[name].off_track}
    broken = [
        *_coverage(instance, plan.routes),
        *_itineraries(instance, plan.routes),
        *(violation for route in plan.routes for violation in _route(instance, route)),
        *_blocks(instance, on_track),
        *_syncs(instance, works),
        *_precedences(instance, works),
        *_zones(instance, on_track),
        *_groups(instance, works),
        *(violation for route in plan.routes for violation in _breaks(instance, route)),
        *_possessions(instance, plan.routes, works),
        *_teams(instance, plan.routes),
    ]
    return broken + list(_claims(instance, plan))


def _name(route: Route) -> str:
    return f"{route.resource} in shift {route.shift}"


def _at(instance: Instance, minute: float) -> str:
    return when(int(minute), instance.origin, instance.time_zone)


def _type(instance: Instance, route: Route) -> ResourceType:
    return instance.type_by_id[instance.resource_by_id[route.resource].type]


def _work_minutes(order: Order, kind: ResourceType) -> int:
    return max(1, math.ceil(order.duration / kind.productivity - 1e-6))


def _stays_put(route: Route) -> bool:
    return not route.visits and route.from_yard == route.to_yard


def _owed(instance: Instance, route: Route) -> list[Break]:
    resource = instance.resource_by_id[route.resource]
    free, since = (-math.inf if each is None else each for each in (resource.free_from, resource.breaks_from))
    breaks = () if _stays_put(route) else instance.shifts[route.shift - 1].breaks
    return [pause for pause in breaks if pause.latest >= free and pause.earliest >= since]


def _pauses(instance: Instance, route: Route) -> list[_Work]:
    """When the route takes its breaks."""
    if not route.breaks:
        return []
    return [_Work(at, at + pause.duration) for at, pause in zip(route.breaks, _owed(instance, route), strict=False)]


def _end(instance: Instance, route: Route, visit: Visit) -> int:
    end = visit.start + _work_minutes(instance.order_by_id[visit.order], _type(instance, route))
    for pause in _pauses(instance, route):
        if visit.start < pause.start < end:
            end += pause.end - pause.start
    return end


def _resting(instance: Instance, route: Route, first: float, last: float) -> int:
    """The minutes of the breaks that start from `first` to `last`."""
    return sum(pause.end - pause.start for pause in _pauses(instance, route) if first <= pause.start <= last)


def _unknown_ids(instance: Instance, routes: Sequence[Route]) -> Iterator[Violation]:
    yards = set(instance.yards)
    for route in routes:
        if (resource := instance.resource_by_id.get(route.resource)) is None:
            yield Violation(None, f"{_name(route)}: there is no such resource")
        if not 1 <= route.shift <= len(instance.shifts):
            yield Violation(None, f"{_name(route)}: shifts run from 1 to {len(instance.shifts)}")
        is_where_it_began = resource is not None and route.from_yard == resource.yard
        for place in dict.fromkeys([route.to_yard] if is_where_it_began else [route.from_yard, route.to_yard]):
            if place not in yards:
                yield Violation(3, f"{_name(route)}: {place} is not a yard")
        for visit in route.visits:
            if visit.order not in instance.order_by_id:
                yield Violation(None, f"{_name(route)}: there is no order {visit.order}")


def _coverage(instance: Instance, routes: Sequence[Route]) -> Iterator[Violation]:
    times_served = Counter(visit.order for route in routes for visit in route.visits)
    for order in instance.orders:
        if times_served[order.id] > 1:
            yield Violation(1, f"{order.id} is served {times_served[order.id]} times")
        if order.required and not times_served[order.id]:
            yield Violation(7, f"{order.id} is required and not served")


def _itineraries(instance: Instance, routes: Sequence[Route]) -> Iterator[Violation]:
    routes_of: dict[str, list[Route]] = {resource.id: [] for resource in instance.resources}
    for route in sorted(routes, key=lambda route: route.shift):
        routes_of[route.resource].append(route)
    for resource in instance.resources:
        parked, last_shift = resource.yard, None
        for route in routes_of[resource.id]:
            if last_shift == route.shift:
                yield Violation(3, f"{_name(route)}: has more than one route")
            elif route.from_yard != parked:
                yield Violation(3, f"{_name(route)}: leaves {route.from_yard} but is parked at {parked}")
            if absence := _absence(instance, resource, route.shift):
                yield Violation(absence.rule, f"{_name(route)}: has a route but {absence.message}")
            yield from _setting_out(instance, resource, route)
            parked, last_shift = route.to_yard, route.shift
        yield from _bases(instance, resource, routes_of[resource.id])
        yield from _roster(instance, resource, routes_of[resource.id])


def _absence(instance: Instance, resource: Resource, number: int) -> Violation | None:
    """Why a shift is not one of the resource's own, if it is not."""
    shift = instance.shifts[number - 1]
    if number in resource.off:
        return Violation(9, "is off")
    if resource.calendars is not None and shift.calendar not in resource.calendars:
        return Violation(10, f"works only the shifts of {', '.join(resource.calendars)}")
    if resource.free_from is not None and shift.end <= resource.free_from:
        return Violation(10, f"is free only from {_at(instance, resource.free_from)}, when the shift is over")
    if number not in resource.worked:
        if resource.most_shifts is not None and len(resource.worked) >= resource.most_shifts:
            return Violation(17, f"may work only {resource.most_shifts} shifts, and has none left")
        for past in resource.worked:
            if _lacks_rest(resource, shift, instance.shifts[past - 1]):
                return Violation(17, f"needs {resource.rest} minutes of rest from shift {past}, which it has worked")
    return None


def _lacks_rest(resource: Resource, one: Shift, other: Shift) -> bool:
    rest = resource.rest
    return rest is not None and one.start < other.end + rest and other.start < one.end + rest


def _roster(instance: Instance, resource: Resource, routes: Sequence[Route]) -> Iterator[Violation]:
    """Among the shifts that it has not worked yet. `_absence` holds those against the others."""
    new = sorted({route.shift for route in routes if not _stays_put(route)} - set(resource.worked))
    count = len(new) + len(resource.worked)
    if resource.most_shifts is not None and len(resource.worked) < resource.most_shifts < count:
        yield Violation(17, f"{resource.id} works {count} shifts; the most allowed is {resource.most_shifts}")
    for one, other in itertools.combinations(new if resource.rest is not None else (), 2):
        if _lacks_rest(resource, instance.shifts[one - 1], instance.shifts[other - 1]):
            yield Violation(
                17, f"{resource.id} has less than {resource.rest} minutes of rest between shifts {one} and {other}"
            )


def _bases(instance: Instance, resource: Resource, routes: Sequence[Route]) -> Iterator[Violation]:
    for route in routes:
        if resource.yards is not None and route.to_yard not in resource.yards and not _stays_put(route):
            yield Violation(
                11, f"{_name(route)}: ends at {route.to_yard}, but may use only {', '.join(resource.yards)}"
            )
    last = routes[-1].to_yard if routes else resource.yard
    if resource.end_yard not in (None, last):
        yield Violation(11, f"{resource.id} must end at {resource.end_yard}, but is left at {last}")
    if resource.yard not in instance.yards:
        numbers = range(1, len(instance.shifts) + 1)
        first = next((number for number in numbers if not _absence(instance, resource, number)), None)
        if first is not None and all(route.shift != first for route in routes):
            yield Violation(11, f"{resource.id} stands on the line at {resource.yard}, and must leave in shift {first}")


def _leg_minutes(instance: Instance, kind: ResourceType, origin: str, destination: str) -> float:
    km = instance.network.km(origin, destination)
    return math.ceil(60 * km / kind.speed - 1e-6) if math.isfinite(km) else math.inf


def _route(instance: Instance, route: Route) -> Iterator[Violation]:
    kind, shift = _type(instance, route), instance.shifts[route.shift - 1]
    place, free_at, load = route.from_yard, shift.start, 0
    for visit in route.visits:
        order = instance.order_by_id[visit.order]
        yield from _visit(instance, route, order, visit.start)
        first, last = order.location, order.to or order.location
        if visit.reversed:
            if order.one_way and first != last:
                yield Violation(
                    13, f"{_name(route)}: works {order.id} backwards, but it must go from {first} to {last}"
                )
            first, last = last, first
        arrival = free_at + _leg_minutes(instance, kind, place, first) + _resting(instance, route, free_at, visit.start)
        if math.isinf(arrival):
            yield Violation(4, f"{_name(route)}: no track leads from {place} to {first}")
        elif visit.start < arrival:
            starts, arrives = _at(instance, visit.start), _at(instance, arrival)
            yield Violation(4, f"{_name(route)}: starts {order.id} at {starts}, but arrives at {arrives}")
        place, free_at, load = last, _end(instance, route, visit), load + order.load
    arrival = (
        free_at + _leg_minutes(instance, kind, place, route.to_yard) + _resting(instance, route, free_at, math.inf)
    )
    if math.isinf(arrival):
        yield Violation(4, f"{_name(route)}: no track leads from {place} to {route.to_yard}")
    elif arrival > shift.end:
        arrives, ends = _at(instance, arrival), _at(instance, shift.end)
        yield Violation(3, f"{_name(route)}: reaches {route.to_yard} at {arrives}, but the shift ends at {ends}")
    if kind.capacity is not None and load > kind.capacity:
        yield Violation(7, f"{_name(route)}: carries {load}, over its capacity of {kind.capacity}")


def _setting_out(instance: Instance, resource: Resource, route: Route) -> Iterator[Violation]:
    """A route that suits its shift may still need to leave before the resource is free."""
    shift = instance.shifts[route.shift - 1]
    if resource.free_from is None or not shift.start < resource.free_from < shift.end:
        return
    place, needed_at = route.to_yard, shift.end
    if route.visits:
        visit, order = route.visits[0], instance.order_by_id[route.visits[0].order]
        place, needed_at = order.to if visit.reversed and order.to else order.location, visit.start
    leaves = needed_at - _leg_minutes(instance, _type(instance, route), route.from_yard, place)
    leaves -= _resting(instance, route, shift.start, needed_at)
    if shift.start <= leaves < resource.free_from:
        latest, free = _at(instance, leaves), _at(instance, resource.free_from)
        yield Violation(10, f"{_name(route)}: must set out by {latest}, but is free only from {free}")


def _visit(instance: Instance, route: Route, order: Order, start: int) -> Iterator[Violation]:
    if order.service not in _type(instance, route).services:
        yield Violation(1, f"{_name(route)}: does not offer {order.service}, which {order.id} needs")
    if not order.requested <= start <= order.latest:
        window = f"{_at(instance, order.requested)} to {_at(instance, order.latest)}"
        yield Violation(2, f"{order.id} starts at {_at(instance, start)}, outside its window {window}")
    if order.resources is not None and route.resource not in order.resources:
        yield Violation(9, f"{_name(route)}: serves {order.id}, which is reserved for {', '.join(order.resources)}")


def _blocks(instance: Instance, works: dict[str, _Work]) -> Iterator[Violation]:
    # By place (None is everywhere): the blocks' starts in order, and of the blocks begun by each, the last to end.
    begins: dict[str | None, list[int]] = {}
    last_to_end: dict[str | None, list[Block]] = {}
    for block in sorted(instance.blocks, key=lambda block: block.start):
        for place in block.locations or [None]:
            begins.setdefault(place, []).append(block.start)
            so_far = last_to_end.setdefault(place, [])
            so_far.append(so_far[-1] if so_far and so_far[-1].end > block.end else block)
    for name, work in works.items() if begins else ():
        met: dict[Block, None] = {}
        for place in (None, *sorted(instance.network.covered(instance.order_by_id[name]))):
            begun = bisect.bisect_left(begins.get(place, []), work.end)
            if begun and work.start < (block := last_to_end[place][begun - 1]).end:
                met[block] = None
        for block in met:
            span = f"from {_at(instance, block.start)} to {_at(instance, block.end)}"
            yield Violation(8, f"{name} is under way in the block {span}")


def _syncs(instance: Instance, works: dict[str, _Work]) -> Iterator[Violation]:
    starts = {name: work.start for name, work in works.items()}
    for sync in instance.syncs:
        served = [name for name in sync.orders if name in starts]
        if len({starts[name] for name in served}) > 1:
            times = ", ".join(f"{name} at {_at(instance, starts[name])}" for name in served)
            yield Violation(5, f"these must start together: {times}")
        if sync.all_or_none and 0 < len(served) < len(sync.orders):
            missing = ", ".join(name for name in sync.orders if name not in starts)
            yield Violation(5, f"{', '.join(served)} cannot be served without {missing}")


def _precedences(instance: Instance, works: dict[str, _Work]) -> Iterator[Violation]:
    for precedence in instance.precedences:
        before, after = precedence.before, precedence.after
        if after not in works:
            continue
        if before not in works:
            if precedence.needs_before:
                yield Violation(6, f"{after} cannot be served without {before}")
            continue
        gap = works[after].start - works[before].end
        found = f"{after} starts {gap} minutes after {before} ends"
        if gap < instance.min_gap(precedence):
            yield Violation(6, f"{found}; the least allowed is {instance.min_gap(precedence)}")
        if precedence.max_gap is not None and gap > precedence.max_gap:
            yield Violation(6, f"{found}; the most allowed is {precedence.max_gap}")


def _zones(instance: Instance, works: dict[str, _Work]) -> Iterator[Violation]:
    zones_at: dict[str | None, list[str]] = {}
    for zone in instance.zones:
        for place in zone.locations or [None]:
            zones_at.setdefault(place, []).append(zone.id)
    inside: dict[str, dict[str, _Work]] = {zone.id: {} for zone in instance.zones}
    for name, work in works.items() if inside else ():
        for place in (None, *instance.network.covered(instance.order_by_id[name])):
            for zone_id in zones_at.get(place, ()):
                inside[zone_id][name] = work
    job_of = {name: sync.orders[0] for sync in instance.syncs for name in sync.orders}
    for zone in instance.zones:
        yield from _zone(instance, zone, inside[zone.id], job_of)


def _zone(instance: Instance, zone: Zone, works: dict[str, _Work], job_of: dict[str, str]) -> Iterator[Violation]:
    """Follow the zone through time, and name each minute at which it becomes too full."""
    spans: list[tuple[str | None, _Work]] = [
        *works.items(),
        *((None, _Work(span.start, span.end)) for span in zone.taken),
    ]
    events = [(minute, step, name) for name, span in spans for minute, step in ((span.start, 1), (span.end, -1))]
    under_way: Counter[str] = Counter()
    taken, was_too_full = 0, False
    for minute, changes in itertools.groupby(sorted(events, key=lambda event: event[0]), lambda event: event[0]):
        for _, step, name in changes:
            if name is None:
                taken += step
            else:
                under_way[job_of.get(name, name)] += step
        under_way = +under_way
        is_too_full = bool(under_way) and len(under_way) + taken > zone.most
        if is_too_full and not was_too_full:
            names = ", ".join(name for name, work in works.items() if work.start <= minute < work.end)
            others = f", and {taken} of someone else's" if taken else ""
            count = f"{len(under_way) + taken} jobs at {'' if instance.origin else 'minute '}{_at(instance, minute)}"
            yield Violation(14, f"zone {zone.id} has {count} ({names}{others}); the most allowed is {zone.most}")
        was_too_full = is_too_full


def _groups(instance: Instance, works: dict[str, _Work]) -> Iterator[Violation]:
    for group in instance.groups:
        served = [name for name in group.orders if name in works]
        if group.rule == "at_most_one" and len(served) > 1:
            yield Violation(15, f"{', '.join(served)} are alternatives, so at most one may be served")
        if group.rule == "all_or_none" and 0 < len(served) < len(group.orders):
            missing = ", ".join(name for name in group.orders if name not in works)
            yield Violation(15, f"{', '.join(served)} cannot be served without {missing}")


def _breaks(instance: Instance, route: Route) -> Iterator[Violation]:
    """`_route` sees to it that the legs leave time for them."""
    owed, free = _owed(instance, route), instance.resource_by_id[route.resource].free_from
    if len(route.breaks) != len(owed) and not _stays_put(route):
        yield Violation(16, f"{_name(route)}: takes {len(route.breaks)} breaks, but owes {len(owed)}")
    for start, pause in zip(route.breaks, owed, strict=False):
        earliest, taken = pause.earliest if free is None else max(free, pause.earliest), _at(instance, start)
        if not earliest <= start <= pause.latest:
            window = f"{_at(instance, earliest)} to {_at(instance, pause.latest)}"
            yield Violation(16, f"{_name(route)}: takes a break at {taken}, outside its window {window}")
        for visit in route.visits:
            if start <= visit.start < start + pause.duration:
                yield Violation(16, f"{_name(route)}: starts {visit.order} during its break at {taken}")
            elif visit.start < start < _end(instance, route, visit) and not instance.order_by_id[visit.order].may_pause:
                yield Violation(
                    16, f"{_name(route)}: takes its break at {taken} during {visit.order}, which may not pause"
                )


def _possessions(instance: Instance, routes: Sequence[Route], works: dict[str, _Work]) -> Iterator[Violation]:
    used = set()
    for visit in (visit for route in routes for visit in route.visits):
        order, work, name = instance.order_by_id[visit.order], works[visit.order], visit.possession
        if order.off_track or not instance.possessions:
            if name is not None:
                yield Violation(18, f"{order.id} needs no possession, but names {name}")
        elif (possession := instance.possession_by_id.get(name or "")) is None:
            yield Violation(18, f"{order.id} names " + (f"{name}, which is no possession" if name else "no possession"))
        else:
            used.add(possession.id)
            covered = instance.network.covered(order)
            if outside := sorted(covered.difference(possession.locations or covered)):
                yield Violation(18, f"{order.id} is at {outside[0]}, outside its possession {name}")
            if work.start < possession.start:
                starts, opens = _at(instance, work.start), _at(instance, possession.start)
                yield Violation(18, f"{order.id} starts at {starts}, but its possession {name} only at {opens}")
            if work.end > possession.end - possession.handback:
                ends, due = _at(instance, work.end), _at(instance, possession.end - possession.handback)
                yield Violation(18, f"{order.id} ends at {ends}, but work in its possession {name} must end by {due}")
    booked = {possession.id for possession in instance.possessions if possession.booked}
    for quota in instance.quotas:
        counted = [name for name in quota.possessions if name in used or name in booked]
        if len(counted) > quota.most and not booked.issuperset(counted):
            yield Violation(18, f"{', '.join(counted)} are used or booked; their quota allows {quota.most}")


def _teams(instance: Instance, routes: Sequence[Route]) -> Iterator[Violation]:
    visits = {visit.order: (route.resource, visit) for route in routes for visit in route.visits}
    for group in (group for group in instance.groups if group.rule == "same_resource"):
        by = {name: visits[name][0] for name in group.orders if name in visits}
        if len(set(by.values())) > 1:
            yield Violation(19, f"one resource must serve these: {', '.join(f'{name} by {by[name]}' for name in by)}")
    for sync in (sync for sync in instance.syncs if sync.same_way):
        ways = {}
        for name in (name for name in sync.orders if name in visits):
            order = instance.order_by_id[name]
            ways[name] = (order.location, order.to or order.location)[:: -1 if visits[name][1].reversed else 1]
        for one, other in itertools.combinations(ways, 2):
            if ways[one] != ways[other] == ways[one][::-1]:
                yield Violation(
                    19, f"{one} begins at {ways[one][0]}, but {other}, which goes with it, at {ways[other][0]}"
                )


def _claims(instance: Instance, plan: Plan | Result) -> Iterator[Violation]:
    if plan.objective is None and plan.bound is None:
        return
    worth = score(instance, plan.routes).objective - plan.constraint_cost
    if not math.isfinite(worth):
        return
    rounding = 4 * math.ulp(worth)
    if plan.objective is not None and abs(plan.objective - worth) > _CLAIM_TOLERANCE + rounding:
        yield Violation(None, f"the plan claims an objective of {plan.objective}, but is worth {worth:.4f}")
    if plan.bound is not None and plan.bound < worth - PROOF_TOLERANCE - rounding:
        yield Violation(None, f"the bound {plan.bound} is below the plan's own value, {worth:.4f}")
    if plan.status == "optimal" and plan.bound is not None and plan.bound > worth + PROOF_TOLERANCE + rounding:
        yield Violation(None, f"the plan is called optimal, but its bound {plan.bound} leaves a gap")
