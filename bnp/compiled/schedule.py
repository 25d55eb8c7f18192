"""A plan in numbers, and its translation to and from ids."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnp.compiled.phases import Stay, break_starts
from bnp.compiled.possessions import NO_POSSESSION
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.tables import Ints
from bnp.model.instance import Instance
from bnp.model.plan import Route, Visit
from bnp.model.score import visit_ends


class Schedule(NamedTuple):
    """Visits are sorted by route, `resource * shifts + shift`, and then by time."""

    yard: NDArray[np.int64]  # By resource: where it is before each shift, and after the last.
    route: Ints
    time: Ints
    mode: Ints


def schedule_of(yard: NDArray[np.int64], visits: list[tuple[int, int, int]]) -> Schedule:
    """Each visit is a route, a time and a mode."""
    return Schedule(yard, *np.array(sorted(visits), dtype=np.int64).reshape(-1, 3).T.copy())


def parked(compiled: CompiledProblem) -> NDArray[np.int64]:
    return np.repeat(compiled.home[:, None], compiled.shifts + 1, axis=1)


def from_plan(compiled: CompiledProblem, routes: Iterable[Route]) -> Schedule:
    """The routes must be valid, each by itself."""
    yard, visits, routes = parked(compiled), [], sorted(routes, key=lambda route: route.shift)
    for route in routes:
        resource = compiled.resource_index[route.resource]
        yard[resource, route.shift :] = compiled.travel.place_of[route.to_yard]
        number = resource * compiled.shifts + route.shift - 1
        visits += [
            (number, visit.start, 2 * compiled.order_index[visit.order] + visit.reversed) for visit in route.visits
        ]
    by_order = schedule_of(yard, visits)
    duty, (order, is_reversed) = compiled.duty_at.ravel()[by_order.route], np.divmod(by_order.mode, 2)
    mode = compiled.mode_at(duty, order, is_reversed == 1)
    if compiled.has_variants:
        of_order = {int(compiled.modes.order[each]): each for route in routes for each in modes_on(compiled, route)}
        mode[:] = [of_order[each] for each in order.tolist()]
    return by_order._replace(mode=mode)


def modes_on(compiled: CompiledProblem, route: Route) -> list[int]:
    """Those of a valid route's visits."""
    modes, owner = compiled.modes, int(compiled.class_of[compiled.resource_index[route.resource]])
    duty, found = owner * compiled.shifts + route.shift - 1, []
    breaks = list(zip(route.breaks, compiled.classes[owner].breaks.get(route.shift - 1, ()), strict=False))
    for visit, end in zip(route.visits, visit_ends(compiled.instance, route), strict=True):
        order, rested = (
            compiled.order_index[visit.order],
            sum(each.duration for at, each in breaks if at <= visit.start),
        )
        possession = NO_POSSESSION if visit.possession is None else compiled.possessions.number[visit.possession]
        is_reversed = visit.reversed and compiled.travel.is_two_way[order]
        columns = modes.is_reversed, modes.rested, modes.minutes, modes.possession
        wanted = [is_reversed, rested, end - visit.start, possession]
        found.append(next(each for each in compiled.modes_of(duty, order) if [own[each] for own in columns] == wanted))
    return found


def to_plan(compiled: CompiledProblem, schedule: Schedule) -> list[Route]:
    instance, modes = compiled.instance, compiled.modes
    moves = np.flatnonzero(schedule.yard[:, 1:] != schedule.yard[:, :-1])
    visits: dict[int, list[tuple[Visit, Stay]]] = {route: [] for route in moves.tolist()}
    columns = modes.order, modes.is_reversed, modes.possession, modes.minutes, modes.rested, modes.paused
    rows = schedule.route.tolist(), schedule.time.tolist(), *(column[schedule.mode].tolist() for column in columns)
    for route, time, order, is_reversed, possession, *breaks in zip(*rows, strict=True):
        visit = visit_of(instance, order, time, is_reversed, possession)
        visits.setdefault(route, []).append((visit, Stay(time, *breaks)))
    yards = schedule.yard.tolist()
    return [
        route_of(
            compiled, resource, shift, yards[resource][shift : shift + 2], visits[resource * compiled.shifts + shift]
        )
        for resource, shift in (divmod(route, compiled.shifts) for route in visits)
    ]


def visit_of(instance: Instance, order: int, start: int, is_reversed: bool, possession: int) -> Visit:
    name = None if possession == NO_POSSESSION else instance.possessions[possession].id
    return Visit(instance.orders[order].id, start, is_reversed, possession=name)


def route_of(
    compiled: CompiledProblem, resource: int, shift: int, yards: Sequence[int], visits: Sequence[tuple[Visit, Stay]]
) -> Route:
    """From one of the `yards` to the other, with its breaks."""
    own, (origin, destination) = (
        compiled.classes[compiled.class_of[resource]],
        (compiled.travel.places[each] for each in yards),
    )
    breaks = (
        break_starts(own.breaks[shift], own.sets_out[shift], [stay for _, stay in visits])
        if shift in own.breaks
        else ()
    )
    served = tuple(visit for visit, _ in visits)
    return Route(compiled.instance.resources[resource].id, shift + 1, origin, destination, served, breaks)
