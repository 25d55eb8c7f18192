"""What a crew is handed, as text: the same rows in the report and in the workbook."""

import itertools
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from bnp.files.tables.work_list import Leg, WorkList
from bnp.messages import phrase
from bnp.report.directions import opposed_warning
from bnp.report.view import View, halt_remark

COLUMNS = (
    phrase("Day"),
    phrase("Time"),
    phrase("Place"),
    phrase("Work"),
    phrase("Travel", context="distance"),
    phrase("Remarks"),
)
_DOT = " \N{MIDDLE DOT} "


class Step(NamedTuple):
    """Leaving a yard, a job, a break, or parking. Only a shift's first step and a new date have a `day`."""

    day: str
    time: str
    place: str
    work: str
    travel: str = ""
    links: tuple[str, ...] = ()
    note: str = ""
    warnings: tuple[str, ...] = ()
    is_job: bool = False
    begins_shift: bool = False


class CrewSheet(NamedTuple):
    resource: str
    type: str
    facts: str
    steps: list[Step]


def crew_sheets(view: View) -> Iterator[CrewSheet]:
    for resource, own in itertools.groupby(view.work_lists, key=lambda work_list: work_list.resource):
        lists = list(own)
        jobs, km = sum(len(each.jobs) for each in lists), view.language.number(sum(each.km for each in lists), 1)
        orders = view.count(jobs, "{count} order", "{count} orders")
        facts = _DOT.join([lists[0].type, orders, view.say("{km} km of travel", km=km)])
        yield CrewSheet(resource, lists[0].type, facts, [step for each in lists for step in _steps(view, each)])


def imprint(view: View) -> str:
    """It tells a sheet from that of an earlier plan."""
    return view.instance.name + _DOT + view.say("issued {time:%Y-%m-%d %H:%M}", time=datetime.now())


def _steps(view: View, work_list: WorkList) -> Iterator[Step]:
    today = None
    for minute, step in sorted(_undated_steps(view, work_list), key=lambda each: each[0]):
        before, today = today, view.clock.day(minute)
        if before is None:
            day = _DOT.join(filter(None, [today, view.say("Shift {number}", number=work_list.shift)]))
            yield step._replace(day=day, begins_shift=True)
        else:
            yield step._replace(day=today if today != before else "")


def _undated_steps(view: View, work_list: WorkList) -> Iterator[tuple[int, Step]]:
    """Each after its minute."""
    clock = view.clock

    def hours(start: int, end: int) -> str:
        return f"{clock.time(start)}\N{EN DASH}{clock.time(end)}"

    def after(leg: Leg, time: str, place: str, work: str) -> Step:
        met = view.crossings.get(leg, ())
        warnings = tuple(f"{clock.time(each.minute)}: {each.warning(view.language)}" for each in met)
        travel = f"{view.language.number(leg.km, 1)} km" if leg.km else ""
        return Step("", time, place, work, travel, warnings=warnings)

    leaves, arrives = work_list.leaves, work_list.arrives
    leave = view.say("Leave" if work_list.jobs else "Empty move")
    yield leaves, Step("", clock.time(leaves), _place(view, work_list.from_yard), leave)
    for job, leg in zip(work_list.jobs, work_list.legs, strict=False):
        order = job.order
        step = after(leg, hours(job.start, job.end), _place(view, job.entry, job.exit), f"{order.id}: {order.service}")
        if others := view.opposed.get(order.id):
            step = step._replace(warnings=(*step.warnings, opposed_warning(others, view.language)))
        yield job.start, step._replace(links=tuple(view.links(job)), note=order.note or "", is_job=True)
    yield arrives, after(work_list.legs[-1], clock.time(arrives), _place(view, work_list.to_yard), view.say("Park"))
    for halt in work_list.halts:
        step = Step("", hours(halt.start, halt.end), _place(view, halt.origin, halt.destination), view.say("Break"))
        yield halt.start, step._replace(links=tuple(filter(None, [halt_remark(halt, view.language)])))


def _place(view: View, *ends: str) -> str:
    """A post is "km 12.5" and a distance "12.5 km". A place that is named by its post needs no other."""
    places = dict.fromkeys(ends)
    name = " \N{RIGHTWARDS ARROW} ".join(places)
    if not all(place in view.lines.posts for place in places) or all(place.startswith("km ") for place in places):
        return name
    posts = " \N{RIGHTWARDS ARROW} ".join(view.language.brief(view.lines.posts[place]) for place in places)
    return f"{name} ({f'km {posts}'.replace(' ', chr(0xA0))})"
