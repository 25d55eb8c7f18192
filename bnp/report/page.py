"""The report of one result, section by section."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from bnp.messages import phrase
from bnp.model.result import Result
from bnp.report import changes, headline
from bnp.report.convergence import convergence
from bnp.report.directions import opposed_notice
from bnp.report.gantt import gantt
from bnp.report.journey import journey
from bnp.report.lists import change_table, crossing_table, possession_table, unserved_table, work_list_table
from bnp.report.shell import Html, chart, format_page, tag
from bnp.report.time_distance import Diagram
from bnp.report.utilisation import utilisation
from bnp.report.view import View

T = TypeVar("T")

_SHIFTS_A_DIAGRAM = 7
_MOST_PERIODS = 8
_MOST_LINES = 12
_ROWS_A_CHART = 25
# By id, the title of a section and the note under it.
_SECTIONS = {
    "account": (phrase("The plan's value"), phrase("The priority served, less costs and delay, each with its weight.")),
    "utilisation": (
        phrase("Utilisation by type"),
        phrase("Shares of the time on shift; in brackets, the number of resources."),
    ),
    "diagram": (
        phrase("Time\N{EN DASH}distance diagram"),
        phrase(
            "Thick bars are work, thin lines are travel, dotted lines are waiting, and the horizontal rules are "
            "yards. A bar inside another is work at the same place and time. A cross marks the requested start of "
            "an order left out."
        ),
    ),
    "journey": (
        phrase("Follow one resource"),
        phrase(
            "Pick a resource to see its whole way, whatever lines it uses. The stops are in the order of its visits."
        ),
    ),
    "gantt": (phrase("Schedule by resource"), phrase("Where a row is empty, the resource waits or stays in its yard.")),
    "changed": (
        phrase("Changes"),
        phrase(
            "Against the earlier plan. An order that keeps its resource and shift is not listed, even at another time."
        ),
    ),
    "crossings": (
        phrase("Ways through work sites"),
        phrase(
            "Travel takes no account of other work. On these legs a resource goes through a site while it is being "
            "worked, which single track may not allow. A red ring marks each in the diagram."
        ),
    ),
    "possessions": (
        phrase("Possessions"),
        phrase(
            "Those in use come first. Full is the share of the time for work in which a job is under way. The margin "
            "is the time from the end of the last job until the track must be clear."
        ),
    ),
    "unserved": (
        phrase("Orders left out"),
        phrase(
            "The highest priority comes first. For an order that lost to other work, the command “bnp explain” "
            "tells what serving it would cost."
        ),
    ),
    "obstacles": (phrase("Orders that cannot be served"), phrase("No plan can serve these, whatever else it does.")),
    "convergence": (
        phrase("Convergence"),
        phrase(
            "The search raises the value of its best plan and lowers the bound, which no plan can exceed. Where "
            "they meet, the plan is proved optimal."
        ),
    ),
    "work_lists": (
        phrase("Work lists"),
        phrase(
            "A row's travel leads to its place; in brackets is the place's km post. A shift spent parked is not listed."
        ),
    ),
}


def format_report(result: Result, *, language: str = "en") -> str:
    """The report as one HTML page that needs no network."""
    view = View(result, language)
    has_plan = result.objective is not None
    sections: dict[str, Iterable[Html]] = {
        "diagram": _diagrams(view),
        "journey": _journey(view),
        "gantt": _gantt_charts(view),
        "changed": _changes(view),
        "crossings": [crossing_table(view)] if view.crossings else [],
        "possessions": [possession_table(view)] if has_plan and view.possessions else [],
        "unserved" if has_plan else "obstacles": _unserved(view),
        "convergence": _convergence(view),
        "work_lists": [work_list_table(view)] if view.work_lists else [],
    }
    filled = {name: parts for name, content in sections.items() if (parts := list(content))}
    return format_page(
        f"{result.instance.name} \N{EN DASH} {view.say('Maintenance plan')}",
        headline.heading(view),
        tag("nav", *(tag("a", view.say(_SECTIONS[name][0]), href=f"#{name}") for name in filled if len(filled) > 2)),
        headline.verdict(view),
        *([tag("p", opposed_notice(view.opposed, view.language), class_="warning")] if view.opposed else []),
        *([headline.cards(view), tag("div", *_overview(view), class_="columns")] if has_plan else []),
        *(_section(view, name, *parts) for name, parts in filled.items()),
        language=language,
    )


def _section(view: View, name: str, first: Html, *rest: Html) -> Html:
    title, note = map(view.say, _SECTIONS[name])
    opening = [tag("h2", title), _note(note)]
    if name in ("changed", "crossings", "possessions", "unserved", "obstacles", "work_lists"):
        return tag("section", *opening, first, *rest, id=name)
    return tag("section", tag("div", *opening, first, class_="whole"), *rest, id=name)


def _note(text: str) -> Html:
    return tag("p", text, class_="note")


def _even_parts(items: Sequence[T], most: int) -> list[Sequence[T]]:
    size = math.ceil(len(items) / math.ceil(len(items) / most))
    return [items[start : start + size] for start in range(0, len(items), size)]


def _diagrams(view: View) -> Iterator[Html]:
    """A diagram for each line and period in which something happens."""
    whole, lines = view.period(None), view.lines.all
    step = len(view.clock.lanes) or 1  # Where calendars take turns, a diagram has whole rounds of them.
    rounds = whole[::step]
    parts = _even_parts(rounds, max(math.ceil(_SHIFTS_A_DIAGRAM / step), math.ceil(len(rounds) / _MOST_PERIODS)))
    periods = [range(part[0], min(part[-1] + step, whole.stop)) for part in parts]
    busy = [line for line in lines if not Diagram(view, line, whole).is_empty]
    if busy[_MOST_LINES:]:
        busy.sort(key=lambda line: -len(view.work_on[line]))
    for line in busy[:_MOST_LINES]:
        for period in periods:
            diagram = Diagram(view, line, period)
            if not diagram.is_empty:
                names = [view.say("Line {name}", name=line.name)] if len(lines) > 1 else []
                if len(periods) > 1:
                    names.append(view.say("Shifts {first} to {last}", first=period[0], last=period[-1]))
                title = " \N{MIDDLE DOT} ".join(names)
                figure = chart(diagram.figure(), (view.say("Time\N{EN DASH}distance diagram") + f" {title}").strip())
                yield tag("div", tag("h3", title) if title else "", figure, class_="whole")
    if busy and (view.full_zones or view.clock.lanes or any(job.entry != job.exit for _, job in view.served.values())):
        yield _note(
            view.say(
                "A slanted bar is work along a stretch. Amber marks a zone that has no room for another job; along the "
                "top edge, that zone is the whole railway. Any lanes above a diagram are the calendars' shifts, by "
                "number."
            )
        )
    if busy and not lines[0].to_scale:
        yield _note(
            view.say(
                "This network is a table of distances, with no line to measure along. Places are listed with near ones "
                "together, so heights are not kilometres and slopes are not speeds."
            )
        )
    if len(busy) > 1:
        yield _note(view.say("A dashed rule is a junction, where travel passes to another line."))
    if busy[_MOST_LINES:]:
        yield _note(
            view.say(
                "These lines are not drawn, but their work is in the charts and lists below: {lines}.",
                lines=view.language.listing([line.name for line in busy[_MOST_LINES:]]),
            )
        )


def _journey(view: View) -> Iterator[Html]:
    if view.work_lists and (len(view.lines.all) > 1 or not view.lines.all[0].to_scale):
        yield chart(journey(view), view.say("Follow one resource"))


def _gantt_charts(view: View) -> Iterator[Html]:
    if view.work_lists:
        for resources in _even_parts(view.instance.resources, _ROWS_A_CHART):
            yield chart(gantt(view, resources, view.period(None)), view.say("Schedule by resource"))


def _changes(view: View) -> Iterator[Html]:
    if rows := changes.change_rows(view.result, view.language):
        if gained := changes.gain_sentence(view.result, view.language):
            yield tag("p", gained)
        yield change_table(view, rows)


def _unserved(view: View) -> Iterator[Html]:
    """Without a plan nothing is served, and only the orders that no plan could serve are worth listing."""
    names = [name for name, reason in view.reasons.items() if reason.is_proof or view.result.objective is not None]
    if names:
        yield unserved_table(view, names)


def _overview(view: View) -> Iterator[Html]:
    yield _section(view, "account", headline.account(view))
    if view.work_lists:
        yield _section(view, "utilisation", chart(utilisation(view), view.say("Utilisation by type")))


def _convergence(view: View) -> Iterator[Html]:
    statistics, number = view.result.statistics, view.language.number
    if len(statistics.history) > 1 and view.instance.orders and view.result.status != "infeasible":
        facts = {"method": statistics.method, "engine": statistics.engine}
        run = view.say(
            "Method: {method} on {engine}. Seconds: {seconds}. Nodes: {nodes}.",
            seconds=number(statistics.seconds, 2),
            nodes=number(statistics.nodes),
            **facts,
        )
        yield tag("div", chart(convergence(view), view.say("Convergence")), _note(run))
