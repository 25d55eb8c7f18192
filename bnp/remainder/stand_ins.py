"""Settled orders that stay in the smaller instance, each held at its minute by a resource made for it, at no cost.

With overlapping shifts or a negative gap, an open order may start with a settled one, or come before it. No window says
that exactly: a sync is one job in a zone and may go one way, and an order's end depends on who serves it and on breaks.
"""

import itertools
from collections.abc import Iterable, Iterator

from attrs import evolve

from bnp.model.instance import Instance
from bnp.model.limits import LARGEST_REAL
from bnp.model.plan import Route, Visit
from bnp.model.records import Order, Resource, ResourceType
from bnp.remainder.builder import Remainder


def add_stand_ins(rest: Remainder, settled_routes: Iterable[Route]) -> tuple[Route, ...]:
    """Returns the routes of the new resources. The plans of `rest` are then exactly the ways to complete the plan."""
    tied, names, routes = rest.tied(), unused_names(rest.whole, "kept"), []
    kind = next(names)
    if tied:
        rest.types.append(ResourceType(kind, (kind,), speed=LARGEST_REAL, cost_per_km=0))
    for route in settled_routes:
        shift = rest.whole.shifts[route.shift - 1]
        for order in (visit.order for visit in route.visits if visit.order in tied):
            name, (entry, exit_, start, end, _, possession, off_track) = next(names), rest.settled[order]
            off = tuple(number for number in range(1, len(rest.whole.shifts) + 1) if number != route.shift)
            # It owes no break, since the pauses of its work are in its duration.
            rest.resources.append(Resource(name, kind, entry, off, breaks_from=shift.end if shift.breaks else None))
            held = Order(order, entry, kind, start, start, end - start, 0, required=True, resources=(name,))
            rest.orders[order] = evolve(held, to=exit_, one_way=entry != exit_, off_track=off_track)
            routes.append(Route(name, route.shift, entry, route.to_yard, (Visit(order, start, possession=possession),)))
    return tuple(routes)


def unused_names(instance: Instance, stem: str) -> Iterator[str]:
    """For new orders, services, types and resources."""
    used = {*instance.order_by_id, *instance.type_by_id, *instance.resource_by_id}
    used.update((order.service for order in instance.orders), *(kind.services for kind in instance.resource_types))
    return (name for number in itertools.count(1) if (name := f"{stem} {number}") not in used)
