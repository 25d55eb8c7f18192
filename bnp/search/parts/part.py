"""A part of a plan as an instance, and the way back.

The rest of the plan is settled. Where a resource has more to do later, a required *handover* waits for it at its yard,
in one last shift. Any resource of its class may take that, and with it the later routes. So the classes stay whole.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from attrs import evolve

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule, to_plan
from bnp.model.plan import Route, Visit
from bnp.model.records import Order, Resource, Shift
from bnp.remainder.builder import Remainder
from bnp.remainder.cropping import in_shifts, on_own_map, renumbered
from bnp.remainder.settled import stints_of
from bnp.remainder.stand_ins import unused_names
from bnp.search.parts.choosing import Choice

_YARDS_PER_ORDER = 2  # The nearest. More give routes more freedom, and the LP more rows.


class Part:
    """A plan of its `instance` nearly always fits the rest of the plan, but must be checked once it is pasted."""

    def __init__(self, compiled: CompiledProblem, schedule: Schedule, choice: Choice) -> None:
        whole, shifts = compiled.instance, choice.shifts
        self._compiled, self._schedule, self._shifts = compiled, schedule, shifts
        self._members = {whole.resources[resource].id: resource for resource in choice.resources}
        self._last_minute = max(whole.shifts[shift].end for shift in shifts)
        self.plan = to_plan(compiled, schedule)
        freed = [route for route in self.plan if self._holds(route)]
        self._settled = [route for route in self.plan if not self._holds(route)]
        self._handovers = self._find_handovers()
        stands = self._stands(choice)
        rest = Remainder(
            whole,
            stints_of(whole, self._settled),
            (whole.orders[order] for order in choice.orders),
            (self._resource(resource, stands) for resource in choice.resources),
            first=whole.shifts[shifts.start].start,
            last=self._last_minute - 1,
            served_by={visit.order: route.resource for route in freed for visit in route.visits},
        )
        rest.require_what_is_needed()
        places = [compiled.travel.places[stand] for stand in sorted(stands)]
        fields = on_own_map(whole, in_shifts(whole, rest.fields(), shifts), compiled.travel, places)
        self.instance = evolve(whole, origin=None, **self._with_handovers(fields))
        self.start = (*renumbered(freed, -shifts.start), *self._handovers.values())

    def paste(self, routes: Sequence[Route]) -> list[Route]:
        """The whole plan, with these routes in the part."""
        taken_by = {visit.order: route.resource for route in routes for visit in route.visits}
        heir = {route.resource: taken_by[name] for name, route in self._handovers.items()}
        pasted = list(renumbered((route for route in routes if route.shift <= len(self._shifts)), self._shifts.start))
        for route in self._settled:
            changes_hands = route.shift > self._shifts.stop and route.resource in heir
            pasted.append(evolve(route, resource=heir[route.resource]) if changes_hands else route)
        return pasted

    def _holds(self, route: Route) -> bool:
        return route.resource in self._members and route.shift - 1 in self._shifts

    def _find_handovers(self) -> dict[str, Route]:
        """By the name of each handover: the route that takes it in the plan as it is."""
        whole, stop = self._compiled.instance, self._shifts.stop
        goes_on = {route.resource for route in self._settled if route.shift > stop}
        names, handovers = unused_names(whole, "handover"), {}
        for owner, resource in self._members.items():
            if owner in goes_on or whole.resources[resource].end_yard is not None:
                name, yard = next(names), self._compiled.travel.places[self._schedule.yard[resource, stop]]
                handovers[name] = Route(owner, len(self._shifts) + 1, yard, yard, (Visit(name, self._last_minute),))
        return handovers

    def _stands(self, choice: Choice) -> set[int]:
        """The yards that the part keeps: those in use, those near its orders, and a base for each class."""
        compiled, travel = self._compiled, self._compiled.travel
        km = travel.km[travel.site[choice.orders], : len(compiled.instance.yards)]
        in_use = self._schedule.yard[choice.resources, choice.shifts.start : choice.shifts.stop + 1]
        stands = {*in_use.flat, *np.argsort(km, axis=1)[:, :_YARDS_PER_ORDER].flat}
        bases = (compiled.classes[each].bases for each in compiled.class_of[choice.resources])
        return stands | {min(own) for own in bases if not own & stands}

    def _resource(self, resource: int, stands: set[int]) -> Resource:
        compiled, places = self._compiled, self._compiled.travel.places
        own = compiled.instance.resources[resource]
        bases = {places[yard] for yard in compiled.classes[compiled.class_of[resource]].bases & stands}
        alike = self._alike(own.id)
        bases |= {route.to_yard for route in self._handovers.values() if route.resource in alike}
        yard = places[self._schedule.yard[resource, self._shifts.start]]
        return evolve(own, yard=yard, yards=tuple(sorted(bases)), end_yard=None)

    def _alike(self, name: str) -> tuple[str, ...]:
        """The resources of its class in the part."""
        class_of, members = self._compiled.class_of, self._members
        return tuple(other for other in members if class_of[members[other]] == class_of[members[name]])

    def _with_handovers(self, fields: dict[str, Any]) -> dict[str, Any]:
        if not self._handovers:
            return fields
        minute, service = self._last_minute, next(iter(self._handovers))
        orders = [
            Order(name, at.to_yard, service, minute, minute, 1, 0, required=True, resources=self._alike(at.resource))
            for name, at in self._handovers.items()
        ]
        slowest = min(kind.productivity for kind in fields["resource_types"])
        return fields | {
            "shifts": [*fields["shifts"], Shift(minute, minute + math.ceil(1 / slowest))],
            "resource_types": [evolve(kind, services=(*kind.services, service)) for kind in fields["resource_types"]],
            "orders": [*fields["orders"], *orders],
        }
