"""Where the facts leave one resource: its place, when it is free, and the shifts and breaks behind it."""

import logging
from typing import NamedTuple

from attrs import evolve

from bnp.compiled.spans import FOREVER
from bnp.compiled.travel import NO_WAY, leg_minutes
from bnp.errors import InputError
from bnp.mending.facts import Facts
from bnp.mending.pauses import Pauses
from bnp.model.plan import Route, Visit
from bnp.model.records import Resource, Shift
from bnp.model.work import entry_and_exit, own_shifts
from bnp.remainder.settled import having_worked, overlap, stays_put

_log = logging.getLogger("bnp")


class _Position(NamedTuple):
    place: str
    free: int  # It may be before now.


class Journey:
    """A resource follows its routes up to now."""

    def __init__(self, facts: Facts, resource: Resource) -> None:
        self._facts, self._instance, self._now, self._resource = facts, facts.instance, facts.now, resource
        routes = facts.routes_of.get(resource.id, [])
        self._note_doubts(routes)
        self._works = {each.order: route for route in routes for each in route.visits if each.order in facts.done}
        self._routes = [route for route in routes if not self._never_set_out(route)]
        self._pauses = self._breaks_taken()
        self._set_out = {route.shift for route in self._routes if self._begun(route)}
        self._rested_at = -FOREVER
        self._at, self._route = self._at_work() or self._on_its_way()
        if self._at.place not in facts.places:
            raise InputError(f"leaves {resource.id} at {self._at.place}, which is no longer a location of the instance")
        route = self._route
        is_on_the_line = route and route.shift not in resource.off and self._at.place not in self._instance.yards
        if route and is_on_the_line and self._pauses.arrival(max(self._at.free, self._now)) >= self._shift(route).end:
            self._at = self._to_nearest_yard(route, self._at)

    def standing(self) -> Resource:
        """The resource of the next instance."""
        resource = self._resource
        free = self._pauses.arrival(max(self._at.free, self._now, self._rested_at, _or_always(resource.free_from)))
        since = max(self._pauses.last_end(free), _or_always(resource.breaks_from))
        moved = evolve(resource, yard=self._at.place, free_from=free, breaks_from=None if since == -FOREVER else since)
        return having_worked(moved, self._worked())

    def parked(self) -> Resource:
        """Likewise, once it has gone on to its nearest yard."""
        leaves = max(self._at.free, self._now, _or_always(self._resource.free_from))
        self._at = self._to_nearest_yard(self._route, self._at._replace(free=leaves))
        return self.standing()

    def _note_doubts(self, routes: list[Route]) -> None:
        resource, facts = self._resource, self._facts
        if routes and routes[0].from_yard != resource.yard:
            message = "%s sets out from %s in the plan, but from %s in the instance. Is this the plan's own instance?"
            _log.warning(message, resource.id, routes[0].from_yard, resource.yard)
        for route in (route for route in routes if route.shift in resource.off):
            for visit in route.visits:
                if visit.order in facts.done and visit.order not in facts.progress:
                    message = "%s counts as done, though %s is off in shift %s. If it was not, mark it not done."
                    _log.warning(message, visit.order, resource.id, route.shift)

    def _breaks_taken(self) -> Pauses:
        orders, done = self._instance.order_by_id, self._facts.done
        # Of an order that has left the instance, only an end that the table gives can have put a break off.
        unbroken = {
            name: done[name]
            for name in self._works
            if (not orders[name].may_pause if name in orders else self._has_overrun(name))
        }
        pauses = Pauses(self._instance, (route for route in self._routes if not stays_put(route)), unbroken)
        for shift, order in pauses.lost:
            _log.warning("%s loses a break in shift %s, since %s runs over it.", self._resource.id, shift, order)
        return pauses

    def _has_overrun(self, name: str) -> bool:
        route = self._works[name]
        planned = self._facts.as_planned(route, next(visit for visit in route.visits if visit.order == name))
        return planned is not None and self._facts.done[name].end > planned.end

    def _begun(self, route: Route) -> list[Visit]:
        return [visit for visit in route.visits if visit.start < self._now]

    def _never_set_out(self, route: Route) -> bool:
        begun = self._begun(route)
        return route.shift in self._resource.off and bool(begun) and not any(map(self._facts.is_done, begun))

    def _worked(self) -> set[int]:
        """Work that was done ahead of the plan counts in the shift in which it fell. No two worked shifts overlap."""
        shifts, worked = self._instance.shifts, set(self._resource.worked)
        ahead = [self._facts.done[name] for name in self._works if name in self._facts.out_of_turn]
        planned = [route.shift for route in self._routes]
        own = [*planned, *own_shifts(shifts, self._resource)] if ahead else []
        for number in [*sorted(self._set_out), *(n for work in ahead for n in own if overlap(work, shifts[n - 1]))]:
            if not any(overlap(shifts[number - 1], shifts[other - 1]) for other in worked):
                worked.add(number)
        return worked

    def _at_work(self) -> tuple[_Position, Route] | None:
        """Work that is under way holds its resource, whatever the plan had next."""
        done = self._facts.done
        name = max(self._works, key=lambda name: done[name].end, default=None)
        if name is None or (work := done[name]).end <= self._now:
            return None
        route = self._works[name]
        for later in self._works:
            if later not in self._facts.progress and done[later].start > work.start:
                message = "%s counts as done, though %s is still at %s. If it was not, mark it not done."
                _log.warning(message, later, route.resource, name)
        moves = (each for each in self._routes if not each.visits and not stays_put(each))
        self._set_out.update(each.shift for each in moves if self._shift(each).start < min(work.start, self._now))
        return self._stops(route, work.exit, work.end), route

    def _on_its_way(self) -> tuple[_Position, Route | None]:
        """With the first route whose last leg has not begun, if there is one."""
        at = _Position(self._resource.yard, _or_always(self._resource.free_from))
        for route in self._routes:
            begun = self._begun(route)
            at = at._replace(free=-FOREVER if begun else max(at.free, self._rested_at))
            for visit in begun:
                at = self._stops(route, *self._after(route, visit, at))
            waiting = [visit for visit in route.visits if visit.start >= self._now and not self._facts.is_done(visit)]
            if wanted := [visit for visit in waiting if visit.order in self._instance.order_by_id]:
                return self._to_order(route, wanted[0], at), route
            if (route.visits and not begun) or not (parked := self._to_yard(route, at)):
                return at, route
            at = parked
        return at, None

    def _after(self, route: Route, visit: Visit, at: _Position) -> _Position:
        """A resource that did not do an order was there all the same, for as long as the plan or the table says."""
        if work := self._facts.done.get(visit.order):
            return _Position(work.exit, max(at.free, work.end))
        if planned := self._facts.as_planned(route, visit):
            end = self._facts.progress[visit.order].actual_end
            return _Position(planned.entry, max(at.free, min(planned.end, self._now) if end is None else end))
        return _Position(route.to_yard, max(at.free, visit.start))  # Nothing is known of it, and the plan went on.

    def _to_order(self, route: Route, visit: Visit, at: _Position) -> _Position:
        """It leaves just in time."""
        entry, _ = entry_and_exit(self._instance.order_by_id[visit.order], visit.reversed)
        leg = self._leg(at.place, entry)
        leaves = max(at.free, self._shift(route).start, self._pauses.departure(visit.start, leg))
        return self._travels(route, leaves, leg, entry) if leaves < self._now and leg < NO_WAY else at

    def _to_yard(self, route: Route, at: _Position) -> _Position | None:
        """It leaves at once. None if it has not left."""
        shift, leg = self._shift(route), self._leg(at.place, route.to_yard)
        leaves = max(at.free, shift.start)
        if leaves >= self._now and max(leaves + leg, shift.end) > self._now:
            return None
        legs = (self._leg(at.place, yard) for yard in (route.to_yard, *self._yards()))
        if leg < NO_WAY and any(self._pauses.arrival(leaves, each) <= shift.end for each in legs):
            is_idle = not route.visits and at.place == route.to_yard
            return _Position(at.place, leaves) if is_idle else self._travels(route, leaves, leg, route.to_yard)
        return self._to_nearest_yard(route, _Position(at.place, leaves)) if at.place in self._facts.places else None

    def _to_nearest_yard(self, route: Route | None, at: _Position) -> _Position:
        """Of those that it may use. It stays where it is if no track leads to one."""
        yard = min(self._yards(), key=lambda yard: self._instance.network.km(at.place, yard))
        leg = self._leg(at.place, yard)
        if leg >= NO_WAY:
            return at
        _log.warning("%s cannot reach a yard within its shift, so it goes to the nearest, %s.", self._resource.id, yard)
        if route is None or self._shift(route).start > max(at.free, self._now):
            return _Position(yard, self._pauses.arrival(at.free, leg))
        return self._travels(route, at.free, leg, yard)

    def _travels(self, route: Route, leaves: int, leg: int, place: str) -> _Position:
        self._set_out.add(route.shift)
        return self._stops(route, place, self._pauses.arrival(leaves, leg))

    def _stops(self, route: Route, place: str, minute: int) -> _Position:
        """If that is after its shift, its rest counts from then."""
        if self._resource.rest is not None and minute > self._shift(route).end:
            self._rested_at = max(self._rested_at, minute + self._resource.rest)
        return _Position(place, minute)

    def _shift(self, route: Route) -> Shift:
        return self._instance.shifts[route.shift - 1]

    def _yards(self) -> tuple[str, ...]:
        return self._resource.yards or self._instance.yards

    def _leg(self, origin: str, destination: str) -> int:
        if origin not in self._facts.places or destination not in self._facts.places:
            return NO_WAY
        speed = self._instance.type_by_id[self._resource.type].speed
        return int(leg_minutes(self._instance.network.km(origin, destination), speed))


def _or_always(minute: int | None) -> int:
    return -FOREVER if minute is None else minute
