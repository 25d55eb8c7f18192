"""Roll a small instance. Lengths are fractions of a shift, so that windows, links and shift ends often bind."""

import itertools
from typing import Any

from attrs import frozen

from bnp.errors import InputError
from bnp.generator.dice import Dice
from bnp.model.fields import field, whole
from bnp.model.instance import Instance
from bnp.model.records import Block, Location, Order, Precedence, Resource, ResourceType, Shift, Sync, Track, Weights

_SERVICES = ("A", "B", "C")
# In a shift of a few minutes, being wrong by one minute changes the optimum.
_SHIFT_MINUTES = (24, 12, 60, 480)
_FIRST_MINUTES = (0, 0, 0, -300, 500_000, 10_000_000)
_WEIGHTS = (
    Weights(),
    Weights(100, 1, 60),
    Weights(500, 1, 60),
    Weights(1000, 10, 1),
    Weights(50, 1, 0),
    Weights(100, 0, 60),
    Weights(200, 0.1, 600),
    Weights(2000, 0.5, 6000),
    Weights(10, 0, 0),
)
_PRIZELESS_WEIGHTS = (Weights(0, 1, 60), Weights(0, 1, 0), Weights(0, 0, 0))


@frozen
class Sizes:
    min_orders: int = field(whole(0))
    max_orders: int = field(whole(0))
    max_resources: int = field(whole(1))
    max_shifts: int = field(whole(1))
    max_yards: int = field(whole(1))

    def __attrs_post_init__(self) -> None:
        if self.max_orders < self.min_orders:
            raise InputError(f"max_orders ({self.max_orders}) is less than min_orders ({self.min_orders})")


def mixed_instance(seed: int, sizes: Sizes) -> Instance:
    dice = Dice(seed, "mixed")
    span = dice.pick(_SHIFT_MINUTES)
    shifts = _shifts(dice, span, dice.between(1, sizes.max_shifts))
    yards = [f"Y{number}" for number in range(dice.between(1, sizes.max_yards))]
    places = yards + [f"L{number}" for number in range(dice.between(1, max(4, sizes.max_orders // 2)))]
    types = [_resource_type(dice, f"K{number}") for number in range(dice.between(1, 2))]
    fleet = range(_leaning_high(dice, 1, sizes.max_resources))
    resources = [_resource(dice, f"R{number}", types, yards, len(shifts)) for number in fleet]
    offered = [
        service for resource in resources for kind in types if kind.id == resource.type for service in kind.services
    ]
    prizeless = dice.chance(6)
    backlog = _Backlog(
        dice, span, shifts, places, offered, resources, 50 if prizeless else dice.pick((0, 0, 0, 15, 35))
    )
    backlog.fill(_leaning_high(dice, sizes.min_orders, sizes.max_orders))
    return Instance(
        name=f"random-{seed}",
        weights=dice.pick(_PRIZELESS_WEIGHTS if prizeless else _WEIGHTS),
        release=backlog.release,
        shifts=tuple(shifts),
        yards=tuple(yards),
        **dice.pick((_line, _tracks, _matrix))(dice, dice.shuffled(places), span),
        resource_types=tuple(types),
        resources=tuple(resources),
        orders=tuple(dice.shuffled(backlog.orders)),
        syncs=tuple(backlog.syncs),
        precedences=tuple(backlog.precedences),
        blocks=tuple(_block(dice, span, shifts, places) for _ in range(dice.pick((0, 0, 1, 2, 3)))),
    )


def _leaning_high(dice: Dice, least: int, most: int) -> int:
    return max(dice.between(least, most) for _ in range(4))


def _shifts(dice: Dice, span: int, count: int) -> list[Shift]:
    shifts, start = [], dice.pick(_FIRST_MINUTES)
    for _ in range(count):
        shifts.append(Shift(start, start + dice.pick((span, span, span, span // 2, span * 3 // 2))))
        start = shifts[-1].end + dice.pick((0, 1, span // 4, span))
    return shifts


def _km(dice: Dice, most: int) -> float:
    return dice.between(0, most) + dice.pick((0, 0, 0.5, 0.3))


def _line(dice: Dice, places: list[str], span: int) -> dict[str, Any]:
    length = span // dice.pick((4, 4, 2, 2, 1))
    return {"locations": [Location(place, _km(dice, length)) for place in places]}


def _tracks(dice: Dice, places: list[str], span: int) -> dict[str, Any]:
    """A tree that may lack a branch, and may have a loop or a parallel track."""
    ends = [(places[index], dice.pick(places[:index])) for index in range(1, len(places))]
    ends = [pair for index, pair in enumerate(ends) if index == 0 or not dice.chance(12)]
    if dice.chance(40):
        first, second, *_ = dice.shuffled(places)
        ends.append((first, second))
    tracks = [Track(first, second, _km(dice, span // 5)) for first, second in ends]
    return {"locations": [Location(place) for place in places], "tracks": tracks}


def _matrix(dice: Dice, places: list[str], span: int) -> dict[str, Any]:
    """Short legs and a few very long ones, so that a detour through an order can be the quick way."""
    symmetric = not dice.chance(70)
    km = [[0.0] * len(places) for _ in places]
    for row, column in itertools.permutations(range(len(places)), 2):
        mirrored = symmetric and column < row
        km[row][column] = km[column][row] if mirrored else _km(dice, 2 * span if dice.chance(25) else span // 6)
    return {"locations": [Location(place) for place in places], "distances": km}


def _resource_type(dice: Dice, name: str) -> ResourceType:
    return ResourceType(
        name,
        tuple(dice.some(_SERVICES)),
        speed=dice.pick((60, 60, 40, 90, 72.5)),
        cost_per_km=dice.pick((1, 1, 2.94, 0.25, 22, 0)),
        capacity=dice.between(1, 5) if dice.chance(30) else None,
    )


def _resource(dice: Dice, name: str, types: list[ResourceType], yards: list[str], shift_count: int) -> Resource:
    off = sorted(dice.some(range(1, shift_count + 1))[:2]) if dice.chance(15) else []
    return Resource(name, dice.pick(types).id, dice.pick(yards), tuple(off))


def _block(dice: Dice, span: int, shifts: list[Shift], places: list[str]) -> Block:
    shift = dice.pick(shifts)
    start = dice.between(shift.start - 1, shift.end)
    return Block(start, start + dice.between(1, span // 4), tuple(dice.some(places)) if dice.chance(70) else None)


class _Backlog:
    """Orders in groups that start together. A precedence leads from an earlier group, so there is no cycle."""

    def __init__(
        self,
        dice: Dice,
        span: int,
        shifts: list[Shift],
        places: list[str],
        offered: list[str],
        resources: list[Resource],
        percent_required: int,
    ) -> None:
        self._dice, self._span, self._shifts, self._places = dice, span, shifts, places
        self._offered, self._percent_required = offered, percent_required
        self._resources = [resource.id for resource in resources]
        self.release = dice.pick((0, 0, 1, span // 8))
        self.orders: list[Order] = []
        self.syncs: list[Sync] = []
        self.precedences: list[Precedence] = []

    def fill(self, count: int) -> None:
        dice = self._dice
        while len(self.orders) < count:
            synced = dice.chance(35 if len(self._resources) > 1 else 8)
            size = min(
                dice.pick((2, 2, 3 if len(self._resources) > 2 else 2)) if synced else 1, count - len(self.orders)
            )
            leaders = dice.shuffled(self.orders)[: dice.pick((0, 0, 0, 0, 1, 1, 1, 2))]
            shift = dice.pick(self._shifts)
            around = leaders[0].requested if leaders and not dice.chance(25) else shift.start
            group = [self._order(f"O{len(self.orders) + member}", around) for member in range(size)]
            self.orders += group
            if size > 1:
                self.syncs.append(Sync(tuple(order.id for order in group), all_or_none=not dice.chance(45)))
            self.precedences += [self._precedence(leader, dice.pick(group)) for leader in leaders]

    def _order(self, name: str, around: int) -> Order:
        dice, span = self._dice, self._span
        requested = around + dice.between(0, span // 2) - span // 6
        window = dice.pick((span, span, span, span // 2, span // 2, 2 * span, 2 * span, 5 * span, span // 4, 0))
        return Order(
            name,
            location=dice.pick(self._places),
            service=dice.pick(_SERVICES if dice.chance(5) else self._offered),
            requested=requested,
            latest=requested + window,
            duration=dice.between(1, span // dice.pick((6, 6, 4, 4, 2))),
            priority=dice.pick((1, 2, 3, 5, 10, 10, 2.5, 0)),
            required=dice.chance(self._percent_required),
            load=dice.pick((0, 1, 1, 2, 3)),
            resources=tuple(dice.some(self._resources)) if dice.chance(12) else None,
        )

    def _precedence(self, before: Order, after: Order) -> Precedence:
        dice, span = self._dice, self._span
        trailing = -dice.between(1, before.duration)
        min_gap = dice.pick((None, 0, dice.between(1, span // 3), trailing, -before.duration))
        least = self.release if min_gap is None else min_gap
        max_gap = least + dice.pick((0, 1, span // 6, span)) if dice.chance(40) else None
        return Precedence(before.id, after.id, min_gap, max_gap, needs_before=not dice.chance(50))
