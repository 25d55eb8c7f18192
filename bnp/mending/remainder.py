"""The shifts after a past as an instance of their own, which any method can solve.

The plans of that instance are exactly the ways to go on from the past, and each is worth what it adds to it.
"""

import itertools
from collections.abc import Iterator

from attrs import evolve

from bnp.mending.past import Past
from bnp.model.instance import Instance
from bnp.model.records import Block, Shift, Sync, Track


def remainder(instance: Instance, past: Past) -> Instance:
    """The open orders and the shifts left, numbered from 1 again, with each resource where the past left it."""
    through, end = past.through, instance.shifts[-1].end
    parked = {route.resource: route.to_yard for route in sorted(past.routes, key=lambda route: route.shift)}
    rest = evolve(
        instance,
        shifts=instance.shifts[through:] or (Shift(end, end),),  # An instance has at least one.
        resources=tuple(
            evolve(
                resource,
                yard=parked.get(resource.id, resource.yard),
                off=tuple(shift - through for shift in resource.off if shift > through),
            )
            for resource in instance.resources
        ),
        orders=tuple(evolve(instance.order_by_id[name], latest=last) for name, (_, last) in past.open.items()),
        syncs=tuple(
            Sync(members, sync.all_or_none)
            for sync in instance.syncs
            if len(members := tuple(name for name in sync.orders if name in past.open)) > 1
        ),
        precedences=tuple(link for link in instance.precedences if {link.before, link.after} <= past.open.keys()),
    )
    held = {
        order.id: past.open[order.id][0]
        for order in rest.orders
        if past.open[order.id][0] > max(order.requested, rest.shifts[0].start)
    }
    return _holding_back(rest, held) if held else rest


def _holding_back(instance: Instance, earliest: dict[str, int]) -> Instance:
    """Keep these orders from starting before the given minutes.

    A later `requested` would forgive some of an order's delay. So each moves to a twin of its location instead, 0 km
    away, which is blocked until that minute.
    """
    held = [instance.order_by_id[name] for name in earliest]
    twin_of = dict(zip(earliest, _unused_location_ids(instance), strict=False))
    twins_at: dict[str, list[str]] = {}
    for order in held:
        twins_at.setdefault(order.location, []).append(twin_of[order.id])
    index = {location.id: number for number, location in enumerate(instance.locations)}
    originals = [*range(len(index)), *(index[order.location] for order in held)]

    def with_twins(block: Block) -> Block:
        twins = [twin for place in block.locations or () for twin in twins_at.get(place, ())]
        return evolve(block, locations=(*(block.locations or ()), *twins)) if twins else block

    tracks, distances = instance.tracks, instance.distances
    return evolve(
        instance,
        locations=(
            *instance.locations,
            *(evolve(instance.locations[index[order.location]], id=twin_of[order.id]) for order in held),
        ),
        tracks=tracks and (*tracks, *(Track(order.location, twin_of[order.id], 0) for order in held)),
        distances=distances and tuple(tuple(distances[row][column] for column in originals) for row in originals),
        orders=tuple(evolve(order, location=twin_of.get(order.id, order.location)) for order in instance.orders),
        blocks=(
            *map(with_twins, instance.blocks),
            *(Block(order.requested, earliest[order.id], (twin_of[order.id],)) for order in held),
        ),
    )


def _unused_location_ids(instance: Instance) -> Iterator[str]:
    used = {location.id for location in instance.locations}
    return (name for number in itertools.count(1) if (name := f"twin {number}") not in used)
