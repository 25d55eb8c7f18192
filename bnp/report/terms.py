"""The terms of a plan's objective."""

from bnp.model.result import Result


def terms(result: Result) -> dict[str, tuple[float, float]]:
    """The amount and signed weight of each term that the instance uses, by its key in `wording.TERMS`."""
    instance, score, weights = result.instance, result.score, result.instance.weights
    found = {"priority_served": (score.priority, weights.priority), "travel_cost": (score.cost, -weights.travel)}
    if any(kind.cost_per_shift for kind in instance.resource_types):
        found["shift_cost"] = score.shift_cost, -weights.travel
    if any(possession.cost for possession in instance.possessions):
        found["possession_cost"] = score.possession_cost, -weights.travel
    has_urgency = any(order.urgency != 1 for order in instance.orders)
    found["urgent_hours" if has_urgency else "delay_hours"] = score.late_hours, -weights.delay
    if any(order.planned for order in instance.orders):
        found["changes"] = score.changes, -weights.change
    if result.constraint_cost:
        found["constraint_cost"] = result.constraint_cost, -1
    return found
