"""A plan as crews read it, in no particular format: a list of jobs for each resource and shift."""

import math
from datetime import datetime
from functools import cached_property

from attrs import frozen

from bnp.compiled.travel import leg_minutes
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.records import Order
from bnp.model.result import Result
from bnp.model.wall_clock import WallClock
from bnp.model.work import due_minute, entry_and_exit, hours_of, work_minutes


@frozen(kw_only=True)
class Job:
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

    @property
    def minutes(self) -> int:
        return self.end - self.start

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
        return [
            Leg(self, origin, stop, km, free, free + int(leg_minutes(km, self.speed)))
            for (origin, free), (stop, km) in zip(origins, stops, strict=True)
        ]


@frozen(eq=False)
class Leg:
    """Travel between two stops. After a job the resource leaves at once, and waits at the next."""

    work_list: WorkList
    origin: str
    destination: str
    km: float
    start: int
    end: int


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
        place, jobs = route.from_yard, []
        for visit in route.visits:
            order = instance.order_by_id[visit.order]
            entry, exit_ = entry_and_exit(order, visit.reversed)
            job = Job(
                order=order,
                entry=entry,
                exit=exit_,
                km=instance.network.km(place, entry),
                start=visit.start,
                end=visit.start + work_minutes(order, kind),
                together_with=partners.get(order.id, ()),
                after=tuple(dict.fromkeys(earlier[order.id])),
            )
            jobs.append(job)
            place = exit_
        free = hours_of(resource, instance.shifts[route.shift - 1])[0]
        return WorkList(
            resource=route.resource,
            type=kind.id,
            speed=kind.speed,
            shift=route.shift,
            from_yard=route.from_yard,
            leaves=jobs[0].start - int(leg_minutes(jobs[0].km, kind.speed)) if jobs else free,
            jobs=tuple(jobs),
            last_leg_km=instance.network.km(place, route.to_yard),
            to_yard=route.to_yard,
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
