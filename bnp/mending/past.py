"""The shifts already worked, and the later ones as an instance of their own, which any method can solve."""

from collections.abc import Container, Iterable

from attrs import Factory, evolve, frozen

from bnp.checker import check
from bnp.compiled.spans import FOREVER
from bnp.errors import InputError
from bnp.messages import Phrase, phrase
from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route
from bnp.remainder.builder import Remainder, links_among
from bnp.remainder.cropping import in_shifts, renumbered
from bnp.remainder.settled import having_worked, stays_put, stints_of
from bnp.remainder.stand_ins import add_stand_ins
from bnp.text import visible

_MOST_VIOLATIONS_SHOWN = 10


@frozen
class Past:
    """The `routes` of shifts 1 to `through`. The plans of `rest` are exactly the ways to go on from them."""

    rest: Instance
    through: int = 0
    routes: tuple[Route, ...] = ()
    closed: dict[str, Phrase] = Factory(dict)  # Why an order can no longer be served.
    shifts_cut: int = 0  # `rest` lacks so many of the first shifts, and numbers the others from 1 again.
    stand_in_routes: tuple[Route, ...] = ()  # In `rest`, for the settled orders that stay in it.


def name_shifts(through: int) -> str:
    return "shift 1" if through == 1 else f"shifts 1 to {through}"


def past_of(instance: Instance, routes: Iterable[Route], through: int) -> Past:
    """Take the routes up to a shift as worked. They must obey every rule that later work cannot make good."""
    worked = tuple(route for route in routes if route.shift <= through)
    _require_valid(instance, worked, through, {visit.order for route in worked for visit in route.visits})
    parked = {route.resource: route.to_yard for route in sorted(worked, key=lambda route: route.shift)}
    resources = [
        having_worked(
            evolve(each, yard=parked.get(each.id, each.yard), off=(*{*each.off, *range(1, through + 1)},)),
            (route.shift for route in worked if route.resource == each.id and not stays_put(route)),
        )
        for each in instance.resources
    ]
    if through < len(instance.shifts):
        now = instance.shifts[through].start
        why = phrase("Its window closes before shift {shift}.", shift=through + 1)
    else:
        now, why = FOREVER, phrase("It was not served, and no shift is left.")
    rest = Remainder(instance, stints_of(instance, worked), instance.orders, resources, now, too_late=why)
    _require_valid(instance, worked, through, rest.settled.keys() | rest.closed.keys())
    rest.require_what_is_needed()
    stand_ins = add_stand_ins(rest, worked)
    cut = min(through, len(instance.shifts) - 1, *(route.shift - 1 for route in stand_ins))
    fields = in_shifts(instance, rest.fields(), range(cut, len(instance.shifts)))
    return Past(evolve(instance, **fields), through, worked, rest.closed, cut, renumbered(stand_ins, -cut))


def _require_valid(instance: Instance, worked: tuple[Route, ...], through: int, settled: Container[str]) -> None:
    """Only the links among `settled` orders count, and nothing that is asked of the later shifts."""
    later = range(through + 1, len(instance.shifts) + 1)
    so_far = evolve(
        instance,
        resources=tuple(evolve(each, end_yard=None, off=(*{*each.off, *later},)) for each in instance.resources),
        orders=tuple(evolve(order, required=False) if order.required else order for order in instance.orders),
        **links_among(instance, settled),
    )
    broken = [str(violation) for violation in check(so_far, Plan(worked))]
    if not broken:
        return
    if len(broken) > _MOST_VIOLATIONS_SHOWN:
        broken[_MOST_VIOLATIONS_SHOWN:] = [f"and {len(broken) - _MOST_VIOLATIONS_SHOWN} more"]
    advice = "Keep fewer shifts, or make the two agree on what was done; finished orders must stay in the instance."
    lines = "".join(f"  {visible(line)}\n" for line in broken)
    raise InputError(f"the work of {name_shifts(through)} contradicts the instance:\n{lines}{advice}")
