"""A result as the figures and tables need it: in one language, with its legs timed and its hover texts written."""

import itertools
import textwrap
from functools import cached_property

from bnp.errors import InputError
from bnp.files.tables.work_list import Halt, Job, Leg, WorkList, work_lists
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.grouping import grouped
from bnp.model.records import Order
from bnp.model.result import Result
from bnp.model.work import entry_and_exit
from bnp.reasons.unserved import find_reasons
from bnp.reasons.wording import Reason
from bnp.report.clock import Clock
from bnp.report.crossings import Crossing, crossings
from bnp.report.directions import opposed
from bnp.report.lines import Line, Lines, Point
from bnp.report.possessions import Use, possession_uses
from bnp.report.shell import COLOURS, label
from bnp.report.zones import Full, full_zones


class View:
    def __init__(self, result: Result, language: str) -> None:
        self.result = result
        self.instance = result.instance
        self.language = Language(language)
        self.say, self.count = self.language.say, self.language.count
        self.clock = Clock(self.instance, self.language)
        self.work_lists = work_lists(result)
        self.served = {job.order.id: (work_list, job) for work_list in self.work_lists for job in work_list.jobs}
        self.legs = [leg for work_list in self.work_lists for leg in work_list.legs if leg.origin != leg.destination]
        self.halts = [halt for work_list in self.work_lists for halt in work_list.halts]
        self.colour = dict(zip(self.instance.type_by_id, itertools.cycle(COLOURS), strict=False))

    @cached_property
    def shifts_out(self) -> dict[str, list[int]]:
        """By resource, the numbers of the shifts in which it works or moves."""
        moving = (each for each in self.work_lists if each.jobs or each.from_yard != each.to_yard)
        return grouped((each.resource, each.shift) for each in moving)

    @cached_property
    def lines(self) -> Lines:
        return Lines(self.instance)

    @cached_property
    def travel_on(self) -> dict[Line, list[tuple[Leg, Point, Point]]]:
        """The parts of all legs, by the line that they run on."""
        return self.lines.parts((leg, leg.origin, leg.destination) for leg in self.legs)

    @cached_property
    def work_on(self) -> dict[Line, list[tuple[Job, Point, Point]]]:
        """Likewise the parts of all jobs. Work at a point has one."""
        return self.lines.parts((job, job.entry, job.exit) for _, job in self.served.values())

    @cached_property
    def halts_on(self) -> dict[Line, list[tuple[Halt, Point, Point]]]:
        """Likewise for each break, the parts of the way on which it is taken."""
        return self.lines.parts((halt, halt.origin, halt.destination) for halt in self.halts)

    @cached_property
    def possessions(self) -> list[Use]:
        return possession_uses(self.instance, self.work_lists)

    @cached_property
    def opposed(self) -> dict[str, list[str]]:
        return opposed(self.work_lists)

    @cached_property
    def crossings(self) -> dict[Leg, list[Crossing]]:
        return crossings(self.instance, self.work_lists)

    @cached_property
    def full_zones(self) -> list[Full]:
        return list(full_zones(self.instance, (job for _, job in self.served.values())))

    @cached_property
    def reasons(self) -> dict[str, Reason]:
        return find_reasons(self.result)

    def period(self, shifts: tuple[int, int] | None) -> range:
        count = len(self.instance.shifts)
        match shifts:
            case None:
                return range(1, count + 1)
            case (int(first), int(last)) if 1 <= first <= last <= count:
                return range(first, last + 1)
        raise InputError(f"shifts must be a first and a last shift from 1 to {count}, not {shifts!r}")

    def links(self, job: Job) -> list[str]:
        def who(names: tuple[str, ...]) -> str:
            return self.language.listing([f"{name} ({self.served[name][0].resource})" for name in names])

        linked = {phrase("With {orders}"): job.together_with, phrase("After {orders}"): job.after}
        return [*(self.say(link, orders=who(names)) for link, names in linked.items() if names), *self._handback(job)]

    def _handback(self, job: Job) -> list[str]:
        def when(minute: int) -> str:
            is_same_day = minute - job.start < 1440 and self.clock.day(minute) == self.clock.day(job.start)
            return self.clock.time(minute) if is_same_day else self.clock.stamp(minute)

        if (possession := job.possession) is None:
            return []
        said = self.say("Possession {name}, handback at {time}", name=possession.id, time=when(possession.end))
        clear = self.say("; be clear by {time}", time=when(possession.end - possession.handback))
        return [said + clear if possession.handback else said]

    def describe_job(self, name: str) -> str:
        work_list, job = self.served[name]
        return hover(
            self._what(job.order, place_of(job)),
            self._who(work_list),
            f"{self.clock.span(job.start, job.end)} ({self.language.duration(job.minutes)})",
            self.say(
                "Priority {priority}, delay {delay}",
                priority=self.language.brief(job.order.priority),
                delay=self.language.duration(job.delay),
            ),
            *self.links(job),
            *textwrap.wrap(job.order.note or "", 60),
        )

    def describe_leg(self, leg: Leg) -> str:
        kind = self.say("Travel" if leg.work_list.jobs else "Empty move")
        return hover(
            f"{kind}: {leg.origin} \N{RIGHTWARDS ARROW} {leg.destination}",
            self._who(leg.work_list),
            f"{self.clock.span(leg.start, leg.end)} ({self.language.number(leg.km, 1)} km)",
        )

    def describe_halt(self, halt: Halt) -> str:
        place = " \N{RIGHTWARDS ARROW} ".join(dict.fromkeys((halt.origin, halt.destination)))
        heading, remark = f"{self.say('Break')}: {place}", halt_remark(halt, self.language)
        return hover(heading, self._who(halt.work_list), self.clock.span(halt.start, halt.end), *filter(None, [remark]))

    def describe_possession(self, use: Use) -> str:
        possession, orders = use.possession, self.language.listing([job.order.id for job in use.jobs])
        heading, when = f"{self.say('Possession')}: {possession.id}", self.clock.span(possession.start, possession.end)
        return hover(heading, when, *filter(None, [orders, use.remark(self.language)]))

    def describe_crossing(self, crossing: Crossing) -> str:
        return hover(
            crossing.warning(self.language), self._who(crossing.leg.work_list), self.clock.stamp(crossing.minute)
        )

    def describe_full(self, full: Full) -> str:
        users = [*full.orders, *[self.say("work of others")] * bool(full.taken)]
        heading = f"{self.say('Zone full')}: {full.zone.id}"
        return hover(heading, self.clock.span(full.start, full.end), self.language.listing(users))

    def describe_unserved(self, order: Order) -> str:
        return hover(
            self._what(order, site_of(order)),
            self.say("Start window: {window}", window=self.clock.span(order.requested, order.latest)),
            *textwrap.wrap(f"{self.say('Left out')}. {self.reasons[order.id].sentence(self.language)}", 60),
        )

    def _what(self, order: Order, place: str) -> str:
        return self.say("{order}: {service} at {place}", order=order.id, service=order.service, place=place)

    def _who(self, work_list: WorkList) -> str:
        return self.say(
            "{resource} ({type}), shift {number}",
            resource=work_list.resource,
            type=work_list.type,
            number=work_list.shift,
        )


def halt_remark(halt: Halt, language: Language) -> str:
    if halt.job:
        return language.say("Work on {order} pauses", order=halt.job.order.id)
    return language.say("On the way") if halt.origin != halt.destination else ""


def place_of(job: Job) -> str:
    """Where it is worked, and on a stretch in which direction."""
    return " \N{RIGHTWARDS ARROW} ".join(dict.fromkeys((job.entry, job.exit)))


def site_of(order: Order) -> str:
    return " \N{EN DASH} ".join(dict.fromkeys(entry_and_exit(order)))


def hover(heading: str, *lines: str) -> str:
    return "<br>".join([f"<b>{label(heading)}</b>", *map(label, lines)])
