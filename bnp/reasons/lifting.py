"""Which of the rules 16 to 18 stands in an order's way, found by lifting them one after another.

What stops an order without a rule stops it with the rule too. If nothing does, that rule is to blame.
"""

from collections.abc import Callable

from attrs import evolve

from bnp.compiled.possessions import Possessions
from bnp.model.instance import Instance
from bnp.model.records import Order, Resource
from bnp.model.work import own_shifts
from bnp.reasons.openings import Opening
from bnp.reasons.wording import Reason

Blame = Callable[[Instance, Order, list[Opening]], Reason]
"""For an order that has no opening in the instance, and these without the rule."""


def lifted(instance: Instance) -> tuple[Instance, Blame] | None:
    """The instance without the next of these rules that can stop an order on its own, if it has any."""
    if Possessions(instance).closed:
        return evolve(instance, quotas=()), lambda *_: Reason("quota")
    resources = tuple(_with_all_its_shifts(instance, resource) for resource in instance.resources)
    if resources != instance.resources:
        return evolve(instance, resources=resources), lambda *_: Reason("roster")
    if any(shift.breaks for shift in instance.shifts):
        shifts = tuple(evolve(shift, breaks=()) for shift in instance.shifts)
        return evolve(instance, shifts=shifts), lambda *_: Reason("breaks")
    if instance.possessions:
        return evolve(instance, possessions=(), quotas=()), _possessions
    return None


def _with_all_its_shifts(instance: Instance, resource: Resource) -> Resource:
    if not resource.worked and resource.most_shifts != 0:
        return resource
    # With a rest, if only of no minutes, the shifts that it gets back may overlap.
    free = evolve(resource, worked=(), most_shifts=None, rest=resource.rest or 0)
    return resource if own_shifts(instance.shifts, free) == own_shifts(instance.shifts, resource) else free


def _possessions(instance: Instance, order: Order, openings: list[Opening]) -> Reason:
    lengths = [max(0, last_end - first) for _, first, last_end in Possessions(instance).holding(order)]
    if not lengths:
        return Reason("no_possession")
    work = min(opening.minutes for opening in openings)
    if max(lengths) < work:
        return Reason("short_possessions", work_minutes=work, open_minutes=max(lengths))
    return Reason("possession_times")
