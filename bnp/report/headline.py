"""The top of the report: what is proved, the main figures, and how the value adds up."""

import math

from bnp.messages import phrase
from bnp.model.result import loss
from bnp.model.work import must_reach_yards
from bnp.reasons.prospects import prospects
from bnp.reasons.scope import proof_scope
from bnp.report.shell import Html, join, row, tag
from bnp.report.terms import terms
from bnp.report.view import View
from bnp.report.wording import TERMS
from bnp.text import percent_rounded_up, rounded_up

_VERDICTS = {
    "optimal": (
        phrase("This plan is optimal."),
        phrase("It is proved that no plan that keeps the rules has a higher value."),
    ),
    "feasible": (
        phrase("This plan is not proved optimal."),
        phrase("It keeps every rule, but nothing is known of how much better a plan could be."),
    ),
    "infeasible": (
        phrase("There is no plan."),
        phrase(
            "It is proved that the required orders cannot all be served. The command “bnp explain” names those "
            "that conflict."
        ),
    ),
    "unknown": (phrase("No plan was found."), phrase("One may still exist: a longer search would tell.")),
}
_STOPPED = {
    "gap": phrase("The search stopped at the gap asked for."),
    "time limit": phrase("The search stopped at its time limit."),
    "interrupted": phrase("The search was interrupted."),
    "memory limit": phrase("The search stopped at its memory limit."),
    "precision": phrase("The search stopped at the limit of numerical precision."),
    "running": phrase("The search was still running."),
}


def heading(view: View) -> Html:
    instance = view.instance
    first, last = view.clock.limits(view.period(None))
    year = f" ({instance.origin.year})" if instance.origin and 0 <= first < 1440 else ""
    counts = [
        view.count(len(instance.orders), "{count} order", "{count} orders"),
        view.count(len(instance.resources), "{count} resource", "{count} resources"),
        view.count(len(instance.shifts), "{count} shift", "{count} shifts"),
        view.count(len(instance.yards), "{count} yard", "{count} yards"),
    ]
    facts = " \N{MIDDLE DOT} ".join([view.clock.span(first, last) + year, *counts])
    return tag(
        "header",
        tag("p", view.say("Maintenance plan"), class_="kicker"),
        tag("h1", instance.name),
        tag("p", facts, class_="note"),
    )


def verdict(view: View) -> Html:
    result, number = view.result, view.language.number
    lead, detail = map(view.say, _VERDICTS[result.status])
    if result.status == "infeasible" and must_reach_yards(view.instance.resources, view.instance.yards):
        detail = view.say(
            "It is proved that no plan serves the required orders and brings each resource to the yards it must reach."
        )
    scope = proof_scope(result.statistics, view.language)
    within_scope = view.say("This speaks only of plans that {scope}.", scope=scope) if scope else ""
    notes = []
    if result.status == "feasible" and result.objective is not None and result.bound is not None:
        room = number(rounded_up(result.bound - result.objective, 2), 2)
        detail = view.say(
            "It keeps every rule, and it is proved that no plan is worth more than {bound}. A better plan may "
            "exist, but would gain at most {room}.",
            bound=number(result.bound, 2),
            room=room,
        )
        if result.gap is not None and math.isfinite(result.gap):
            lead = view.say(
                "This plan is within {gap}% of the best possible.", gap=number(percent_rounded_up(result.gap, 2), 2)
            )
        lead += " " + view.say(
            "Up to {gap}% of its loss may be avoidable.", gap=number(percent_rounded_up(result.loss_gap or 0.0, 2), 2)
        )
        lost = view.say(
            "The plan's loss is {loss}: the priority left out and the costs, each with its weight.",
            loss=number(loss(view.instance, result.objective), 2),
        )
        notes.append(tag("p", " ".join(filter(None, [lost, prospects(result, view.language), within_scope]))))
    if scope:
        detail += " " + within_scope
    if result.status in ("feasible", "unknown") and result.stopped in _STOPPED:
        detail += " " + view.say(_STOPPED[result.stopped])
    return join([tag("p", tag("b", lead), " ", detail, class_=f"verdict {result.status}"), *notes])


def cards(view: View) -> Html:
    score, say, orders = view.result.score, view.language, view.instance.orders
    priority = math.fsum(order.priority for order in orders)
    working = len({work_list.resource for work_list, _ in view.served.values()})
    delay_hours = sum(job.delay for _, job in view.served.values()) / 60
    delay = say.number(delay_hours / max(score.served, 1), 1)
    has_due = any(order.due is not None for order in orders)

    def card(title: str, figure: str, note: str) -> Html:
        return tag("div", title, tag("b", figure), note, class_="card")

    def share(title: str, part: float, whole: float) -> Html:
        return card(title, say.brief(part), say("of {total}", total=say.brief(whole)))

    return tag(
        "div",
        share(say("Orders served"), score.served, len(orders)),
        share(say("Priority served"), score.priority, priority),
        share(say("Resources at work"), working, len(view.instance.resources)),
        card(say("Travel"), f"{say.number(score.km)} km", say("at a cost of {cost}", cost=say.number(score.cost, 2))),
        card(
            say("Mean delay"), f"{delay} h", say("after the start was due" if has_due else "after the requested start")
        ),
        class_="cards",
    )


def account(view: View) -> Html:
    """The objective, term by term."""
    language, numeric = view.language, (1, 2, 3)
    rows = [
        row(
            [
                view.say(TERMS[name]),
                language.number(amount, 2),
                f"{weight:z,.12g}".translate(language.marks),
                language.number(amount * weight, 2),
            ],
            numeric,
        )
        for name, (amount, weight) in terms(view.result).items()
    ]
    totals = [
        (phrase("Value of this plan"), view.result.score.objective - view.result.constraint_cost, "total"),
        (phrase("No plan is worth more than"), view.result.bound, "quiet"),
    ]
    rows += [
        row([view.say(name), "", "", language.number(value, 2)], numeric, class_=style)
        for name, value, style in totals
        if value is not None
    ]
    header = row(["", view.say("Amount"), view.say("Weight"), view.say("Value")], numeric, "th")
    return tag("table", tag("thead", header), tag("tbody", *rows))
