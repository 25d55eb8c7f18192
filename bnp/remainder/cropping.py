"""Leave out the shifts and locations that a remainder does not use, since they would make each model larger.

These functions change the fields that `Remainder.fields` gives, so that only the final instance is made and checked.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from attrs import evolve

from bnp.compiled.travel import Travel
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.model.records import Location, Order, Resource
from bnp.model.work import own_shifts

_NO_WAY_KM = 1e12


def in_shifts(whole: Instance, fields: dict[str, Any], shifts: range) -> dict[str, Any]:
    """With only these shifts, which are counted from 0. A calendar may go with the others, so `off` stands for it."""

    def resource(each: Resource) -> Resource:
        own = set(own_shifts(whole.shifts, each))
        return evolve(each, calendars=None, off=tuple(new for new, old in enumerate(shifts, 1) if old + 1 not in own))

    def order(each: Order) -> Order:
        if each.planned and each.planned.shift - 1 in shifts:
            return evolve(each, planned=evolve(each.planned, shift=each.planned.shift - shifts.start))
        return evolve(each, planned=None) if each.planned else each

    return fields | {
        "shifts": whole.shifts[shifts.start : shifts.stop],
        "resources": [resource(each) for each in fields["resources"]],
        "orders": [order(each) for each in fields["orders"]],
    }


def renumbered(routes: Iterable[Route], by: int) -> tuple[Route, ...]:
    return tuple(evolve(route, shift=route.shift + by) for route in routes)


def on_own_map(whole: Instance, fields: dict[str, Any], travel: Travel, stands: Sequence[str]) -> dict[str, Any]:
    """With a small matrix for a network: of the `stands`, where resources may park or set out, and the orders' ends.

    A matrix does not know what lies along a stretch. So each order gets its own ends, which blocks and zones list.
    """
    names = (name for number in itertools.count(1) if (name := f"site {number}") not in stands)
    original, orders, covered = {name: name for name in stands}, [], {}
    for order in fields["orders"]:
        location, to = next(names), None if order.to in (None, order.location) else next(names)
        original |= {location: order.location, to: order.to} if to else {location: order.location}
        covered[location] = whole.network.covered(order)
        orders.append(evolve(order, location=location, to=to))
    first, last = fields["shifts"][0].start, max(shift.end for shift in fields["shifts"])

    def in_time(spans: Iterable[Any]) -> tuple[Any, ...]:
        return tuple(span for span in spans if first < span.end and span.start < last)

    def moved(areas: Iterable[Any]) -> Iterator[Any]:
        for area in areas:
            if inside := [name for name, own in covered.items() if not own.isdisjoint(area.locations or own)]:
                yield evolve(area, locations=inside)

    places = [travel.place_of[name] for name in original.values()]
    return fields | {
        "locations": [Location(name) for name in original],
        "yards": [name for name in stands if name in whole.yards],
        "tracks": None,
        "distances": np.minimum(travel.km[np.ix_(places, places)], _NO_WAY_KM).tolist(),
        "orders": orders,
        "blocks": list(moved(in_time(whole.blocks))),
        "zones": [evolve(zone, taken=in_time(zone.taken)) for zone in moved(fields["zones"])],
    }
