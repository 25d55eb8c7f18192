"""The changes that a study makes to an instance."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import attrs

from bnp.errors import InputError, did_you_mean
from bnp.model.fields import real, text
from bnp.model.instance import Instance
from bnp.model.records import Precedence, Resource, Shift
from bnp.model.work import own_shifts

MOST_ADDED = 1000
_FLEET_CHANGE = re.compile(r"\s*(.+?)\s*:\s*([+-]\d{1,9})\s*(?:,|\Z)", re.ASCII)


def with_window(instance: Instance, hours: float) -> Instance:
    """Every order may start up to `hours` after its requested time."""
    minutes = _nearest(60 * _exact(real(0)(hours, "window_hours")))
    orders = tuple(attrs.evolve(order, latest=order.requested + minutes) for order in instance.orders)
    return attrs.evolve(instance, orders=orders)


def with_shift_length(instance: Instance, hours: float) -> Instance:
    """Every shift starts as before, and lasts `hours`."""
    minutes = _nearest(60 * _exact(real(0)(hours, "shift_hours")))
    return attrs.evolve(instance, shifts=tuple(_ending(shift, shift.start + minutes) for shift in instance.shifts))


def _ending(shift: Shift, end: int) -> Shift:
    """A break keeps what is left of its window, and goes if nothing is."""
    fitting = (pause for pause in shift.breaks if pause.earliest + pause.duration <= end)
    breaks = tuple(attrs.evolve(pause, latest=min(pause.latest, end - pause.duration)) for pause in fitting)
    return attrs.evolve(shift, end=end, breaks=breaks)


def with_productivity(instance: Instance, factor: float) -> Instance:
    """Every duration is divided by `factor`. An order that could not start before the one it trails still cannot."""
    speed = _exact(real(1e-3)(factor, "productivity"))
    minutes = {order.id: max(1, _nearest(order.duration / speed)) for order in instance.orders}

    def valid(link: Precedence) -> Precedence:
        least = -minutes[link.before]
        if not -instance.order_by_id[link.before].duration <= instance.min_gap(link) < least:
            return link
        return attrs.evolve(link, min_gap=least, max_gap=None if link.max_gap is None else max(link.max_gap, least))

    orders = tuple(attrs.evolve(order, duration=minutes[order.id]) for order in instance.orders)
    return attrs.evolve(instance, orders=orders, precedences=tuple(map(valid, instance.precedences)))


def with_fleet(instance: Instance, changes: str) -> Instance:
    """`TYPE[@YARD]:+N` adds resources and `TYPE[@YARD]:-N` removes them; commas join several changes."""
    rest = text(changes, "fleet")
    while rest.strip():
        change = _FLEET_CHANGE.match(rest)
        if change is None:
            raise InputError(f"{rest!r} is not TYPE:+N, TYPE:-N, TYPE@YARD:+N or TYPE@YARD:-N")
        kind, yard = _type_and_yard(instance, change[1])
        count, rest = int(change[2]), rest[change.end() :]
        instance = with_more(instance, kind, yard, count) if count >= 0 else _with_fewer(instance, kind, yard, -count)
    return instance


BY_NAME: dict[str, Callable[[Instance, Any], Instance]] = {
    "fleet": with_fleet,
    "shift_hours": with_shift_length,
    "productivity": with_productivity,
    "window_hours": with_window,
}


def with_more(instance: Instance, kind: str, yard: str | None, count: int) -> Instance:
    if count > MOST_ADDED:
        raise InputError(f"at most {MOST_ADDED} resources can be added, not {count}")
    names = (name for number in itertools.count(1) if (name := f"{kind}+{number}") not in instance.resource_by_id)
    recruit = _recruit(instance, kind, yard or usual_yard(instance, kind))
    added = [attrs.evolve(recruit, id=name) for name in itertools.islice(names, count)]
    return attrs.evolve(instance, resources=(*instance.resources, *added))


def _recruit(instance: Instance, kind: str, yard: str) -> Resource:
    """It has the calendars, bases and roster rules of the first of its type in that yard, or else of its type."""
    recruit = Resource(kind, kind, yard)
    if peers := [resource for resource in instance.resources if resource.type == kind]:
        peer = min(peers, key=lambda resource: resource.yard != yard)
        if peer.yard != yard:
            peer = attrs.evolve(peer, yards=peer.yards and (yard,), end_yard=peer.end_yard and yard)
        recruit = attrs.evolve(recruit, calendars=peer.calendars, yards=peer.yards, end_yard=peer.end_yard)
        # A limit of 0 only takes that one resource out of service.
        recruit = attrs.evolve(recruit, rest=peer.rest, most_shifts=peer.most_shifts or None)
    if recruit.rest is not None:
        return recruit
    # Where no calendar keeps its shifts apart, it works the earlier of two that overlap.
    off, busy_until = [], -math.inf
    for number in own_shifts(instance.shifts, recruit):
        if instance.shifts[number - 1].start < busy_until:
            off.append(number)
        else:
            busy_until = instance.shifts[number - 1].end
    return attrs.evolve(recruit, off=tuple(off))


def usual_yard(instance: Instance, kind: str) -> str:
    """Where most resources of the type are parked; the first such yard, on a tie."""
    parked = Counter(resource.yard for resource in instance.resources if resource.type == kind)
    return max(instance.yards, key=lambda yard: parked[yard])


def without_resources(instance: Instance, names: set[str]) -> Instance:
    """A resource that an order names stays, off in every shift, so that the order stays reserved or planned."""
    reserved = {name for order in instance.orders for name in order.resources or ()}
    reserved |= {order.planned.resource for order in instance.orders if order.planned}
    every_shift = tuple(range(1, len(instance.shifts) + 1))
    resources = tuple(
        attrs.evolve(resource, off=every_shift, end_yard=None) if resource.id in names else resource
        for resource in instance.resources
        if resource.id not in names or resource.id in reserved
    )
    return attrs.evolve(instance, resources=resources)


def _with_fewer(instance: Instance, kind: str, yard: str | None, count: int) -> Instance:
    working = [
        resource.id
        for resource in instance.resources
        if resource.type == kind and yard in (None, resource.yard) and own_shifts(instance.shifts, resource)
    ]
    if len(working) < count:
        where = "" if yard is None else f" at {yard!r}"
        raise InputError(f"cannot remove {count} of the type {kind!r}{where}: there are {len(working)}")
    return without_resources(instance, set(working[-count:]))


def _type_and_yard(instance: Instance, words: str) -> tuple[str, str | None]:
    if words in instance.type_by_id:
        return words, None
    kind, at, yard = (word.strip() for word in words.partition("@"))
    if kind not in instance.type_by_id:
        known = did_you_mean(kind, instance.type_by_id) or f"; the types are {', '.join(instance.type_by_id)}"
        raise InputError(f"unknown resource type {kind!r}{known}")
    if at and yard not in instance.yards:
        raise InputError(f"unknown yard {yard!r}{did_you_mean(yard, instance.yards)}")
    return kind, yard or None


def _exact(number: float) -> Fraction:
    """1.2 as it was written, so that a half is seen to be a half."""
    return Fraction(str(number))


def _nearest(minutes: Fraction) -> int:
    return math.floor(minutes + Fraction(1, 2))
