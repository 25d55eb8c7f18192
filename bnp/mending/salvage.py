"""Keep what still holds of routes that were made for another version of the instance."""

import itertools
import math
from collections.abc import Iterable, Iterator

from attrs import evolve

from bnp.mending.links import dependents
from bnp.model.instance import Instance
from bnp.model.network import leg_minutes
from bnp.model.plan import Route, Visit
from bnp.model.records import Order, Resource, ResourceType

_ROUNDS_OF_DELAY = 10  # Links can push each other later for ever; after so many rounds an order gives way instead.


def salvage(instance: Instance, routes: Iterable[Route]) -> tuple[Route, ...]:
    """Routes that obey every rule, but may leave required orders out.

    An order keeps its resource, shift and turn, or is dropped. It keeps its minute too, unless that no longer works.
    """
    layout = _Layout(instance, routes)
    for round_number in itertools.count():
        laid = layout.routes()
        starts = {visit.order: visit.start for route in laid for visit in route.visits}
        unserved = (order.id for order in instance.orders if order.id not in starts)
        orphans = dependents(instance, unserved).keys()
        mistimed = list(_mistimed(instance, starts))
        if not orphans and not mistimed:
            break
        layout.dropped.update(orphans)
        for early, minute, giving_way in () if orphans else mistimed:
            if round_number < _ROUNDS_OF_DELAY and minute <= instance.order_by_id[early].latest:
                layout.not_before[early] = max(minute, layout.not_before[early])
            else:
                layout.dropped.add(giving_way)
    return laid


def _mistimed(instance: Instance, starts: dict[str, int]) -> Iterator[tuple[str, int, str]]:
    """For each broken link: the order that is too early, the minute that would do, and the order to drop otherwise."""
    for sync in instance.syncs:
        served = [name for name in sync.orders if name in starts]
        last = max((starts[name] for name in served), default=0)
        yield from ((name, last, name) for name in served if starts[name] < last)
    for precedence in instance.precedences:
        before, after = precedence.before, precedence.after
        if before in starts and after in starts:
            gap = starts[after] - starts[before] - instance.order_by_id[before].duration
            if gap < instance.min_gap(precedence):
                yield after, starts[after] + instance.min_gap(precedence) - gap, after
            elif precedence.max_gap is not None and gap > precedence.max_gap:
                yield before, starts[before] + gap - precedence.max_gap, after


class _Layout:
    """Lays the old routes out again, obeying the rules that concern one resource."""

    def __init__(self, instance: Instance, routes: Iterable[Route]) -> None:
        self.dropped: set[str] = set()
        self.not_before = {order.id: order.requested for order in instance.orders}
        self._instance = instance
        self._wanted = _assignable(instance, routes)
        self._blocks: dict[str | None, list[tuple[int, int]]] = {None: []}
        for block in instance.blocks:
            for place in block.locations or [None]:
                self._blocks.setdefault(place, []).append((block.start, block.end))

    def routes(self) -> tuple[Route, ...]:
        return tuple(route for resource in self._instance.resources for route in self._routes_of(resource))

    def _routes_of(self, resource: Resource) -> list[Route]:
        kind, yard, routes = self._instance.type_by_id[resource.type], resource.yard, []
        for wanted in self._wanted.get(resource.id, ()):
            visits = [visit for visit in wanted.visits if visit.order not in self.dropped]
            route = self._route(kind, yard, wanted, visits)
            if len(route.visits) < len(visits):
                hurried = [Visit(visit.order, self.not_before[visit.order]) for visit in visits]
                route = max(route, self._route(kind, yard, wanted, hurried), key=lambda route: len(route.visits))
            if route.visits or route.to_yard != yard:
                routes.append(route)
                yard = route.to_yard
        while routes and not routes[-1].visits:
            routes.pop()
        return routes

    def _route(self, kind: ResourceType, yard: str, wanted: Route, visits: list[Visit]) -> Route:
        """As many of the visits as fit in their turn, none before its old minute."""
        shift = self._instance.shifts[wanted.shift - 1]
        kept: list[Visit] = []
        stops, load = [(yard, shift.start)], 0
        for visit in visits:
            order, (place, free_at) = self._instance.order_by_id[visit.order], stops[-1]
            arrival = free_at + self._minutes(kind, place, order.location)
            start = self._clear_of_blocks(order, max(arrival, visit.start, self.not_before[order.id]))
            overloaded = kind.capacity is not None and load + order.load > kind.capacity
            if start <= min(order.latest, shift.end - order.duration) and not overloaded:
                kept.append(Visit(order.id, int(start)))
                stops.append((order.location, int(start) + order.duration))
                load += order.load
        while kept and self._yard_in_reach(kind, *stops[-1], wanted) is None:
            kept.pop()
            stops.pop()
        to_yard = self._yard_in_reach(kind, *stops[-1], wanted, otherwise=None if kept else yard)
        assert to_yard is not None
        return Route(wanted.resource, wanted.shift, yard, to_yard, tuple(kept))

    def _yard_in_reach(
        self, kind: ResourceType, place: str, free_at: int, wanted: Route, otherwise: str | None = None
    ) -> str | None:
        """The route's old end if it can be reached within the shift; else `otherwise`, or the nearest yard that can."""
        instance = self._instance
        minutes_left = instance.shifts[wanted.shift - 1].end - free_at
        if wanted.to_yard in instance.yards and self._minutes(kind, place, wanted.to_yard) <= minutes_left:
            return wanted.to_yard
        yard = otherwise or min(instance.yards, key=lambda yard: instance.network.km(place, yard))
        return yard if self._minutes(kind, place, yard) <= minutes_left else None

    def _minutes(self, kind: ResourceType, origin: str, destination: str) -> float:
        km = self._instance.network.km(origin, destination)
        return leg_minutes(km, kind.speed) if math.isfinite(km) else math.inf

    def _clear_of_blocks(self, order: Order, start: float) -> float:
        for block_start, block_end in sorted(self._blocks[None] + self._blocks.get(order.location, [])):
            if start < block_end and start + order.duration > block_start:
                start = block_end
        return start


def _assignable(instance: Instance, routes: Iterable[Route]) -> dict[str, list[Route]]:
    """By resource and in order of shifts: the routes that may be worked, with the visits that the resource may make."""
    by_resource: dict[str, list[Route]] = {}
    seen: set[str] = set()

    def may_serve(resource: Resource, name: str) -> bool:
        order = instance.order_by_id.get(name)
        if order is None or name in seen or order.service not in instance.type_by_id[resource.type].services:
            return False
        if order.resources is not None and resource.id not in order.resources:
            return False
        seen.add(name)
        return True

    for route in sorted(routes, key=lambda route: route.shift):
        resource = instance.resource_by_id.get(route.resource)
        if resource is None or not 1 <= route.shift <= len(instance.shifts) or route.shift in resource.off:
            continue
        own = by_resource.setdefault(resource.id, [])
        if not own or own[-1].shift < route.shift:
            own.append(evolve(route, visits=tuple(visit for visit in route.visits if may_serve(resource, visit.order))))
    return by_resource
