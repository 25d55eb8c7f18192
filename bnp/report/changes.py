"""How a plan differs from what its instance has as `planned`."""

from bnp.language import Language
from bnp.messages import phrase
from bnp.model.records import Assignment
from bnp.model.result import Result

TITLES = (phrase("Order", context="sheet"), phrase("Change"), phrase("Was"), phrase("Now"))


def change_rows(result: Result, language: Language) -> list[list[str]]:
    """Under `TITLES`: orders dropped, then moved, then added. Empty without both plans."""
    before = {order.id: order.planned for order in result.instance.orders if order.planned}
    lapsed = result.statistics.lapsed
    if result.objective is None or not (before or lapsed or result.statistics.start_objective is not None):
        return []
    after = {visit.order: Assignment(route.resource, route.shift) for route in result.routes for visit in route.visits}
    kinds = {
        phrase("dropped"): [name for name in before if name not in after],
        phrase("moved"): [name for name in before if name in after and after[name] != before[name]],
        phrase("added"): [name for name in after if name not in before],
    }

    def place(where: Assignment | None) -> str:
        return language.say("{resource}, shift {shift}", resource=where.resource, shift=where.shift) if where else ""

    rows = [[name, language.say("dropped"), "", ""] for name in lapsed]
    for kind, names in kinds.items():
        rows += ([name, language.say(kind), place(before.get(name)), place(after.get(name))] for name in names)
    return rows


def gain(result: Result) -> float | None:
    """Of a replan, over what still held of the earlier plan; None if that was no plan."""
    start = result.statistics.start_objective
    return None if start is None or result.objective is None else max(0.0, result.objective - start)


def gain_sentence(result: Result, language: Language) -> str:
    gained = gain(result)
    if gained is None:
        return ""
    return language.say(
        "After their own cost, the changes gain {gain} over keeping what still holds of the earlier plan.",
        gain=language.number(gained, 2),
    )
