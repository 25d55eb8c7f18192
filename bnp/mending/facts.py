"""What has happened by some minute: the plan as far as it has gone, corrected by a progress table."""

import logging
from collections.abc import Mapping
from typing import NamedTuple

from attrs import evolve

from bnp.compiled.spans import FOREVER
from bnp.compiled.travel import NO_WAY, leg_minutes
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Route, Visit
from bnp.model.progress import Outcome
from bnp.model.records import Resource
from bnp.model.work import entry_and_exit, work_minutes
from bnp.remainder.settled import Stint, stint_of

_log = logging.getLogger("bnp")


class Position(NamedTuple):
    place: str
    free: int


class Facts:
    """The plan may be of an earlier version of the instance, and the facts may break any rule."""

    def __init__(
        self, instance: Instance, routes: tuple[Route, ...], now: int, progress: Mapping[str, Outcome]
    ) -> None:
        self._instance, self._now, self._progress = instance, now, progress
        self._places = {location.id for location in instance.locations}
        self._routes_of: dict[str, list[Route]] = {}
        self.done: dict[str, Stint] = {}
        """Work that is over or under way. Of orders gone from the instance, only what the plan records."""
        self.out_of_turn: set[str] = set()
        """Orders that should have begun and were not done, or that were done ahead of the plan."""
        to_come = []
        for route in sorted(routes, key=lambda route: route.shift):
            if not 1 <= route.shift <= len(instance.shifts):
                raise InputError(f"has a route in shift {route.shift}, but the last shift is {len(instance.shifts)}")
            self._routes_of.setdefault(route.resource, []).append(route)
            for visit in route.visits:
                self._record(route, visit)
            to_come.append(evolve(route, visits=tuple(visit for visit in route.visits if not self._is_done(visit))))
        self.to_come = tuple(to_come)
        """The plan's routes, without the work that is done."""
        for name, outcome in progress.items():
            if name not in self.done and name in instance.order_by_id and _says_done(outcome):
                order = instance.order_by_id[name]
                self._record_ahead(name, Stint(*entry_and_exit(order), now, now + order.duration))

    def position(self, resource: Resource) -> Position:
        """Where it stands, and when it is free there; that may be before now."""
        routes = self._routes_of.get(resource.id, [])
        self._note_doubts(resource, routes)
        at, route = self._at_work(routes) or self._on_its_way(resource, routes)
        if at.place not in self._places:
            raise InputError(f"leaves {resource.id} at {at.place}, which is no longer a location of the instance")
        is_on_the_line = route and route.shift not in resource.off and at.place not in self._instance.yards
        if route and is_on_the_line and max(at.free, self._now) >= self._instance.shifts[route.shift - 1].end:
            return self.to_nearest_yard(resource, at)
        return at

    def to_nearest_yard(self, resource: Resource, at: Position) -> Position:
        """Of those that it may use. It stays where it is if no track leads to one."""
        yard = min(resource.yards or self._instance.yards, key=lambda yard: self._instance.network.km(at.place, yard))
        leg = self._leg(resource, at.place, yard)
        if leg >= NO_WAY:
            return at
        _log.warning("%s cannot reach a yard within its shift, so it goes to the nearest, %s.", resource.id, yard)
        return Position(yard, at.free + leg)

    def _is_done(self, visit: Visit) -> bool:
        outcome = self._progress.get(visit.order, Outcome())
        return _says_done(outcome) or (visit.start < self._now and outcome.status != "not done")

    def _record(self, route: Route, visit: Visit) -> None:
        name, now = visit.order, self._now
        end = self._progress.get(name, Outcome()).actual_end
        if not self._is_done(visit):
            self.out_of_turn.update([name] if visit.start < now else [])
        elif (work := self._as_planned(route, visit)) and visit.start >= now:
            self._record_ahead(name, work)
        elif work:
            self.done[name] = work if end is None else work._replace(start=min(work.start, end - 1), end=end)
        elif name in self._instance.order_by_id or end is not None or self._is_last_begun(route, visit):
            gone = name if name not in self._instance.order_by_id else route.resource
            raise InputError(
                f"does not record where and when {name} ends, and {gone} is no longer in the instance; put it back, "
                "or save the plan again with this version: bnp solve OLD-INSTANCE --start PLAN --time-limit 0 -o PLAN"
            )

    def _record_ahead(self, name: str, work: Stint) -> None:
        """Only its end is known, and by default that is now."""
        end = self._progress[name].actual_end
        end = self._now if end is None else end
        self.done[name] = work._replace(start=min(self._now, end - (work.end - work.start)), end=end)
        self.out_of_turn.add(name)

    def _as_planned(self, route: Route, visit: Visit) -> Stint | None:
        instance, order = self._instance, self._instance.order_by_id.get(visit.order)
        if order and route.resource in instance.resource_by_id:
            return stint_of(instance, route, visit)
        if visit.end is not None and visit.entry in self._places and visit.exit in self._places:
            return Stint(str(visit.entry), str(visit.exit), visit.start, max(visit.end, visit.start + 1))
        kinds = (kind for kind in instance.resource_types if order and order.service in kind.services)
        if order and len(minutes := {work_minutes(order, kind) for kind in kinds}) == 1:
            return Stint(*entry_and_exit(order, visit.reversed), visit.start, visit.start + minutes.pop())
        return None

    def _is_last_begun(self, route: Route, visit: Visit) -> bool:
        """In a shift that is under way, so that the resource's position depends on it."""
        last = max((each.start for each in route.visits if each.start < self._now), default=None)
        return visit.start == last and self._now < self._instance.shifts[route.shift - 1].end

    def _note_doubts(self, resource: Resource, routes: list[Route]) -> None:
        if routes and routes[0].from_yard != resource.yard:
            message = "%s sets out from %s in the plan, but from %s in the instance. Is this the plan's own instance?"
            _log.warning(message, resource.id, routes[0].from_yard, resource.yard)
        for route in (route for route in routes if route.shift in resource.off):
            for visit in (
                each for each in route.visits if each.order in self.done and each.order not in self._progress
            ):
                message = "%s counts as done, though %s is off in shift %s. If it was not, mark it not done."
                _log.warning(message, visit.order, resource.id, route.shift)

    def _at_work(self, routes: list[Route]) -> tuple[Position, Route] | None:
        """Work that is under way holds its resource, whatever the plan had next."""
        works = [(visit.order, route) for route in routes for visit in route.visits if visit.order in self.done]
        name, route = max(works, key=lambda each: self.done[each[0]].end, default=("", None))
        if route is None or (work := self.done[name]).end <= self._now:
            return None
        for later in (each for each, _ in works if each not in self._progress and self.done[each].start > work.start):
            message = "%s counts as done, though %s is still at %s. If it was not, mark it not done."
            _log.warning(message, later, route.resource, name)
        return Position(work.exit, work.end), route

    def _on_its_way(self, resource: Resource, routes: list[Route]) -> tuple[Position, Route | None]:
        """With the first route whose last leg has not begun, if there is one."""
        at = Position(resource.yard, -FOREVER if resource.free_from is None else resource.free_from)
        for route in routes:
            begun = [visit for visit in route.visits if visit.start < self._now]
            if route.shift in resource.off and begun and not any(map(self._is_done, begun)):
                continue  # It never set out.
            at = at._replace(free=-FOREVER) if begun else at
            for visit in begun:
                at = self._after(route, visit, at)
            waiting = [visit for visit in route.visits if visit.start >= self._now and not self._is_done(visit)]
            if wanted := [visit for visit in waiting if visit.order in self._instance.order_by_id]:
                return self._to_order(resource, route, wanted[0], at), route
            if (route.visits and not begun) or not (parked := self._to_yard(resource, route, at)):
                return at, route
            at = parked
        return at, None

    def _after(self, route: Route, visit: Visit, at: Position) -> Position:
        """A resource that did not do an order was there all the same, for as long as the plan or the table says."""
        if work := self.done.get(visit.order):
            return Position(work.exit, max(at.free, work.end))
        if planned := self._as_planned(route, visit):
            end = self._progress[visit.order].actual_end
            return Position(planned.entry, max(at.free, min(planned.end, self._now) if end is None else end))
        return Position(route.to_yard, max(at.free, visit.start))  # Nothing is known of it, and the plan went on.

    def _to_order(self, resource: Resource, route: Route, visit: Visit, at: Position) -> Position:
        """It leaves just in time."""
        entry, _ = entry_and_exit(self._instance.order_by_id[visit.order], visit.reversed)
        leg = self._leg(resource, at.place, entry)
        leaves = max(at.free, self._instance.shifts[route.shift - 1].start, visit.start - leg)
        return Position(entry, leaves + leg) if leaves < self._now and leg < NO_WAY else at

    def _to_yard(self, resource: Resource, route: Route, at: Position) -> Position | None:
        """It leaves at once. None if it has not left."""
        shift, leg = self._instance.shifts[route.shift - 1], self._leg(resource, at.place, route.to_yard)
        leaves = max(at.free, shift.start)
        if leaves >= self._now and max(leaves + leg, shift.end) > self._now:
            return None
        if leg < NO_WAY and (leaves + leg <= shift.end or self._can_park(resource, at.place, shift.end - leaves)):
            return Position(route.to_yard, leaves + leg)
        return self.to_nearest_yard(resource, Position(at.place, leaves)) if at.place in self._places else None

    def _can_park(self, resource: Resource, place: str, minutes: int) -> bool:
        return any(self._leg(resource, place, yard) <= minutes for yard in resource.yards or self._instance.yards)

    def _leg(self, resource: Resource, origin: str, destination: str) -> int:
        if origin not in self._places or destination not in self._places:
            return NO_WAY
        speed = self._instance.type_by_id[resource.type].speed
        return int(leg_minutes(self._instance.network.km(origin, destination), speed))


def _says_done(outcome: Outcome) -> bool:
    return outcome.status == "done" or (outcome.status is None and outcome.actual_end is not None)
