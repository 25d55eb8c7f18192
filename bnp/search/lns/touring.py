"""The annealing of a tour as Python sees it: a resource's part of a plan in, and the plan with its best tour out."""

import math

import numpy as np

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule, schedule_of
from bnp.search.lns.state import Scratch
from bnp.search.lns.tours import (
    BEST_SIZE,
    LATE_PRICE,
    MOST_PIECES,
    SIZE,
    TOTALS,
    Spell,
    Stops,
    Tour,
    anneal_tour,
)
from bnp.search.lns.tuning import TUNING
from bnp.search.lns.world import World
from pricing.arrays import NONE, Bools, Ints, floats, ints, zero_ints


def stands_alone(world: World) -> Bools:
    """By order: it has no link, alternative, team or zone."""
    return np.asarray(np.diff(world.links.first + world.first_rival + world.zones.first + world.rules.first_mate) == 0)


class TourCooling:
    """The resource may take any order that is left out and stands alone. One that is tied to others keeps its start."""

    def __init__(self, compiled: CompiledProblem, world: World, plan: Schedule, resource: int) -> None:
        self._plan, self._resource, modes, yards = plan, resource, world.modes, world.yards
        self._is_own = is_own = plan.route // world.shifts == resource
        is_free = stands_alone(world)
        pinned = is_own & ~is_free[modes.order[plan.mode]]
        is_free[modes.order[plan.mode[~is_own]]] = False
        earliest, latest = modes.earliest.copy(), modes.latest.copy()
        earliest[plan.mode[pinned]] = latest[plan.mode[pinned]] = plan.time[pinned]
        self._world = world._replace(modes=modes._replace(earliest=earliest, latest=latest))
        is_open = (modes.duty // world.shifts == compiled.class_of[resource]) & is_free[modes.order]
        is_open[plan.mode[pinned]] = True
        self._stops, stop_of = _stops(world, resource, np.flatnonzero(is_open))
        sequence = [int(plan.yard[resource, 0])]
        for route in self._stops.route.tolist():
            sequence += [
                *stop_of[plan.mode[plan.route == route]].tolist(),
                plan.yard[resource, route % world.shifts + 1],
            ]
        self._tour = _tour(self._stops, sequence)

        # Temperatures and prices are measured in what an order and a leg typically are.
        stops, speed = self._stops, world.speed[resource]
        legs = stops.exit[yards:, None], stops.entry[stops.near[yards:, : TUNING.typical_legs]]
        km, minutes = float(world.km[legs].mean()), float(world.minutes[speed][legs].mean())
        self._prize = max(float(np.median(stops.prize[yards:])), 1e-6)
        self._tour.values[LATE_PRICE] = per_minute = self._prize / (minutes + modes.minutes[is_open].mean())
        self._km_price = TUNING.km_price * per_minute * minutes / km if 0 < km < math.inf else 0.0

    def cool(self, scratch: Scratch, moves: int, begin: float, end: float) -> None:
        """Run the part from `begin` to `end` of the cooling."""
        hot, cold = (share * self._prize for share in TUNING.tour_heat)
        high, low = (hot * (cold / hot) ** at for at in (begin, end))
        anneal_tour(self._world, self._stops, self._tour, scratch, Spell(moves, high, low, self._km_price))

    def sketch(self) -> Schedule:
        """The plan with the best tour in it. Its starts only put the visits in sequence."""
        plan, stops, world, others = self._plan, self._stops, self._world, ~self._is_own
        visits = list(zip(*(column[others].tolist() for column in plan[1:]), strict=True))
        yard, trip, time = plan.yard.copy(), 0, -math.inf
        for stop in self._tour.best[1 : self._tour.counts[BEST_SIZE]].tolist():
            route, mode = int(stops.route[trip]), int(stops.mode[trip, stop])
            if mode == NONE:
                yard[self._resource, route % world.shifts + 1 :], trip = stop, trip + 1
            else:
                time = max(time + 1, int(world.modes.earliest[mode]))
                visits.append((route, int(time), mode))
        return schedule_of(yard, visits)


def _stops(world: World, resource: int, open_modes: Ints) -> tuple[Stops, Ints]:
    """With the stop of each mode."""
    modes, yards, routes = world.modes, np.arange(world.yards), resource * world.shifts + np.arange(world.shifts)
    own = np.flatnonzero(~world.is_off[routes])
    key = 2 * modes.order[open_modes] + modes.is_reversed[open_modes]
    keys, first, position = np.unique(key, return_index=True, return_inverse=True)
    stop_of, mode = np.full(len(modes.order), NONE), np.full((len(own), len(yards) + len(keys)), NONE)
    stop_of[open_modes] = len(yards) + position
    mode[np.searchsorted(own, modes.duty[open_modes] % world.shifts), stop_of[open_modes]] = open_modes
    turned = np.searchsorted(keys, np.where(np.isin(keys ^ 1, keys), keys ^ 1, keys))
    entry, exit_ = (np.append(yards, place[open_modes[first]]) for place in (modes.entry, modes.exit))
    may_end, may_stay = world.may_end[routes[own]], world.may_stay[routes[own]]
    for table in (may_end, may_stay):
        table[-1] &= world.may_stay[routes[own[-1] + 1 :]].all(axis=0)
    km = np.minimum(world.km[exit_[:, None], entry], world.km[exit_, entry[:, None]])
    np.fill_diagonal(km, math.inf)
    by_km = np.argsort(km, axis=1, kind="stable")[:, : TUNING.near_stops]
    near_yards = np.argsort(np.where(may_end.any(axis=0), km[:, yards], math.inf), axis=1, kind="stable")
    near = np.column_stack([by_km, near_yards[:, : TUNING.near_cuts]])
    prize = np.append(np.zeros(len(yards)), world.prize[keys // 2])
    by_stop = entry, exit_, prize, np.append(yards, len(yards) + turned), ints(near)
    return Stops(routes[own], mode, may_end, may_stay, *by_stop), stop_of


def _tour(stops: Stops, sequence: list[int]) -> Tour:
    size, trips = len(stops.entry) + len(stops.route) + 2, len(stops.route)
    tour = Tour(
        stop=zero_ints(size),
        trip=zero_ints(size),
        km=np.zeros(size),
        position=np.full(len(stops.entry), NONE),
        totals=np.zeros((trips, len(TOTALS))),
        pieces=zero_ints(MOST_PIECES, 2),
        trial=zero_ints(size),
        trial_totals=np.zeros((trips, len(TOTALS))),
        best=zero_ints(size),
        counts=zero_ints(3),
        values=floats([math.inf, 0.0]),
    )
    tour.trial[: len(sequence)], tour.counts[SIZE] = sequence, len(sequence)
    return tour
