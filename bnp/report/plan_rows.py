"""The rows of a plan's spreadsheets."""

from collections.abc import Iterator

from bnp.files.tables.work_list import Job, Leg, WorkList, moment, work_lists
from bnp.language import Language
from bnp.messages import phrase
from bnp.model.instance import Instance
from bnp.model.records import Order, Possession
from bnp.model.result import Result
from bnp.model.work import must_reach_yards
from bnp.reasons.scope import proof_scope
from bnp.reasons.unserved import unserved_reasons
from bnp.report.changes import gain
from bnp.report.crossings import crossings
from bnp.report.directions import opposed, opposed_warning
from bnp.report.possessions import possession_uses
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
    "possession": phrase("Possession"),
    "clear_by": phrase("Clear by"),
    "handback": phrase("Handback at"),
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
    """For each resource and shift: leaving the yard, each job and break, and parking. A row has the leg before it."""
    instance, say = result.instance, language.say
    lists = work_lists(result)
    server = {job.order.id: work.resource for work in lists for job in work.jobs}
    met, against = crossings(instance, lists), opposed(lists)

    def travel(leg: Leg, job: Job | None = None) -> Line:
        warnings = [each.warning(language) for each in met.get(leg, ())]
        if job and job.order.id in against:
            warnings.append(opposed_warning(against[job.order.id], language))
        return {"km": round(leg.km, 3), "warning": "; ".join(warnings) or None}

    def steps(work: WorkList) -> Iterator[tuple[int, Line]]:
        """Each after its start."""
        yield work.leaves, {"step": say("leave"), "location": work.from_yard}
        for job, leg in zip(work.jobs, work.legs, strict=False):
            line: Line = {
                "step": say("work"),
                "duration": job.minutes,
                "end": moment(instance, job.end),
                "together_with": ", ".join(f"{name} ({server[name]})" for name in job.together_with) or None,
                "after": ", ".join(f"{name} ({server[name]})" for name in job.after) or None,
            }
            line |= travel(leg, job) | _places(job.entry, job.exit) | _handback(instance, job.possession)
            yield job.start, _order_line(job.order) | line
        yield work.arrives, {"step": say("park"), "location": work.to_yard} | travel(work.legs[-1])
        for halt in work.halts:
            line = {"step": say("break"), "end": moment(instance, halt.end), "duration": halt.end - halt.start}
            yield halt.start, line | _places(halt.origin, halt.destination)

    for work in lists:
        whose = {"resource": work.resource, "type": work.type, "shift": work.shift}
        for start, step in sorted(steps(work), key=lambda each: each[0]):
            yield whose | step | {"start": moment(instance, start)}


def possession_lines(result: Result, language: Language) -> Iterator[Line]:
    instance = result.instance
    for use in possession_uses(instance, work_lists(result)):
        yield _handback(instance, use.possession) | {
            "place": use.place(instance, language),
            "start": moment(instance, use.possession.start),
            "jobs": ", ".join(job.order.id for job in use.jobs) or None,
            "fullness": use.fullness,
            "margin": use.margin,
            "cost": use.possession.cost,
            "remarks": use.remark(language) or None,
        }


def _places(first: str, last: str) -> Line:
    return {"location": first, "to": None if last == first else last}


def _handback(instance: Instance, possession: Possession | None) -> Line:
    if possession is None:
        return {}
    clear_by, end = moment(instance, possession.end - possession.handback), moment(instance, possession.end)
    return {"possession": possession.id, "clear_by": clear_by, "handback": end}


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
