"""Checks across the records of an instance: ids, references, the network and the links."""

import graphlib
import itertools
import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from bnp.errors import InputError, did_you_mean, within
from bnp.model.fields import Type, fields_of, noun_of
from bnp.model.network import Network
from bnp.model.records import Location, Order, Precedence, Resource, Shift, Sync, Track
from bnp.model.wall_clock import MINUTE, WallClock
from bnp.model.work import own_shifts

When = Callable[[int], str]
"""Words a minute for a message."""


def _distinct(where: str, ids: Iterable[str]) -> set[str]:
    seen: set[str] = set()
    for name in ids:
        if name in seen:
            raise InputError(f"{where}: {name!r} is listed twice")
        seen.add(name)
    return seen


def _columns(holds: Type[Any], values: Iterable[Any]) -> Iterator[tuple[Type[Any], Iterable[Any]]]:
    """The plain values inside `values`, a field at a time. A column that is not looked at costs nothing."""
    given = (value for value in values if value is not None)
    if holds.item:
        yield from _columns(holds.item, itertools.chain.from_iterable(given))
    elif holds.record:
        records = list(given)
        for field in fields_of(holds.record).values():
            yield from _columns(field.type, map(operator.attrgetter(field.name), records))
    else:
        yield holds, given


def _check_columns(instance: object, faults: Callable[[Type[Any], Iterable[Any]], Iterable[str]]) -> None:
    """Refuse the first record with a value that `faults` objects to. Records are taken singly only to name it."""

    def first(holds: Type[Any], value: object) -> str | None:
        return next((fault for column in _columns(holds, [value]) for fault in faults(*column)), None)

    for field in fields_of(type(instance)).values():
        value = getattr(instance, field.name)
        if fault := first(field.type, value):
            for number, entry in enumerate(value if field.listed else (), 1):
                if own := first(field.type, [entry]):
                    raise InputError(f"{field.noun} {getattr(entry, 'id', number)!r}: {own}")
            raise InputError(f"{field.key}: {fault}")


def check_references(instance: object, yards: Sequence[str]) -> None:
    ids = {"yards": _distinct("yards", yards)}
    for key, field in fields_of(type(instance)).items():
        if field.listed and "id" in fields_of(field.listed):
            ids[key] = _distinct(key, (entry.id for entry in getattr(instance, field.name) or ()))

    def unknown(holds: Type[Any], names: Iterable[str]) -> Iterator[str]:
        if key := holds.refers_to:
            for name in itertools.filterfalse(ids[key].__contains__, names):
                yield f"unknown {noun_of(key)} {name!r}{did_you_mean(name, sorted(ids[key]))}"

    _check_columns(instance, unknown)


def check_shifts(shifts: Sequence[Shift], resources: Sequence[Resource], orders: Sequence[Order], at: When) -> None:
    for number, (first, second) in enumerate(itertools.pairwise(shifts), 1):
        if second.start < first.start:
            raise InputError(
                f"shift {number + 1}: starts at {at(second.start)}, before shift {number} starts at {at(first.start)};"
                " list the shifts in order of start"
            )
    last = len(shifts)
    for resource in resources:
        if resource.off and max(resource.off) > last:
            raise InputError(f"resource {resource.id!r}: is off in shift {max(resource.off)}, but the last is {last}")
        if resource.worked and max(resource.worked) > last:
            raise InputError(f"resource {resource.id!r}: worked shift {max(resource.worked)}, but the last is {last}")
    for order in orders:
        if order.planned and order.planned.shift > last:
            raise InputError(f"order {order.id!r}: is planned for shift {order.planned.shift}, but the last is {last}")


def check_calendars(shifts: Sequence[Shift], resources: Sequence[Resource], at: When) -> None:
    """Each calendar of a resource has a shift, and no two shifts overlap that it may both work."""
    calendars = {shift.calendar for shift in shifts if shift.calendar}
    some_overlap = any(second.start < first.end for first, second in itertools.pairwise(shifts))
    hours = operator.attrgetter("calendars", "off", "free_from", "rest", "most_shifts", "worked")
    alike = {hours(resource): resource for resource in reversed(resources)}
    for resource in alike.values():
        for name in resource.calendars or ():
            if name not in calendars:
                hint = did_you_mean(name, sorted(calendars))
                raise InputError(f"resource {resource.id!r}: no shift has the calendar {name!r}{hint}")
        own = own_shifts(shifts, resource) if some_overlap and resource.rest is None else ()
        for earlier, later in itertools.pairwise(sorted({*own, *resource.worked})):
            if (start := shifts[later - 1].start) < (end := shifts[earlier - 1].end):
                raise InputError(
                    f"shift {later}: starts at {at(start)}, before shift {earlier} ends at {at(end)}, and resource"
                    f" {resource.id!r} works both; shifts may overlap only if calendars keep each resource to one"
                    + (", or it has a rest" if {earlier, later} - {*resource.worked} else "")
                )


def check_dates(instance: object, origin: datetime | None, time_zone: str | None) -> None:
    """With an origin, every time is shown as a date, and dates end with the year 9999."""
    if origin is None:
        return
    with within("origin"):
        WallClock(origin, time_zone)
    first, last = -((origin - datetime.min) // MINUTE), (datetime.max - origin) // MINUTE

    def outside(holds: Type[Any], times: Iterable[int]) -> Iterator[str]:
        for time in times if holds.kind == "moment" else ():
            if not first <= time <= last:
                yield f"minute {time} from the origin is outside the years 1 to 9999"

    _check_columns(instance, outside)


def check_network(
    locations: Sequence[Location], tracks: Sequence[Track] | None, distances: Sequence[Sequence[float]] | None
) -> None:
    if distances is not None:
        if tracks is not None:
            raise InputError("give tracks or distances, not both")
        size = len(locations)
        if len(distances) != size:
            raise InputError(f"distances: has {len(distances)} rows for {size} locations")
        for index, (location, row) in enumerate(zip(locations, distances, strict=True)):
            if len(row) != size:
                raise InputError(f"distances: the row of {location.id!r} has {len(row)} entries for {size} locations")
            if row[index] != 0:
                raise InputError(f"distances: from {location.id!r} to itself must be 0, not {row[index]}")
    elif tracks is None:
        for location in locations:
            if location.km is None:
                raise InputError(f"location {location.id!r}: needs a km post, as there are no tracks or distances")


def check_stretches(orders: Sequence[Order], network: Network) -> None:
    for order in orders:
        if order.to is not None and math.isinf(network.km(order.location, order.to)):
            raise InputError(f"order {order.id!r}: no track joins its ends, {order.location!r} and {order.to!r}")


def gap_words(number: int, precedence: Precedence) -> tuple[str, str]:
    """What a message calls a precedence, and the key that its least gap comes from."""
    where = f"precedence {number} ({precedence.before!r} before {precedence.after!r})"
    return where, "release" if precedence.min_gap is None else "min_gap"


def check_gaps(precedences: Sequence[Precedence], min_gap: Callable[[Precedence], int]) -> None:
    for number, precedence in enumerate(precedences, 1):
        if precedence.max_gap is not None and precedence.max_gap < (least := min_gap(precedence)):
            where, source = gap_words(number, precedence)
            raise InputError(f"{where}: max_gap ({precedence.max_gap}) is less than {source} ({least})")


def check_links(syncs: Sequence[Sync], precedences: Sequence[Precedence]) -> None:
    """No order is in two syncs, or in a cycle. The orders of a sync count as one, under the name of the first."""
    _distinct("syncs (an order is in at most one)", (name for sync in syncs for name in sync.orders))
    members = {sync.orders[0]: sync.orders for sync in syncs}
    leader = {name: first for first, names in members.items() for name in names}
    edges = ((leader.get(link.before, link.before), leader.get(link.after, link.after)) for link in precedences)
    if cycle := cycle_in(edges):
        steps = [" with ".join(_abridged(members.get(name, [name]))) for name in cycle]
        raise InputError(f"precedences: they form a cycle: {' -> '.join(_abridged(steps))}")


def cycle_in(edges: Iterable[tuple[str, str]]) -> list[str]:
    """The names round one cycle, with the first again at the end; none if there is no cycle."""
    sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    for before, after in edges:
        sorter.add(after, before)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        return list(error.args[1])
    return []


def _abridged(names: Sequence[str]) -> Sequence[str]:
    return names if len(names) <= 12 else [*names[:10], "...", names[-1]]
