"""Long orders in parts. Each part is an order like any other, so no solver knows of them."""

import bisect
import itertools
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from attrs import evolve

from bnp.errors import InputError, within
from bnp.model.fields import whole
from bnp.model.grouping import grouped
from bnp.model.instance import Instance
from bnp.model.limits import MOST_PARTS, require_count
from bnp.model.records import Block, Group, Location, Order, Possession, Precedence, Zone

Area = TypeVar("Area", Block, Zone, Possession)

part_count = whole(1, MOST_PARTS)


def in_parts(instance: Instance, counts: Mapping[str, int], same_resource: Container[str] = ()) -> Instance:
    """A copy in which each order that `counts` names is so many orders in sequence, served all or none.

    The parts of an order in `same_resource` are served by one resource.
    """
    counts = _with_sync_partners(instance, {name: count for name, count in counts.items() if count > 1})
    if not counts:
        return instance
    with within("with its orders in parts, the instance"):
        require_count("orders", len(instance.orders) + sum(counts.values()) - len(counts))
    line = Line(instance.locations if instance.tracks is None and instance.distances is None else ())
    orders = instance.order_by_id | {order.id: order for order in _turned(instance, counts)}
    parts = {name: _parts(instance, order, counts.get(name, 1), line) for name, order in orders.items()}
    ids = {name: tuple(part.id for part in each) for name, each in parts.items()}
    chains = [chain for chain in ids.values() if len(chain) > 1]
    return evolve(
        instance,
        **line.network_with_cuts(instance.blocks, instance.zones, instance.possessions),
        orders=tuple(itertools.chain.from_iterable(parts.values())),
        syncs=tuple(
            evolve(sync, orders=together)
            for sync in instance.syncs
            for together in zip(*(ids[name] for name in sync.orders), strict=True)
        ),
        precedences=(
            *(evolve(link, before=ids[link.before][-1], after=ids[link.after][0]) for link in instance.precedences),
            *(Precedence(before, after, min_gap=0) for chain in chains for before, after in itertools.pairwise(chain)),
        ),
        groups=(
            *(_with_parts(group, ids) for group in instance.groups),
            *(Group(chain, "all_or_none") for chain in chains),
            *(Group(chain, "same_resource") for name, chain in ids.items() if name in same_resource and chain[1:]),
        ),
    )


def _with_parts(group: Group, ids: Mapping[str, tuple[str, ...]]) -> Group:
    """The parts are served all or none, so the first can stand for them all, except in who serves them."""
    count = None if group.rule == "same_resource" else 1
    return evolve(group, orders=tuple(part for name in group.orders for part in ids[name][:count]))


def _turned(instance: Instance, counts: Mapping[str, int]) -> Iterator[Order]:
    """Partners that go the same way must be cut from the same end, or their parts would lie on different stretches."""
    for sync in instance.syncs:
        partners = (instance.order_by_id[name] for name in sync.orders if sync.same_way and name in counts)
        for alike in grouped((frozenset((each.location, each.to)), each) for each in partners if each.to).values():
            leader = max(alike, key=lambda each: each.one_way)
            for order in (each for each in alike if each.location != leader.location):
                if order.one_way:
                    pair = f"orders {leader.id!r} and {order.id!r}"
                    raise InputError(f"{pair} must go the same way, but are one_way from opposite ends")
                yield evolve(order, location=leader.location, to=leader.to)


def _with_sync_partners(instance: Instance, counts: dict[str, int]) -> dict[str, int]:
    for sync in instance.syncs:
        stated = [name for name in sync.orders if name in counts]
        for first, other in itertools.pairwise(stated):
            if counts[first] != counts[other]:
                raise InputError(
                    f"orders {first!r} and {other!r} start together, so they need the same number of parts,"
                    f" not {counts[first]} and {counts[other]}"
                )
        if stated:
            counts |= dict.fromkeys(sync.orders, counts[stated[0]])
    return counts


def _parts(instance: Instance, order: Order, count: int, line: "Line") -> list[Order]:
    if count == 1:
        return [order]
    if order.duration < count:
        raise InputError(f"order {order.id!r}: its {order.duration} minutes are too few for {count} parts")
    names = [f"{order.id}/{number}" for number in range(1, count + 1)]
    if taken := next((name for name in names if name in instance.order_by_id), None):
        raise InputError(f"order {order.id!r}: a part of it would be called {taken!r}, which another order is")
    with within(f"order {order.id!r}"):
        return [
            evolve(
                order,
                id=names[index],
                location=location,
                to=to,
                duration=_share(order.duration, count, index),
                load=_share(order.load, count, index),
                priority=order.priority / count,
                planned=None if index else order.planned,  # One shift is all that it names.
            )
            for index, (location, to) in enumerate(line.pieces(order, count))
        ]


def _share(total: int, count: int, index: int) -> int:
    """Whole shares that add up to the total, the larger ones first."""
    return total // count + (index < total % count)


class Line:
    """The locations of a network that is one line, or else none. `cuts` are those that are added between, by km."""

    def __init__(self, locations: Sequence[Location]) -> None:
        self._locations = locations
        self._km = {place.id: place.km or 0.0 for place in locations}
        self._at = {km: name for name, km in reversed(self._km.items())}
        self._posts = sorted(self._at)
        self.cuts: dict[float, Location] = {}

    def pieces(self, order: Order, count: int) -> list[tuple[str, str | None]]:
        if order.to is None or not self._km or self._km[order.location] == self._km[order.to]:
            return [(order.location, order.to)] * count
        first, last = self._km[order.location], self._km[order.to]
        low, high = sorted((first, last))
        to_the_metre = (round(first + (last - first) * number / count, 3) for number in range(1, count))
        inner = (self.place(min(max(km, low), high)) for km in to_the_metre)
        return list(itertools.pairwise([order.location, *inner, order.to]))

    def place(self, km: float) -> str:
        if km in self._at:
            return self._at[km]
        name = f"km {km:.15g}"
        while name in self._km:
            name += "'"
        self.cuts[km], self._km[name], self._at[km] = Location(name, km), km, name
        return name

    def between(self, first: str, last: str) -> list[str]:
        low, high = sorted((self._km[first], self._km[last]))
        return [name for name, km in self._km.items() if low <= km <= high]

    def network_with_cuts(
        self, blocks: Iterable[Block], zones: Iterable[Zone], possessions: Iterable[Possession]
    ) -> dict[str, Any]:
        """The fields of an instance that the cuts change."""
        if not self.cuts:
            return {}
        return {
            "locations": (*self._locations, *self.cuts.values()),
            "blocks": tuple(map(self._with_cuts, blocks)),
            "zones": tuple(map(self._with_cuts, zones)),
            "possessions": tuple(map(self._with_cuts, possessions)),
        }

    def _with_cuts(self, area: Area) -> Area:
        """A cut belongs to an area that has the locations on both sides, or a part could slip out of it."""
        if area.locations is None:
            return area
        held = {self._km[name] for name in area.locations}
        return evolve(area, locations=tuple(dict.fromkeys(area.locations + self._cuts_within(held))))

    def _cuts_within(self, posts: set[float]) -> tuple[str, ...]:
        inner = (cut for km, cut in self.cuts.items() if self._posts[0] < km < self._posts[-1])
        return tuple(cut.id for cut in inner if posts.issuperset(self._neighbours(self._km[cut.id])))

    def _neighbours(self, km: float) -> list[float]:
        after = bisect.bisect(self._posts, km)
        return self._posts[after - 1 : after + 1]
