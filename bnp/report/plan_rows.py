"""The rows of a plan's spreadsheets."""

from collections.abc import Iterator

from bnp.files.tables.work_list import Leg, moment, work_lists
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.records import Order
from bnp.model.result import Result
from bnp.model.work import must_reach_yards
from bnp.reasons.scope import proof_scope
from bnp.reasons.unserved import unserved_reasons
from bnp.report.changes import gain
from bnp.report.crossings import crossings
from bnp.report.terms import terms
from bnp.report.wording import TERMS

Line = dict[str, object]

TITLES = {
    "resource": phrase("Resource"),
    "type": phrase("Type"),
    "shift": phrase("Shift"),
    "step": phrase("Step"),
    "order": phrase("Order", context="sheet"),
    "service": phrase("Service"),
    "location": phrase("Location"),
    "to": phrase("To", context="place"),
    "start": phrase("Start"),
    "end": phrase("End"),
    "duration": phrase("Minutes"),
    "km": phrase("Travel (km)"),
    "priority": phrase("Priority"),
    "together_with": phrase("Starts with"),
    "after": phrase("After"),
    "requested": phrase("Requested"),
    "latest": phrase("Latest start"),
    "reason": phrase("Reason"),
    "note": phrase("Note"),
    "warning": phrase("Warning"),
    "status": phrase("Status"),
    "actual_end": phrase("Actual end"),
}
_STATUSES = {
    "optimal": phrase("optimal: no better plan exists"),
    "feasible": phrase("feasible: not proved to be the best"),
    "infeasible": phrase("infeasible: no plan serves every required order"),
    "unknown": phrase("no plan had been found when the run stopped"),
}
_TERMS = TERMS | {"delay_hours": phrase("Delay (hours)")}
_YARDS = phrase(" and brings each resource to the yards it must reach")
_AMONG = phrase(" (among plans that {scope})")


def work_lines(result: Result, language: Language) -> Iterator[Line]:
    """For each resource and shift: leaving the yard, each job, and parking. A row has the leg that leads to it."""
    instance, say = result.instance, language.say
    lists = work_lists(result)
    server = {job.order.id: work.resource for work in lists for job in work.jobs}
    met = crossings(instance, lists)

    def travel(leg: Leg) -> Line:
        warnings = "; ".join(each.warning(language) for each in met.get(leg, ()))
        return {"km": round(leg.km, 3), "warning": warnings or None}

    for work in lists:
        whose = {"resource": work.resource, "type": work.type, "shift": work.shift}
        leaves, arrives = moment(instance, work.leaves), moment(instance, work.arrives)
        yield whose | {"step": say("leave"), "location": work.from_yard, "start": leaves}
        for job, leg in zip(work.jobs, work.legs, strict=False):
            yield (
                whose
                | _order_line(job.order)
                | travel(leg)
                | {
                    "step": say("work"),
                    "location": job.entry,
                    "to": None if job.exit == job.entry else job.exit,
                    "duration": job.minutes,
                    "start": moment(instance, job.start),
                    "end": moment(instance, job.end),
                    "together_with": ", ".join(f"{name} ({server[name]})" for name in job.together_with) or None,
                    "after": ", ".join(f"{name} ({server[name]})" for name in job.after) or None,
                }
            )
        yield whose | {"step": say("park"), "location": work.to_yard, "start": arrives} | travel(work.legs[-1])


def unserved_lines(result: Result, language: Language) -> Iterator[Line]:
    instance = result.instance
    for name, reason in unserved_reasons(result, language=language.code).items():
        order = instance.order_by_id[name]
        window = {"requested": moment(instance, order.requested), "latest": moment(instance, order.latest)}
        yield _order_line(order) | window | {"step": language.say("unserved"), "reason": reason}


def no_plan_line(result: Result, language: Language) -> Line:
    return {"step": language.say("no plan"), "reason": _status(result, language)}


def summary(result: Result, language: Language) -> list[tuple[str, object]]:
    figures: dict[str, object] = {phrase("Status"): _status(result, language)}
    figures[phrase("Orders", context="sheet")] = len(result.instance.orders)
    if result.objective is not None:
        score = result.score
        figures |= {
            phrase("Served"): score.served,
            phrase("Unserved"): len(result.unserved),
            phrase("Priority served"): score.priority,
            phrase("Travel (km)"): score.km,
            **{_TERMS[name]: amount for name, (amount, _) in terms(result).items() if name != "priority_served"},
            phrase("Value of this plan"): float(result.objective),
        }
    if (gained := gain(result)) is not None:
        figures[phrase("Gained by the changes")] = gained
    if result.bound is not None:
        figures[phrase("No plan is worth more than")] = float(result.bound)
    if result.instance.origin is None:
        figures[phrase("Times")] = language.say("minutes from minute 0")
    return [(language.say(label), value) for label, value in figures.items()]


def _status(result: Result, language: Language) -> str:
    scope = proof_scope(result.statistics, language)
    has_yards = result.status == "infeasible" and must_reach_yards(result.instance.resources, result.instance.yards)
    status = language.say(_STATUSES[result.status]) + (language.say(_YARDS) if has_yards else "")
    return status + (language.say(_AMONG, scope=scope) if scope else "")


def _order_line(order: Order) -> Line:
    where = {"order": order.id, "service": order.service, "location": order.location, "to": order.to}
    return {**where, "duration": order.duration, "priority": order.priority, "note": order.note}
