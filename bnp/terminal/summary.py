"""The closing summary of a solve, for a planner to read. Long lists are cut short; the files hold them whole."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING

from bnp.files.tables.work_list import WorkList, work_lists
from bnp.mending.changes import Placing, changes
from bnp.messages import phrase
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.result import Result, loss
from bnp.model.work import must_reach_yards
from bnp.reasons.obstacles import Obstacles
from bnp.reasons.prospects import prospects
from bnp.reasons.scope import proof_scope
from bnp.reasons.unserved import unserved_reasons
from bnp.reasons.wording import ALONE, MINIMAL, NOT_MINIMAL, YARDS_ALONE
from bnp.report.changes import gain_sentence
from bnp.report.crossings import crossings
from bnp.report.directions import opposed, opposed_notice
from bnp.report.terms import terms
from bnp.report.wording import STATUSES
from bnp.terminal.voice import Section, Voice
from bnp.text import folded_columns, rounded_up, visible

if TYPE_CHECKING:
    from bnp.explaining.conflict import Conflict
    from bnp.mending.restart import Restart

_MOST_ROUTE_ROWS = 100
_MOST_LIST_ROWS = 40
_MEANINGS = {
    "optimal": phrase("No {plan} is better. Proved in {took} s."),
    "feasible": phrase("{stopped} after {took} s. No {plan} is more than {lead} better."),
    "infeasible": phrase("No {plan} serves every required order{yards}. Proved in {took} s."),
    "unknown": phrase("{stopped} after {took} s, before it found a plan. No {plan} is worth more than {bound}."),
}
_STOPPED = {
    "gap": phrase("The search reached the gap asked for"),
    "time limit": phrase("The search met its time limit"),
    "interrupted": phrase("The search was interrupted"),
    "memory limit": phrase("The search met its memory limit"),
    "precision": phrase("The search met the limits of floating-point arithmetic"),
}
# A bar parts the cells of a row. The number is that of the decimals.
_TERMS = {
    "shift_cost": (phrase("Shifts|at a cost of {amount}"), 2),
    "constraint_cost": (phrase("Constraints|at a cost of {amount}"), 2),
    "delay_hours": (phrase("Delay|{amount} hours in all"), 1),
    "urgent_hours": (phrase("Delay|{amount} hours in all, each times its urgency"), 1),
    "changes": (phrase("Changes|{amount} not served as planned"), 0),
}
_FROM = {"dropped": phrase("dropped from"), "moved": phrase("moved from"), "retimed": phrase("retimed from")}


def summarise(result: Result, restart: Restart | None, conflict: Conflict | None, say: Voice) -> list[Section]:
    """`conflict` is why there is no plan, if that is known."""
    if result.status == "infeasible":
        details = [_why_infeasible(result.instance, restart, conflict, say)]
    elif result.objective is None:
        details = []
    else:
        details = [_routes(result, say), _crossings(result, say), _opposed(result, say)]
        details.append(_unserved(result, restart, say))
        details += [_changes(result, restart, say)] if restart else []
    return [*(section for section in details if section.heading), _verdict(result, restart, say)]


def _verdict(result: Result, restart: Restart | None, say: Voice) -> Section:
    """It comes last, where a terminal leaves it in sight."""
    instance, kept = result.instance, _kept(restart, say)
    has_yards = must_reach_yards(instance.resources, instance.yards)
    meaning = say(
        _MEANINGS[result.status],
        plan=say("plan that keeps {shifts}", shifts=kept) if kept else say("plan"),
        took=say.number(result.statistics.seconds, 1),
        stopped=_STOPPED.get(result.stopped or "", phrase("The search stopped")),
        lead=say.figure(rounded_up((result.bound or 0.0) - (result.objective or 0.0), 2)),
        bound=say.figure(result.bound),
        yards=say(" and brings each resource to the yards it must reach") if has_yards else "",
    )
    if to_gain := prospects(result, say):
        meaning += f" {to_gain}"
    if (scope := proof_scope(result.statistics, say)) and (to_gain or result.statistics.constraints):
        meaning += " " + say("This speaks only of plans that {scope}.", scope=scope)
    lines = say.prose(meaning)
    if result.objective is not None:
        score, used = result.score, terms(result)
        counts = {"served": say.number(score.served), "orders": say.number(len(instance.orders))}
        most = math.fsum(order.priority for order in instance.orders)
        figures = [
            say(
                "Orders|{served} of {orders} served, priority {priority} of {most}",
                priority=say.short(score.priority),
                most=say.short(most),
                **counts,
            ),
            say("Travel|{km} km, at a cost of {cost}", km=say.number(score.km, 1), cost=say.figure(score.cost)),
            *([_possessions(result, say)] if instance.possessions else []),
            *(
                say(row, amount=say.number(used[name][0], places))
                for name, (row, places) in _TERMS.items()
                if name in used
            ),
            say("Objective|{amount}", amount=say.figure(result.objective)),
            say("Bound|{amount}, gap {gap}", amount=say.figure(result.bound), gap=say.gap(result.gap)),
            say(
                "Loss|{amount}, loss gap {gap}",
                amount=say.figure(loss(instance, result.objective)),
                gap=say.gap(result.loss_gap),
            ),
        ]
        lines += say.table([figure.split("|") for figure in figures])
    return Section(f"{visible(instance.name)}: {say(STATUSES[result.status])}", lines)


def _possessions(result: Result, say: Voice) -> str:
    named = {visit.possession for route in result.routes for visit in route.visits if visit.possession}
    return say(
        "Possessions|{used} of {total} used, at a cost of {cost}",
        used=say.number(len(named)),
        total=say.number(len(result.instance.possessions)),
        cost=say.figure(result.score.possession_cost),
    )


def _kept(restart: Restart | None, say: Voice) -> str:
    through = restart.past.through if restart else 0
    return say("shift 1" if through == 1 else "shifts 1 to {last}", last=through) if through else ""


def _routes(result: Result, say: Voice) -> Section:
    if not result.routes:
        return Section()
    if sum(len(route.visits) or 1 for route in result.routes) > _MOST_ROUTE_ROWS:
        return _routes_by_type(result, say)
    instance = result.instance
    rows = [
        [*say("shift|yards||km run|order|at||start|end").split("|"), say("possession") * bool(instance.possessions)]
    ]
    first_rows: dict[str, int] = {}
    for work in work_lists(result):
        first_rows.setdefault(work.resource, len(rows))
        route = [str(work.shift), work.from_yard, f"> {work.to_yard}", say.number(work.km, 1)]
        first, *others = _steps(instance, work, say)
        rows += [[*route, *first], *([""] * len(route) + job for job in others)]
    table = folded_columns(rows, say.width, right=(0, 3) if instance.origin else (0, 3, 7, 8), fold_at=4)
    for resource, row in first_rows.items():
        table[row].insert(0, f"  {visible(resource)}")
    return Section(say("Routes"), [line for lines in table for line in lines])


def _steps(instance: Instance, work: WorkList, say: Voice) -> list[list[str]]:
    """The jobs and the breaks, in order of time."""
    steps = [
        (job.start, job.end, job.order.id, job.entry, job.exit, job.possession.id if job.possession else "")
        for job in work.jobs
    ]
    steps += [(halt.start, halt.end, say("(break)"), halt.origin, halt.destination, "") for halt in work.halts]
    rows = [] if work.jobs else [[say("(move)"), "", "", "", "", ""]]
    for start, end, name, first, last, possession in sorted(steps):
        times = say.when(instance, start), say.when(instance, end, since=start)
        rows.append([name, first, f"> {last}" if last != first else "", *times, possession])
    return rows


def _routes_by_type(result: Result, say: Voice) -> Section:
    fleet, lists = Counter(resource.type for resource in result.instance.resources), work_lists(result)
    rows = []
    for kind, size in fleet.items():
        own = [work for work in lists if work.type == kind]
        at_work = f"{say.number(len({work.resource for work in own}))} {say('of {total}', total=say.number(size))}"
        orders, km = sum(len(work.jobs) for work in own), math.fsum(work.km for work in own)
        rows.append([kind, at_work, say.number(len(own)), say.number(orders), say.number(km, 1)])
    header = say("type|resources|routes|orders|km run").split("|")
    table = say.table([header, *rows[:_MOST_LIST_ROWS]], right=(1, 2, 3, 4))
    advice = say.prose(say("Write a .xlsx, .csv or .html file to see each route."))
    return Section(say("Routes, by type of resource"), [*table, *_more(len(rows), say), *advice])


def _crossings(result: Result, say: Voice) -> Section:
    if legs := len(crossings(result.instance, work_lists(result))):
        return Section(
            say("Through a site that is being worked: {legs}", legs=say.count(legs, "{count} leg", "{count} legs")),
            say.prose(say("The work lists and the report say where and when.")),
        )
    return Section()


def _opposed(result: Result, say: Voice) -> Section:
    if against := opposed(work_lists(result)):
        return Section(say("Partners in opposite directions"), say.prose(opposed_notice(against, say)))
    return Section()


def _unserved(result: Result, restart: Restart | None, say: Voice) -> Section:
    orders = sorted(map(result.instance.order_by_id.__getitem__, result.unserved), key=lambda order: -order.priority)
    if not orders:
        return Section()
    shown, kept = orders[:_MOST_LIST_ROWS], _kept(restart, say)
    reasons = unserved_reasons(result, [order.id for order in shown], language=say.code) | _closed(restart, say)
    lines = _by_reason({f"{order.id} ({say.short(order.priority)})": reasons[order.id] for order in shown}, say)
    lines += [line + say(", of no higher priority") for line in _more(len(orders), say)]
    given = say(", given {shifts}", shifts=kept) if kept else ""
    count = say.count(len(orders), "{count} order", "{count} orders")
    return Section(say("Not served{given}: {orders}, with priorities", given=given, orders=count), lines)


def _closed(restart: Restart | None, say: Voice) -> dict[str, str]:
    return {name: say(reason) for name, reason in restart.past.closed.items()} if restart else {}


def _changes(result: Result, restart: Restart, say: Voice) -> Section:
    def row(order: str, word: str, placing: Placing) -> list[str]:
        start = say.when(result.instance, placing.start)
        return [order, word, placing.resource, say("shift {number}", number=placing.shift), start]

    found, rows = changes(restart.earlier, result.routes), []
    title = (
        phrase("Changes from the plan: {counts}") if restart.is_replan else phrase("Changes from the start: {counts}")
    )
    if not found:
        return Section(say(title, counts=say("none")))
    # In a replan, a new time on the same resource and in the same shift is not a change that costs.
    kinds = {change: "retimed" if restart.is_replan and change.is_in_time_alone else change.kind for change in found}
    for change in sorted(found, key=lambda change: kinds[change] == "retimed")[:_MOST_LIST_ROWS]:
        if change.before:
            rows.append(row(change.order, say(_FROM[kinds[change]]), change.before))
        if change.after:
            order, word = ("", say("to")) if change.before else (change.order, say("added to"))
            rows.append(row(order, word, change.after))
    counts = Counter(kinds.values())
    tally = [
        say.count(counts["dropped"], "{count} dropped", "{count} dropped"),
        say.count(counts["moved"], "{count} moved", "{count} moved"),
        say.count(counts["added"], "{count} added", "{count} added"),
        say.count(counts["retimed"], "{count} retimed", "{count} retimed"),
    ]
    heading = say(title, counts=", ".join(tally if counts["retimed"] else tally[:-1]))
    gained = say.prose(gain_sentence(result, say))
    return Section(heading, [*say.table(rows, right=(1,)), *_more(len(found), say), *gained])


def _why_infeasible(instance: Instance, restart: Restart | None, conflict: Conflict | None, say: Voice) -> Section:
    if restart and restart.missed:
        closed = _closed(restart, say)
        reasons = {name: closed[name] for name in restart.missed[:_MOST_LIST_ROWS]}
        return Section(
            say("Required, but no longer possible"), [*_by_reason(reasons, say), *_more(len(restart.missed), say)]
        )
    obstacles = Obstacles(restart.rest if restart else instance)
    if stranded := obstacles.stranded():
        return Section(say("These resources cannot reach the yards that they must"), say.items(stranded))
    if conflict is None:
        return Section(
            say("Which required orders conflict is not known"), say.prose(say("`bnp explain` looks for them."))
        )
    if not conflict.orders:
        return Section(say("No order is to blame"), say.prose(say(YARDS_ALONE)))
    first, *others = conflict.orders
    rows = [say("order|service|at|requested|latest|minutes").split("|")]
    for order in map(instance.order_by_id.__getitem__, conflict.orders[:_MOST_LIST_ROWS]):
        window = say.when(instance, order.requested), say.when(instance, order.latest)
        rows.append([order.id, order.service, order.location, *window, say.number(order.duration)])
    if others:
        why = say(MINIMAL if conflict.minimal else NOT_MINIMAL)
    else:
        why = reason.sentence(say) if (reason := obstacles.of(first)) else say(ALONE)
    lines = [*say.table(rows, right=(5,)), *_more(len(conflict.orders), say), *say.prose(why)]
    return Section(say("These required orders conflict" if others else "This required order cannot be served"), lines)


def _by_reason(reasons: Mapping[str, str], say: Voice) -> list[str]:
    """Orders with the same reason together, each group above its reason."""
    groups = grouped((reason, order) for order, reason in reasons.items())
    return [line for reason, orders in groups.items() for line in (*say.items(orders), *say.prose(reason, indent=6))]


def _more(rows: int, say: Voice) -> list[str]:
    more = rows - _MOST_LIST_ROWS
    return say.prose(say("and {count} more", count=say.number(more))) if more > 0 else []
