"""Lay old routes out again, obeying the rules that concern one resource."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bnp.compiled.phases import Stay, break_starts
from bnp.compiled.possessions import NO_POSSESSION
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Duty, Mode
from bnp.compiled.schedule import visit_of
from bnp.compiled.spans import FOREVER, first_from
from bnp.compiled.travel import leg_minutes
from bnp.mending.roster import Roster
from bnp.model.plan import Route, Visit
from bnp.model.records import Break, Resource
from bnp.model.work import end_of_work
from bnp.remainder.settled import breaks_on

_Breaks = Sequence[tuple[int, Break]]  # Each with its start.


class _Call(NamedTuple):
    """An old visit that may still be made."""

    order: int
    start: int
    modes: list[Mode]  # In one direction. The most like the old visit comes first.


class _Wanted(NamedTuple):
    """An old route that may still be worked."""

    route: Route
    duty: Duty
    breaks: _Breaks  # Those of its own that are still owed.
    calls: list[_Call]


class _Stop(NamedTuple):
    place: str
    free_at: int
    rested: int = 0  # The minutes of the breaks taken by then.


class _Way(NamedTuple):
    """Empty moves."""

    cost: float
    roster: Roster
    moves: list[Route]

    def is_as_good_as(self, other: "_Way") -> bool:
        return self.cost <= other.cost and self.roster.allows_all_of(other.roster)


class Layout:
    """An order keeps its resource, shift, turn and direction, unless it is `dropped` or no longer fits."""

    def __init__(self, problem: CompiledProblem, routes: Iterable[Route]) -> None:
        self.dropped: set[int] = set()
        self.closed: set[int] = set()
        """Possessions that no order may name."""
        self.not_before = [-FOREVER] * len(problem.instance.orders)
        self._instance, self._places, self._place_of = problem.instance, problem.travel.places, problem.travel.place_of
        self._duties = {
            name: problem.duties_by_class[problem.classes[owner]]
            for name, owner in zip(problem.instance.resource_by_id, problem.class_of, strict=True)
        }
        self._wanted = self._assignable(problem, routes)

    def routes(self) -> dict[str, list[Route] | None]:
        """By resource; None if neither its old routes nor empty moves bring it to the yards that it must reach."""
        return {each.id: self._routes_of(each) for each in self._instance.resources}

    def _routes_of(self, resource: Resource) -> list[Route] | None:
        routes: list[Route] = []
        rosters = {0: Roster()}  # After so many of the routes.

        def moves_until(shift: int | None) -> _Way | None:
            yard, worked = (routes[-1].to_yard, routes[-1].shift) if routes else (resource.yard, 0)
            return self._empty_moves(resource, yard, rosters[len(routes)], self._duties[resource.id][worked:shift])

        def add(route: Route) -> None:
            """Unless the roster forbids it."""
            if roster := rosters[len(routes)].after(resource, route.shift, self._instance.shifts[route.shift - 1]):
                routes.append(route)
                rosters[len(routes)] = roster

        for wanted in self._wanted.get(resource.id, ()):
            if (way := moves_until(wanted.duty.shift)) is None:
                return None
            for move in way.moves:
                add(move)
            yard = routes[-1].to_yard if routes else resource.yard
            calls = [call for call in wanted.calls if call.order not in self.dropped]
            route = self._route(yard, wanted, calls)
            if len(route.visits) < len(calls):
                hurried = self._route(yard, wanted, [call._replace(start=-FOREVER) for call in calls])
                route = max(route, hurried, key=lambda route: len(route.visits))
            if route.visits or route.to_yard != yard:
                add(route)
        while routes and not routes[-1].visits:
            routes.pop()
        while (way := moves_until(None)) is None and routes:
            routes.pop()
        return None if way is None else routes + way.moves

    def _empty_moves(self, resource: Resource, yard: str, roster: Roster, duties: list[Duty]) -> _Way | None:
        """The cheapest way to spend these duties without work, which is mostly to stay put."""
        best = {yard: [_Way(0.0, roster, [])]}
        if all(duty.may_stay[self._place_of[yard]] for duty in duties):
            return best[yard][0]
        for duty in duties:
            before, best = best, {here: ways for here, ways in best.items() if duty.may_stay[self._place_of[here]]}
            for here, way in ((here, way) for here, ways in before.items() for way in ways):
                if later := way.roster.after(resource, duty.shift + 1, self._instance.shifts[duty.shift]):
                    for there in (each for each in self._ends_in_reach(duty, _Stop(here, duty.start)) if each != here):
                        cost = way.cost + (
                            duty.cost_per_route + duty.cost_per_km * self._instance.network.km(here, there)
                        )
                        new, rivals = _Way(cost, later, []), best.get(there, [])
                        if not any(each.is_as_good_as(new) for each in rivals):
                            move = Route(resource.id, duty.shift + 1, here, there, (), _break_starts(duty, [], ()))
                            new.moves.extend([*way.moves, move])
                            best[there] = [*(each for each in rivals if not new.is_as_good_as(each)), new]
        return min((way for ways in best.values() for way in ways), key=lambda way: way.cost, default=None)

    def _route(self, yard: str, wanted: _Wanted, calls: list[_Call]) -> Route:
        """As many of the calls as fit in their turn, none before its minute."""
        kept: list[tuple[int, Mode]] = []
        stops, load = [_Stop(yard, wanted.duty.start)], 0
        for call in calls:
            if load + call.modes[0].load <= wanted.duty.capacity and (found := self._soonest(stops[-1], call)):
                start, mode = found
                kept.append(found)
                stops.append(_Stop(self._places[mode.exit], start + mode.minutes, mode.rested + mode.paused))
                load += mode.load
        while (to_yard := self._yard_in_reach(stops.pop(), wanted, otherwise=None if kept else yard)) is None:
            kept.pop()
        visits = (visit_of(self._instance, mode.order, at, mode.is_reversed, mode.possession) for at, mode in kept)
        stays = [Stay(start, mode.minutes, mode.rested, mode.paused) for start, mode in kept]
        breaks = _break_starts(wanted.duty, stays, wanted.breaks)
        return Route(wanted.route.resource, wanted.route.shift, yard, to_yard, tuple(visits), breaks)

    def _soonest(self, stop: _Stop, call: _Call) -> tuple[int, Mode] | None:
        arrival = stop.free_at + self._minutes(call.modes[0].duty, stop.place, self._places[call.modes[0].entry])
        minute = max(call.start, self.not_before[call.order])
        starts = (
            (first_from(mode.starts, max(arrival + mode.rested - stop.rested, minute)), mode)
            for mode in call.modes
            if mode.rested >= stop.rested and mode.possession not in self.closed
        )
        return min(((at, mode) for at, mode in starts if at is not None), key=lambda each: each[0], default=None)

    def _yard_in_reach(self, stop: _Stop, wanted: _Wanted, otherwise: str | None) -> str | None:
        """The route's old end if the duty may end there in time; else `otherwise`, or the nearest yard where it may."""
        duty, old_end = wanted.duty, wanted.route.to_yard
        if old_end in self._instance.yards and self._may_end(duty, stop, old_end):
            return old_end
        km = self._instance.network.km
        return otherwise or min(self._ends_in_reach(duty, stop), key=lambda to: km(stop.place, to), default=None)

    def _ends_in_reach(self, duty: Duty, stop: _Stop) -> list[str]:
        return [yard for yard in self._instance.yards if self._may_end(duty, stop, yard)]

    def _may_end(self, duty: Duty, stop: _Stop, yard: str) -> bool:
        spare = duty.end - stop.free_at - (duty.break_minutes - stop.rested)
        return duty.may_end[self._place_of[yard]] and self._minutes(duty, stop.place, yard) <= spare

    def _minutes(self, duty: Duty, origin: str, destination: str) -> int:
        """Leg by leg, since the km between all places would take far more time and memory than the routes."""
        return int(leg_minutes(self._instance.network.km(origin, destination), duty.resource_class.type.speed))

    def _assignable(self, problem: CompiledProblem, routes: Iterable[Route]) -> dict[str, list[_Wanted]]:
        """By resource, in turn. Of two routes in one shift, or two visits to one order, the first stays."""
        duty_of = {
            (name, duty.shift + 1): duty for name, own in self._duties.items() for duty in own if not duty.is_off
        }
        index = problem.order_index
        worked = [
            (route, duty, [(index[visit.order], visit) for visit in route.visits if visit.order in index])
            for route in sorted(routes, key=lambda route: route.shift)
            if (duty := duty_of.pop((route.resource, route.shift), None))
        ]
        modes_of = defaultdict(list)
        for mode in problem.modes_among((duty, order) for _, duty, visits in worked for order, _ in visits):
            modes_of[mode.duty, mode.order, mode.is_reversed].append(mode)
        by_resource, seen = defaultdict(list), set()
        for route, duty, visits in worked:
            breaks = [
                (at, each) for at, each in breaks_on(self._instance, route) if each in _owed(duty) and at >= duty.start
            ]
            by_resource[route.resource].append(wanted := _Wanted(route, duty, breaks, []))
            for order, visit in visits:
                modes = modes_of[duty, order, visit.reversed] or modes_of[duty, order, False]
                if modes and order not in seen:
                    seen.add(order)
                    wanted.calls.append(_Call(order, visit.start, _most_alike_first(problem, modes, visit, breaks)))
        return by_resource


def _most_alike_first(problem: CompiledProblem, modes: list[Mode], visit: Visit, breaks: _Breaks) -> list[Mode]:
    """Then the cheapest, the shortest, and that with most breaks behind it."""
    possessions = problem.possessions

    def rank(mode: Mode) -> tuple[float, ...]:
        is_elsewhere = mode.possession != possessions.number.get(visit.possession or "")
        cost = 0.0 if mode.possession == NO_POSSESSION else possessions.cost[mode.possession]
        keeps_breaks = _suits(Stay(visit.start, mode.minutes, mode.rested, mode.paused), breaks)
        is_known = len(breaks) == len(_owed(mode.duty))
        return is_elsewhere, not (is_known and keeps_breaks), cost, mode.minutes, -mode.rested

    return sorted(modes, key=rank)


def _owed(duty: Duty) -> tuple[Break, ...]:
    return duty.resource_class.breaks.get(duty.shift, ())


def _break_starts(duty: Duty, stays: list[Stay], old: _Breaks) -> tuple[int, ...]:
    """The old ones, if they still lie before and within the same visits."""
    if len(old) == len(_owed(duty)) and all(_suits(stay, old) for stay in stays):
        return tuple(at for at, _ in old)
    return break_starts(_owed(duty), duty.start, stays)


def _suits(stay: Stay, breaks: _Breaks) -> bool:
    before = [(at, each.duration) for at, each in breaks if at <= stay.start]
    return (
        all(at + duration <= stay.start for at, duration in before)
        and sum(duration for _, duration in before) == stay.rested
        and end_of_work(stay.start, stay.minutes - stay.paused, breaks) == stay.start + stay.minutes
    )
