"""Routes without times and turns in zones, which is all that is taken from an engine, and their exact start times.

An engine's own times hold only within its tolerances, which a big-M multiplies, so they are never used.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bnp.compiled.phases import Stay
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Duty, Mode
from bnp.compiled.schedule import modes_on, route_of, visit_of
from bnp.compiled.spans import within
from bnp.compiled.timing import earliest_starts
from bnp.model.plan import Route

ORIGIN = -1
"""In a lag, this stands for minute 0."""


class Lag(NamedTuple):
    """One order starts at least so many minutes after another starts."""

    before: int
    after: int
    minutes: int


class Walk(NamedTuple):
    resource: int
    duty: Duty
    from_yard: int
    modes: list[Mode]
    to_yard: int


def timed_routes(problem: CompiledProblem, walks: list[Walk], in_zones: Iterable[Lag] = ()) -> list[Route] | None:
    """The walks with the earliest starts that fit, which are also the cheapest; None if none fit."""
    allowed, lags = {ORIGIN: [(0, 0)]}, defaultdict(list)
    for before, after, least in in_zones:
        lags[before].append((after, least))
    minutes = {mode.order: mode.minutes for walk in walks for mode in walk.modes}
    for link in (link for link in problem.links if link.source in minutes and link.target in minutes):
        exact = link.between_starts(minutes[link.source], minutes[link.target])
        lags[link.source].append((link.target, exact.least))
        lags[link.target].append((link.source, -exact.most))
    for _, duty, from_yard, modes, to_yard in walks:
        tails, heads = [from_yard, *(mode.exit for mode in modes)], [*(mode.entry for mode in modes), to_yard]
        rested = [0, *(each for mode in modes for each in (mode.rested, mode.rested + mode.paused)), duty.break_minutes]
        legs = (problem.leg_minutes(duty, tails, heads) + np.diff(rested)[::2]).tolist()
        for mode in modes:
            allowed[mode.order] = within(mode.starts, duty.start + legs[0], duty.end - legs[-1] - mode.minutes)
        for (mode, following), leg in zip(itertools.pairwise(modes), legs[1:], strict=False):
            lags[mode.order].append((following.order, mode.minutes + leg))
    starts, instance = earliest_starts(allowed, lags), problem.instance
    if starts is None:
        return None
    routes = []
    for resource, duty, from_yard, modes, to_yard in (
        walk for walk in walks if walk.modes or walk.from_yard != walk.to_yard
    ):
        visits = [
            (
                visit_of(instance, mode.order, starts[mode.order], mode.is_reversed, mode.possession),
                Stay(starts[mode.order], mode.minutes, mode.rested, mode.paused),
            )
            for mode in modes
        ]
        routes.append(route_of(problem, resource, duty.shift, (from_yard, to_yard), visits))
    return routes


def walks_of(problem: CompiledProblem, routes: tuple[Route, ...]) -> list[Walk]:
    """A plan as one walk for every resource and duty, those spent parked included."""
    worked = {(route.resource, route.shift - 1): route for route in routes}
    walks = []
    for resource_class in problem.classes:
        for resource, yard in zip(resource_class.members, resource_class.homes, strict=True):
            for duty in problem.duties_by_class[resource_class]:
                route = worked.get((problem.instance.resources[resource].id, duty.shift))
                modes = _rows_of(problem, duty, modes_on(problem, route) if route else [])
                to_yard = problem.travel.place_of[route.to_yard] if route else yard
                walks.append(Walk(resource, duty, yard, modes, to_yard))
                yard = to_yard
    return walks


def modes_serving(problem: CompiledProblem, duty: Duty, orders: list[int]) -> list[Mode]:
    """The duty's first modes of these orders, in their turn."""
    return _rows_of(problem, duty, problem.mode_at(np.array(duty.number), np.array(orders, np.int64)).tolist())


def _rows_of(problem: CompiledProblem, duty: Duty, numbers: list[int]) -> list[Mode]:
    return [problem.modes_by_duty[duty][number - problem.modes.first[duty.number]] for number in numbers]
