"""The records of an instance. Each checks its own fields; `consistency` checks how they refer to each other."""

import itertools
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any, Literal, get_args

from attrs import frozen

from bnp.errors import InputError, refusal
from bnp.model.fields import (
    documented,
    field,
    flag,
    id_in,
    many,
    moment,
    one_of,
    optional,
    prose,
    real,
    record,
    span,
    text,
    whole,
)
from bnp.model.limits import LEAST_PRODUCTIVITY, LEAST_SPEED

GroupRule = Literal["all_or_none", "at_most_one", "same_resource"]


def _id(aliases: str) -> Any:
    return field(text, about="A name or number that no other has.", aliases=aliases)


def _start() -> Any:
    return field(moment, about="When it starts.", aliases="from")


def _end() -> Any:
    return field(moment, about="When it ends.", aliases="to")


def _require_order(low_name: str, low: int | None, high_name: str, high: int | None) -> None:
    if low is not None and high is not None and high < low:
        raise refusal("{high} is less than {low}", high=f"{high_name} ({high})", low=f"{low_name} ({low})")


def _require_distinct(name: str, entries: Sequence[Hashable]) -> None:
    for entry, times in Counter(entries).most_common(1):
        if times > 1:
            raise InputError(f"{name}: {entry!r} is listed twice")


@documented
@frozen
class Weights:
    """The weights of the objective."""

    priority: float = field(real(0), 100_000, about="What a point of priority served earns.")
    travel: float = field(real(0), 10, about="What a unit of travel cost loses.")
    delay: float = field(real(0), 1, about="What an hour of delay in starting an order loses.")
    change: float = field(real(0), 100_000, about="What an order not served as planned loses.", since=2)


@documented
@frozen
class Break:
    """A pause in a shift, such as a meal, in which a resource neither works nor travels."""

    earliest: int = field(moment, about="Its earliest start.", aliases="earliest start, from")
    latest: int = field(moment, about="Its latest start.", aliases="latest start")
    duration: int = field(span(1), about="The minutes that it takes.")

    def __attrs_post_init__(self) -> None:
        _require_order("earliest", self.earliest, "latest", self.latest)


@documented
@frozen
class Shift:
    """Working time, in minutes from minute 0."""

    start: int = _start()
    end: int = _end()
    calendar: str | None = field(optional(text), None, about="The calendar that it belongs to, such as night.", since=2)
    breaks: tuple[Break, ...] = field(many(record(Break)), (), about="The breaks of each route, in order.", since=3)

    def __attrs_post_init__(self) -> None:
        _require_order("start", self.start, "end", self.end)
        for number, pause in enumerate(self.breaks, 1):
            if pause.earliest < self.start or pause.latest + pause.duration > self.end:
                raise InputError(f"break {number}: could begin before its shift, or end after it")
        for number, (first, second) in enumerate(itertools.pairwise(self.breaks), 1):
            if second.earliest < first.latest + first.duration:
                raise InputError(f"break {number + 1}: could begin before break {number} has ended")


@documented
@frozen
class Location:
    """A yard or a place of work."""

    id: str = _id("location")
    km: float | None = field(optional(real()), None, about="Its km post, if there are no tracks or distances.")


@documented
@frozen
class Track:
    """A stretch between two locations, usable both ways."""

    from_location: str = field(id_in("locations"), key="from", about="The location at one end.")
    to_location: str = field(id_in("locations"), key="to", about="The location at the other end.")
    km: float = field(real(0), about="Its length.")


@documented
@frozen
class ResourceType:
    """A kind of machine, crew or truck."""

    id: str = _id("type")
    services: tuple[str, ...] = field(many(text), about="The services that it offers.")
    speed: float = field(real(LEAST_SPEED), about="In km/h.")
    cost_per_km: float = field(real(0), about="The cost of travelling one km.")
    capacity: int | None = field(optional(whole(0)), None, about="The most load in one shift. By default, no limit.")
    productivity: float = field(
        real(LEAST_PRODUCTIVITY), 1, about="How fast it works: at 2, an order takes half its duration.", since=2
    )
    cost_per_shift: float = field(real(0), 0, about="The fixed cost of a shift in which it works or moves.", since=2)
    by_road: bool = field(
        flag, False, about="Whether it travels by road, and so passes no work site.", since=3, cosmetic=True
    )


@documented
@frozen
class Resource:
    """One machine, crew or truck."""

    id: str = _id("resource")
    type: str = field(id_in("resource_types"), about="Its resource type.")
    yard: str = field(id_in("locations"), about="Where it stands at first, which is mostly a yard.")
    off: tuple[int, ...] = field(
        many(whole(1)), (), about="The numbers of the shifts that it does not work.", aliases="shifts off"
    )
    calendars: tuple[str, ...] | None = field(
        optional(many(text, at_least=1)),
        None,
        about="The calendars whose shifts it works. By default, every shift.",
        aliases="calendar",
        since=2,
    )
    yards: tuple[str, ...] | None = field(
        optional(many(id_in("yards"), at_least=1)),
        None,
        about="The only yards where its routes may end. By default, any.",
        aliases="allowed yards",
        since=2,
    )
    end_yard: str | None = field(
        optional(id_in("yards")),
        None,
        about="Where it must stand when all shifts are over. By default, anywhere.",
        since=2,
    )
    free_from: int | None = field(
        optional(moment),
        None,
        about="The earliest that it may set out. By default, it is always free.",
        aliases="available from",
        since=2,
    )
    breaks_from: int | None = field(
        optional(moment), None, about="It owes no break that may start before this. By default, it owes all.", since=3
    )
    rest: int | None = field(
        optional(span(0)), None, about="The fewest minutes between two shifts that it works. By default, any.", since=3
    )
    most_shifts: int | None = field(
        optional(whole(0)),
        None,
        about="The most shifts that it works in all. By default, no limit.",
        aliases="maximum shifts",
        since=3,
    )
    worked: tuple[int, ...] = field(
        many(whole(1)),
        (),
        about="The numbers of the shifts that it has worked already.",
        aliases="shifts worked",
        since=3,
    )

    def __attrs_post_init__(self) -> None:
        _require_distinct("worked", self.worked)
        if self.yards and self.end_yard is not None and self.end_yard not in self.yards:
            raise InputError(f"end_yard {self.end_yard!r} is not among its yards")


@documented
@frozen
class Assignment:
    """The resource and shift that an earlier plan gave to an order."""

    resource: str = field(id_in("resources"), about="The resource that was to serve the order.")
    shift: int = field(whole(1), about="The number of the shift in which it was to.")


@documented
@frozen
class Order:
    """Work that may start at any minute from `requested` to `latest`."""

    id: str = _id("order, order id, order no, work order")
    location: str = field(id_in("locations"), about="Where the work is: one of the locations.", aliases="section, site")
    service: str = field(text, about="What is to be done: a service of some resource type.", aliases="service type")
    requested: int = field(moment, about="The earliest start.", aliases="requested start, earliest, earliest start")
    latest: int = field(moment, about="The latest start, not the latest end.", aliases="latest start")
    duration: int = field(span(1), about="The minutes that the work takes.", aliases="duration min, duration minutes")
    priority: float = field(real(0), about="What it is worth: 0 or more.")
    required: bool = field(flag, False, about="Whether every plan must serve it.", aliases="mandatory")
    load: int = field(whole(0), 0, about="The capacity that it takes up.")
    resources: tuple[str, ...] | None = field(
        optional(many(id_in("resources"), at_least=1)),
        None,
        about="The only resources that may serve it. By default, any.",
    )
    to: str | None = field(
        optional(id_in("locations")),
        None,
        about="The other end, for work along a stretch. By default, a point.",
        aliases="end location",
        since=2,
    )
    one_way: bool = field(
        flag, False, about="Whether the stretch may be worked only from its location onward.", since=2
    )
    due: int | None = field(
        optional(moment),
        None,
        about="A start after this counts as delay. By default, the earliest start.",
        aliases="due start",
        since=2,
    )
    urgency: float = field(real(0), 1, about="How many times each hour of its delay counts.", since=2)
    planned: Assignment | None = field(
        optional(record(Assignment)),
        None,
        about="Who was to serve it, and in which shift. Anything else is a change.",
        since=2,
    )
    note: str | None = field(prose, None, about="Text for the crew.", aliases="notes", since=2, cosmetic=True)
    may_pause: bool = field(flag, False, about="Whether a break may interrupt the work.", since=3)
    off_track: bool = field(
        flag, False, about="Whether it is clear of the track, so that no possession, block or zone applies.", since=3
    )

    def __attrs_post_init__(self) -> None:
        _require_order("requested", self.requested, "latest", self.latest)


@documented
@frozen
class Sync:
    """Orders that start at the same minute. An order is in at most one sync."""

    orders: tuple[str, ...] = field(many(id_in("orders"), at_least=2), about="Two or more orders.")
    all_or_none: bool = field(flag, True, about="Whether the sync is served whole or not at all.")
    same_way: bool = field(flag, False, about="Whether its orders on one stretch begin at the same end.", since=3)


@documented
@frozen
class Precedence:
    """One order follows another, on any resource."""

    before: str = field(id_in("orders"), about="The earlier order.")
    after: str = field(id_in("orders"), about="The later order.")
    min_gap: int | None = field(
        optional(span()),
        None,
        about="The fewest minutes from the earlier order's end to the later one's start. By default, the release.",
        aliases="minimum gap",
    )
    max_gap: int | None = field(
        optional(span()), None, about="The most such minutes. By default, no limit.", aliases="maximum gap"
    )
    needs_before: bool = field(flag, True, about="Whether the later order is served only if the earlier is.")

    def __attrs_post_init__(self) -> None:
        _require_order("min_gap", self.min_gap, "max_gap", self.max_gap)


@documented
@frozen
class Block:
    """A time when trains have the track, and no work is under way."""

    start: int = _start()
    end: int = _end()
    locations: tuple[str, ...] | None = field(
        optional(many(id_in("locations"), at_least=1)), None, about="Where. By default, everywhere."
    )

    def __attrs_post_init__(self) -> None:
        _require_order("start", self.start, "end", self.end)


@documented
@frozen
class Span:
    """The minutes from `start` up to but not including `end`."""

    start: int = _start()
    end: int = _end()

    def __attrs_post_init__(self) -> None:
        _require_order("start", self.start, "end", self.end)


@documented
@frozen
class Zone:
    """A part of the railway that holds only so many jobs at once. A job is a sync, or an order that is in none."""

    id: str = _id("zone")
    locations: tuple[str, ...] | None = field(
        optional(many(id_in("locations"), at_least=1)), None, about="Where. By default, everywhere."
    )
    most: int = field(whole(1), 1, about="The most jobs under way at once.", aliases="maximum")
    taken: tuple[Span, ...] = field(
        many(record(Span)), (), about="When others work in a zone. Each span counts as one job."
    )


@documented
@frozen
class Group:
    """Orders that are served all or none, at most one, or by one resource. An order may be in several groups."""

    orders: tuple[str, ...] = field(many(id_in("orders"), at_least=2), about="Two or more orders.")
    rule: GroupRule = field(
        one_of(*get_args(GroupRule)),
        about="all_or_none, at whatever times; at_most_one, for alternatives; or same_resource, for those served.",
    )

    def __attrs_post_init__(self) -> None:
        _require_distinct("orders", self.orders)


@documented
@frozen
class Possession:
    """A time for which some track is given to maintenance. If there are any, work on the track must lie in one."""

    id: str = _id("possession, possession no")
    start: int = _start()
    end: int = _end()
    locations: tuple[str, ...] | None = field(
        optional(many(id_in("locations"), at_least=1)), None, about="Where. By default, everywhere."
    )
    cost: float = field(real(0), 0, about="What it costs to use it, however many jobs share it.")
    handback: int = field(span(0), 0, about="Work ends at least so many minutes before it does.")
    booked: bool = field(flag, False, about="Whether it is paid for already, and counts in its quotas in any case.")

    def __attrs_post_init__(self) -> None:
        if self.end <= self.start:
            raise InputError(f"must end after it starts, but has the start {self.start} and the end {self.end}")


@documented
@frozen
class Quota:
    """Possessions of which only so many may be used. A possession may be in several quotas."""

    possessions: tuple[str, ...] = field(many(id_in("possessions"), at_least=1), about="One or more possessions.")
    most: int = field(whole(0), about="The most of them that may be used or booked.", aliases="maximum")

    def __attrs_post_init__(self) -> None:
        _require_distinct("possessions", self.possessions)
