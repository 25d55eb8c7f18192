"""The report's long tables: changes, orders left out, ways through work sites, possessions, and the work lists."""

import itertools

from bnp.report import changes, possessions
from bnp.report.crew_sheet import COLUMNS, Step, crew_sheets, imprint
from bnp.report.shell import Html, join, row, table, tag
from bnp.report.view import View, place_of, site_of

_SEARCH_FROM = 12  # Rows.
_NUMERIC = (4,)


def unserved_table(view: View, names: list[str]) -> Html:
    """The highest priority first."""
    orders = sorted(
        map(view.instance.order_by_id.__getitem__, names), key=lambda order: (not order.required, -order.priority)
    )
    rows = [
        [
            _tight(order.id),
            _tight(order.service),
            _tight(site_of(order)),
            view.say("required") if order.required else view.language.brief(order.priority),
            _tight(view.clock.span(order.requested, order.latest)),
            view.reasons[order.id].sentence(view.language),
        ]
        for order in orders
    ]
    say = view.say
    header = [say("Order"), say("Service"), say("Place"), say("Priority"), say("Start window"), say("Why")]
    return _searchable(view, table(header, rows, numeric=[3]), len(rows))


def change_table(view: View, rows: list[list[str]]) -> Html:
    header = [view.language.say(title) for title in changes.TITLES]
    return _searchable(view, table(header, [list(map(_tight, cells)) for cells in rows]), len(rows))


def crossing_table(view: View) -> Html:
    """In order of time."""
    rows = [
        [
            _tight(view.clock.stamp(each.minute)),
            each.leg.work_list.resource,
            _tight(f"{each.leg.origin} \N{RIGHTWARDS ARROW} {each.leg.destination}"),
            f"{each.job.order.id} ({each.resource})",
            _tight(place_of(each.job)),
            _tight(view.clock.span(each.job.start, each.job.end)),
        ]
        for each in sorted(itertools.chain.from_iterable(view.crossings.values()), key=lambda each: each.minute)
    ]
    say = view.say
    header = [say("When"), say("Resource"), say("Travel"), say("Through"), say("Place"), say("Work")]
    return _searchable(view, table(header, rows), len(rows))


def possession_table(view: View) -> Html:
    language, rows = view.language, []
    for use in view.possessions:
        possession = use.possession
        rows.append(
            [
                _tight(possession.id),
                _tight(use.place(view.instance, language)),
                _tight(view.clock.span(possession.start, possession.end)),
                ", ".join(job.order.id for job in use.jobs),
                f"{language.number(100 * use.fullness)}%" if use.jobs else "",
                "" if use.margin is None else language.number(use.margin),
                language.number(possession.cost, 2),
                use.remark(language),
            ]
        )
    keys = "possession", "place", "when", "jobs", "fullness", "margin", "cost", "remarks"
    header = [view.say(possessions.TITLES[key]) for key in keys]
    return _searchable(view, table(header, rows, numeric=[4, 5, 6]), len(rows))


def work_list_table(view: View) -> Html:
    """A table for each resource. On paper its head stands on each of its pages."""
    stamp, tables = imprint(view), []
    label = f"--travel:'{view.say(COLUMNS[4])}: '"  # A phone shows no column titles.
    for sheet in crew_sheets(view):
        swatch = tag("span", class_="swatch", style=f"background:{view.colour[sheet.type]}")
        notes = tag("span", sheet.facts, class_="note"), tag("span", stamp, class_="note imprint")
        title = tag("tr", tag("th", swatch, sheet.resource, *notes, colspan=len(COLUMNS)), class_="heading")
        head = tag("thead", title, row([view.say(name) for name in COLUMNS], _NUMERIC, "th"))
        tables.append(tag("table", head, tag("tbody", *map(_step_row, sheet.steps)), class_="crew", style=label))
    return _searchable(view, join(tables), len(view.served))


def _step_row(step: Step) -> Html:
    remarks = [
        *(tag("div", link) for link in step.links),
        tag("div", step.note, class_="remark") if step.note else "",
        *(tag("div", warning, class_="warning") for warning in step.warnings),
    ]
    kind = "job" if step.is_job else "quiet first" if step.begins_shift else "quiet"
    return row([step.day, step.time, step.place, step.work, step.travel, join(remarks)], _NUMERIC, class_=kind)


def _tight(text: str) -> str:
    """Short text is kept on one line."""
    return tag("span", text, class_="tight") if 0 < len(text) <= 40 else text


def _searchable(view: View, content: Html, rows: int) -> Html:
    box = tag("input", type="search", placeholder=view.say("Search this list"), aria_label=view.say("Search this list"))
    return join([box if rows >= _SEARCH_FROM else "", tag("div", content, class_="scroll")])
