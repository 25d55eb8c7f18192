"""What follows from the records about one resource or one visit. The checker works these out on its own."""

import math
from collections.abc import Iterable, Sequence

from bnp.model.records import Break, Order, Resource, ResourceType, Shift


def own_shifts(shifts: Sequence[Shift], resource: Resource) -> list[int]:
    """The numbers, from 1, of the shifts in which a resource may have a route."""
    off, worked = set(resource.off), [shifts[number - 1] for number in resource.worked]
    has_shifts_left = resource.most_shifts is None or len(worked) < resource.most_shifts
    return [
        number
        for number, shift in enumerate(shifts, 1)
        if (resource.calendars is None or shift.calendar in resource.calendars)
        and number not in off
        and (resource.free_from is None or shift.end > resource.free_from)
        and (number in resource.worked or (has_shifts_left and all(may_rest(resource, shift, each) for each in worked)))
    ]


def may_rest(resource: Resource, one: Shift, other: Shift) -> bool:
    """Whether a resource has its rest between two shifts."""
    return resource.rest is None or max(one.start - other.end, other.start - one.end) >= resource.rest


def owed_breaks(resource: Resource, shift: Shift) -> tuple[Break, ...]:
    """Those that a route of the resource takes in the shift."""
    return tuple(
        pause
        for pause in shift.breaks
        if (resource.free_from is None or pause.latest >= resource.free_from)
        and (resource.breaks_from is None or pause.earliest >= resource.breaks_from)
    )


def end_of_work(start: int, minutes: int, breaks: Iterable[tuple[int, Break]]) -> int:
    """Of work that takes so many minutes, on a route whose breaks start then. It ends later by each that it meets."""
    end = start + minutes
    for begins, pause in breaks:
        end += pause.duration if start < begins < end else 0
    return end


def hours_of(resource: Resource, shift: Shift) -> tuple[int, int]:
    """From when to when a resource may be out in one of its own shifts."""
    return shift.start if resource.free_from is None else max(shift.start, resource.free_from), shift.end


def must_reach_yards(resources: Sequence[Resource], yards: Sequence[str]) -> bool:
    """Whether some resource may not stay where it is, so that there may be no plan even with no order required."""
    return any(resource.yard not in yards or resource.end_yard not in (None, resource.yard) for resource in resources)


def work_minutes(order: Order, kind: ResourceType) -> int:
    """How long an order takes a resource of this type."""
    return max(1, math.ceil(order.duration / kind.productivity - 1e-6))


def entry_and_exit(order: Order, is_reversed: bool = False) -> tuple[str, str]:
    """The locations where work on an order begins and ends."""
    ends = order.location, order.to or order.location
    return ends[::-1] if is_reversed else ends


def due_minute(order: Order) -> int:
    """The last start that counts as no delay."""
    return order.requested if order.due is None else order.due
