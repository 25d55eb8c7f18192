"""A plan as crews read it, in no particular format: a list of jobs for each resource and shift."""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

from attrs import frozen

from bnp.compiled.travel import leg_minutes
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.records import Order, Possession, Span
from bnp.model.result import Result
from bnp.model.score import visit_ends
from bnp.model.wall_clock import WallClock
from bnp.model.work import due_minute, entry_and_exit, hours_of, owed_breaks


class Timed:
    """Work or travel from `start` to `end`, which stands still during its `breaks`."""

    __slots__ = ()
    start: int
    end: int
    breaks: tuple[Span, ...]

    @property
    def minutes(self) -> int:
        """Without the breaks."""
        return self.end - self.start - sum(pause.end - pause.start for pause in self.breaks)

    def minute_at(self, share: float) -> float:
        """When that share of it is first done."""
        minute = self.start + share * self.minutes
        for pause in self.breaks:
            minute += pause.end - pause.start if pause.start < minute - 1e-6 else 0
        return minute

    def share_at(self, pause: Span) -> float:
        """How much of it is done at one of its breaks."""
        rested = sum(each.end - each.start for each in self.breaks if each.start < pause.start)
        return (pause.start - self.start - rested) / self.minutes


@frozen(kw_only=True)
class Job(Timed):
    """An order on a work list, with the km that lead to it and the served orders that it is linked to.

    It is worked from `entry` to `exit`.
    """

    order: Order
    entry: str
    exit: str
    km: float
    start: int
    end: int
    together_with: tuple[str, ...]
    after: tuple[str, ...]
    breaks: tuple[Span, ...]
    possession: Possession | None

    @property
    def delay(self) -> int:
        return max(0, self.start - due_minute(self.order))


@frozen(kw_only=True)
class WorkList:
    """One shift of one resource, in minutes. It leaves just in time for its first job, or as soon as it may."""

    resource: str
    type: str
    speed: float
    shift: int
    from_yard: str
    leaves: int
    jobs: tuple[Job, ...]
    last_leg_km: float
    to_yard: str
    breaks: tuple[Span, ...]

    @property
    def km(self) -> float:
        return math.fsum(job.km for job in self.jobs) + self.last_leg_km

    @property
    def arrives(self) -> int:
        return self.legs[-1].end

    @cached_property
    def legs(self) -> list["Leg"]:
        """One to each job, and a last one to the yard."""
        origins = [(self.from_yard, self.leaves), *((job.exit, job.end) for job in self.jobs)]
        stops = [*((job.entry, job.km) for job in self.jobs), (self.to_yard, self.last_leg_km)]
        legs = []
        for (origin, free), (stop, km) in zip(origins, stops, strict=True):
            start, end = _travel_from(free, int(leg_minutes(km, self.speed)), self.breaks)
            legs.append(Leg(self, origin, stop, km, start, end, _within(self.breaks, start, end)))
        return legs

    @cached_property
    def halts(self) -> list["Halt"]:
        """One for each break."""
        return [self._halt(pause) for pause in self.breaks]

    def _halt(self, pause: Span) -> "Halt":
        place = self.from_yard
        for leg, job in zip(self.legs, (*self.jobs, None), strict=True):
            if pause in leg.breaks:
                return Halt(self, pause.start, pause.end, leg.origin, leg.destination, leg.share_at(pause))
            if job and pause in job.breaks:
                return Halt(self, pause.start, pause.end, job.entry, job.exit, job.share_at(pause), job)
            if leg.end <= pause.start:
                place = job.exit if job and job.end <= pause.start else leg.destination
        return Halt(self, pause.start, pause.end, place, place)


@frozen(eq=False)
class Halt:
    """A break, where it is taken: at that `share` of the way from `origin` to `destination`, which may be one place."""

    work_list: WorkList
    start: int
    end: int
    origin: str
    destination: str
    share: float = 0.0
    job: Job | None = None
    """The one that it interrupts."""


@frozen(eq=False)
class Leg(Timed):
    """Travel between two stops. After a job the resource leaves at once, and waits at the next."""

    work_list: WorkList
    origin: str
    destination: str
    km: float
    start: int
    end: int
    breaks: tuple[Span, ...]


def _within(breaks: Sequence[Span], start: int, end: int) -> tuple[Span, ...]:
    return tuple(pause for pause in breaks if start < pause.start < end)


def _travel_from(start: int, minutes: int, breaks: Sequence[Span]) -> tuple[int, int]:
    """The start and the end of a leg that begins as soon as the breaks allow."""
    end = start + minutes
    for pause in breaks:
        if start <= pause.start < end:
            start, end = pause.end if pause.start == start else start, end + pause.end - pause.start
    return start, end


def _latest_start(end: int, minutes: int, breaks: Sequence[Span]) -> int:
    """Of a leg that must be over by then."""
    start = end - minutes
    for pause in reversed(breaks):
        start -= pause.end - pause.start if start < pause.end <= end else 0
    return start


def work_lists(result: Result) -> tuple[WorkList, ...]:
    """By resource, in the instance's order, then by shift. A shift spent parked has no list."""
    instance = result.instance
    served = {visit.order for route in result.routes for visit in route.visits}
    partners = {
        name: tuple(other for other in sync.orders if other != name and other in served)
        for sync in instance.syncs
        for name in sync.orders
    }
    earlier = grouped((link.after, link.before) for link in instance.precedences if link.before in served)

    def work_list(route: Route) -> WorkList:
        resource = instance.resource_by_id[route.resource]
        kind = instance.type_by_id[resource.type]
        shift, place, jobs = instance.shifts[route.shift - 1], route.from_yard, []
        taken = zip(route.breaks, owed_breaks(resource, shift), strict=False)
        breaks = tuple(Span(start, start + pause.duration) for start, pause in taken)
        for visit, end in zip(route.visits, visit_ends(instance, route), strict=True):
            order = instance.order_by_id[visit.order]
            entry, exit_ = entry_and_exit(order, visit.reversed)
            job = Job(
                order=order,
                entry=entry,
                exit=exit_,
                km=instance.network.km(place, entry),
                start=visit.start,
                end=end,
                breaks=_within(breaks, visit.start, end),
                possession=instance.possession_by_id[visit.possession] if visit.possession else None,
                together_with=partners.get(order.id, ()),
                after=tuple(dict.fromkeys(earlier[order.id])),
            )
            jobs.append(job)
            place = exit_
        last_leg_km = instance.network.km(place, route.to_yard)
        minutes = int(leg_minutes(jobs[0].km if jobs else last_leg_km, kind.speed))
        soonest, _ = _travel_from(hours_of(resource, shift)[0], minutes, breaks)
        return WorkList(
            resource=route.resource,
            type=kind.id,
            speed=kind.speed,
            shift=route.shift,
            from_yard=route.from_yard,
            leaves=_latest_start(jobs[0].start, minutes, breaks) if jobs else soonest,
            jobs=tuple(jobs),
            last_leg_km=last_leg_km,
            to_yard=route.to_yard,
            breaks=breaks,
        )

    position = {resource.id: index for index, resource in enumerate(instance.resources)}
    return tuple(map(work_list, sorted(result.routes, key=lambda route: (position[route.resource], route.shift))))


def moment(instance: Instance, minute: int, *, unambiguous: bool = False) -> datetime | int:
    """The local date and time of a minute; the minute itself without an origin, or beyond the calendar.

    With `unambiguous`, a time that the clocks show twice has its UTC offset.
    """
    if instance.origin is None:
        return minute
    clock = WallClock(instance.origin, instance.time_zone)
    try:
        return clock.unambiguous_date(minute) if unambiguous else clock.date(minute)
    except OverflowError:
        return minute
