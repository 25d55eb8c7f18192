"""The report's two long tables: the orders left out, and the work lists."""

import itertools
from collections.abc import Iterator

from bnp.files.tables.work_list import WorkList
from bnp.report.shell import Html, join, row, table, tag
from bnp.report.view import View

_SEARCH_FROM = 12  # Rows.


def unserved_table(view: View, names: list[str]) -> Html:
    """The highest priority first."""
    orders = sorted(
        map(view.instance.order_by_id.__getitem__, names), key=lambda order: (not order.required, -order.priority)
    )
    rows = [
        [
            _tight(order.id),
            order.service,
            order.location,
            view.say("required") if order.required else view.language.brief(order.priority),
            _tight(view.clock.span(order.requested, order.latest)),
            view.reasons[order.id].sentence(view.language),
        ]
        for order in orders
    ]
    header = [view.say(name) for name in ("order", "service", "place", "priority", "window", "why")]
    return _searchable(view, table(header, rows, numeric=[3]), len(rows))


def work_list_table(view: View) -> Html:
    columns = ("shift", "start", "end", "order", "service", "place", "km", "delay", "notes")
    groups = []
    for resource, own in itertools.groupby(view.work_lists, key=lambda work_list: work_list.resource):
        lists = list(own)
        jobs, km = sum(len(each.jobs) for each in lists), view.language.number(sum(each.km for each in lists), 1)
        title = tag(
            "th",
            tag("span", class_="swatch", style=f"background:{view.colour[lists[0].type]}"),
            resource,
            tag(
                "span",
                f"{lists[0].type} \N{MIDDLE DOT} {view.count(jobs, 'orders')} \N{MIDDLE DOT} {km} km",
                class_="note",
            ),
            colspan=len(columns),
        )
        rows = (each for work_list in lists for each in _rows(view, work_list))
        groups.append(tag("tbody", tag("tr", title, class_="heading"), *rows))
    unit = "" if view.instance.origin else " (min)"
    header = row([view.say(name) + (unit if name in ("start", "end") else "") for name in columns], (6, 7), "th")
    return _searchable(view, tag("table", tag("thead", header), *groups), len(view.served))


def _rows(view: View, work_list: WorkList) -> Iterator[Html]:
    clock, language, shift = view.clock, view.language, str(work_list.shift)
    leaves = view.say("leaves", yard=work_list.from_yard, time=clock.time(work_list.leaves))
    arrives = view.say("arrives", yard=work_list.to_yard, time=clock.time(work_list.arrives))
    if not work_list.jobs:
        move = f"{work_list.from_yard} \N{RIGHTWARDS ARROW} {work_list.to_yard}"
        times = [_tight(clock.stamp(work_list.leaves)), clock.time(work_list.arrives)]
        cells = [shift, *times, _tight(view.say("empty_move")), "", move, language.number(work_list.km, 1), "", ""]
        yield row(cells, (6, 7), class_="quiet")
    for job in work_list.jobs:
        first, last = job is work_list.jobs[0], job is work_list.jobs[-1]
        notes = [*[leaves] * first, *view.links(job), *[arrives] * last]
        km = language.number(job.km + last * work_list.last_leg_km, 1)
        what = [_tight(job.order.id), job.order.service, job.order.location]
        times = [_tight(clock.stamp(job.start)), clock.time(job.end)]
        yield row(
            [
                shift,
                *times,
                *what,
                km,
                language.duration(job.delay) if job.delay else "",
                " \N{MIDDLE DOT} ".join(notes),
            ],
            (6, 7),
        )


def _tight(text: str) -> Html:
    return tag("span", text, class_="tight")


def _searchable(view: View, content: Html, rows: int) -> Html:
    box = tag("input", type="search", placeholder=view.say("search"), aria_label=view.say("search"))
    return join([box if rows >= _SEARCH_FROM else "", tag("div", content, class_="scroll")])
