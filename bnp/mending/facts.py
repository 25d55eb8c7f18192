"""What work is done by some minute: the plan as far as it has gone, corrected by a progress table."""

from collections.abc import Mapping

from attrs import evolve

from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Route, Visit
from bnp.model.progress import Outcome
from bnp.model.work import entry_and_exit, work_minutes
from bnp.remainder.settled import Stint, stint_of


class Facts:
    """The plan may be of an earlier version of the instance, and the facts may break any rule."""

    def __init__(
        self, instance: Instance, routes: tuple[Route, ...], now: int, progress: Mapping[str, Outcome]
    ) -> None:
        self.instance, self.now, self.progress = instance, now, progress
        self.places = {location.id for location in instance.locations}
        self.routes_of: dict[str, list[Route]] = {}
        self.done: dict[str, Stint] = {}
        """Work that is over or under way. Of orders gone from the instance, only what the plan records."""
        self.out_of_turn: set[str] = set()
        """Orders that should have begun and were not done, or that were done ahead of the plan."""
        to_come = []
        for route in sorted(routes, key=lambda route: route.shift):
            if not 1 <= route.shift <= len(instance.shifts):
                raise InputError(f"has a route in shift {route.shift}, but the last shift is {len(instance.shifts)}")
            self.routes_of.setdefault(route.resource, []).append(route)
            for visit in route.visits:
                self._record(route, visit)
            to_come.append(evolve(route, visits=tuple(visit for visit in route.visits if not self.is_done(visit))))
        self.to_come = tuple(to_come)
        """The plan's routes, without the work that is done."""
        for name, outcome in progress.items():
            if name not in self.done and name in instance.order_by_id and _says_done(outcome):
                order = instance.order_by_id[name]
                work = Stint(*entry_and_exit(order), now, now + order.duration, off_track=order.off_track)
                self._record_ahead(name, work)

    def is_done(self, visit: Visit) -> bool:
        outcome = self.progress.get(visit.order, Outcome())
        return _says_done(outcome) or (visit.start < self.now and outcome.status != "not done")

    def as_planned(self, route: Route, visit: Visit) -> Stint | None:
        instance, order = self.instance, self.instance.order_by_id.get(visit.order)
        if order and route.resource in instance.resource_by_id:
            return stint_of(instance, route, visit)
        if visit.end is not None and visit.entry in self.places and visit.exit in self.places:
            off_track = order.off_track if order else bool(instance.possessions) and visit.possession is None
            times = visit.start, max(visit.end, visit.start + 1)
            return Stint(str(visit.entry), str(visit.exit), *times, route.resource, visit.possession, off_track)
        kinds = (kind for kind in instance.resource_types if order and order.service in kind.services)
        if order and len(minutes := {work_minutes(order, kind) for kind in kinds}) == 1:
            return stint_of(instance, route, visit, minutes.pop())
        return None

    def _record(self, route: Route, visit: Visit) -> None:
        name, now = visit.order, self.now
        end = self.progress.get(name, Outcome()).actual_end
        if not self.is_done(visit):
            self.out_of_turn.update([name] if visit.start < now else [])
        elif (work := self.as_planned(route, visit)) and visit.start >= now:
            self._record_ahead(name, work)
        elif work:
            self.done[name] = work if end is None else work._replace(start=min(work.start, end - 1), end=end)
        elif name in self.instance.order_by_id or end is not None or self._is_last_begun(route, visit):
            gone = name if name not in self.instance.order_by_id else route.resource
            raise InputError(
                f"does not record where and when {name} ends, and {gone} is no longer in the instance; put it back, "
                "or save the plan again with this version: bnp solve OLD-INSTANCE --start PLAN --time-limit 0 -o PLAN"
            )

    def _record_ahead(self, name: str, work: Stint) -> None:
        """Only its end is known, and by default that is now."""
        end = self.progress[name].actual_end
        end = self.now if end is None else end
        self.done[name] = work._replace(start=min(self.now, end - (work.end - work.start)), end=end)
        self.out_of_turn.add(name)

    def _is_last_begun(self, route: Route, visit: Visit) -> bool:
        """In a shift that is under way, so that the resource's position depends on it."""
        last = max((each.start for each in route.visits if each.start < self.now), default=None)
        return visit.start == last and self.now < self.instance.shifts[route.shift - 1].end


def _says_done(outcome: Outcome) -> bool:
    return outcome.status == "done" or (outcome.status is None and outcome.actual_end is not None)
