"""Small instances of many shapes. Each shape is hard for one relaxation or another, and easy to state."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

from attrs import evolve

import bnp
from bnp.generator.dice import Dice

Shape = Callable[[Dice, int], bnp.Instance]


def _sites(dice: Dice, count: int) -> dict[str, Any]:
    """A yard Y and so many places: on a line, in a plane, or in a few clusters of a plane."""
    names, kind = ["Y", *(f"P{number}" for number in range(count))], dice.pick(("line", "plane", "clusters"))
    if kind == "line":
        spread = dice.pick((3, 30))
        return {
            "locations": [bnp.Location(name, 20 * (name != "Y") + dice.between(0, 10 * spread) / 10) for name in names]
        }
    centres = [(dice.between(0, 30), dice.between(0, 30)) for _ in range(3 if kind == "clusters" else len(names))]
    points = [(x + dice.between(0, 3), y + dice.between(0, 3)) for x, y in (dice.pick(centres) for _ in names)]
    km = [[round(math.dist(one, other), 1) for other in points] for one in points]
    return {"locations": [bnp.Location(name) for name in names], "distances": km}


def _crews(dice: Dice, crews: int, shifts: int, orders: Sequence[bnp.Order], **fields: Any) -> bnp.Instance:
    return bnp.Instance(
        weights=bnp.Weights(delay=dice.pick((0, 1))),
        shifts=[bnp.Shift(1440 * day, 1440 * day + 480) for day in range(shifts)],
        yards=["Y"],
        resource_types=[bnp.ResourceType("crew", ["work"], 60, 1)],
        resources=[bnp.Resource(f"R{number}", "crew", "Y") for number in range(crews)],
        orders=orders,
        **fields,
    )


def _backlog(dice: Dice, count: int, minutes: int) -> list[bnp.Order]:
    """Without deadlines, and of about so many minutes in all."""
    mean = max(2, minutes // count)
    return [
        bnp.Order(
            f"O{number}", f"P{number}", "work", 0, 10_000, dice.between(mean // 2, 3 * mean // 2), dice.between(1, 3)
        )
        for number in range(count)
    ]


def crew(dice: Dice, count: int) -> bnp.Instance:
    """One crew has time for all, or nearly."""
    return _crews(dice, 1, 1, _backlog(dice, count, dice.pick((250, 400))), **_sites(dice, count))


def tour(dice: Dice, count: int) -> bnp.Instance:
    """One van has two days."""
    return _crews(dice, 1, 2, _backlog(dice, count, dice.pick((550, 800))), **_sites(dice, count))


def fleet(dice: Dice, count: int) -> bnp.Instance:
    """A few crews, and about as much work as they can do."""
    crews = dice.between(2, 3)
    return _crews(dice, crews, 1, _backlog(dice, count, crews * dice.pick((250, 400))), **_sites(dice, count))


def sweep(dice: Dice, count: int) -> bnp.Instance:
    """One machine works every section of a network."""
    names = ["Y", *(f"P{number}" for number in range(dice.between(count // 2 + 1, count)))]
    ends = [(dice.pick(names[:number][-3:]), name) for number, name in enumerate(names) if number]
    ends += dice.shuffled([pair for pair in itertools.combinations(names, 2) if pair not in ends])[: count - len(ends)]
    tracks = [bnp.Track(*pair, dice.between(2, 7)) for pair in ends]
    orders = [
        bnp.Order(f"O{number}", one, "work", 0, 480, 3 * int(track.km), 1, to=other)
        for number, ((one, other), track) in enumerate(zip(ends, tracks, strict=True))
    ]
    return _crews(dice, 1, 1, orders, locations=[bnp.Location(name) for name in names], tracks=tracks)


def tool(dice: Dice, count: int) -> bnp.Instance:
    """Crews share one or two tools, which have too little time for all orders."""
    count, tools = max(2, 2 * count // 3), dice.pick((1, 1, 2))
    zones = [bnp.Zone("tools", most=tools)]
    return _crews(dice, 3, 1, _backlog(dice, count, 480 * tools), zones=zones, **_sites(dice, count))


def chain(dice: Dice, count: int) -> bnp.Instance:
    """Some orders of one or two crews follow others."""
    instance = dice.pick((crew, fleet))(dice, count)
    names = dice.shuffled([order.id for order in instance.orders])
    pairs = list(zip(names[::2], names[1::2], strict=False))[: dice.between(1, 4)]
    return evolve(instance, precedences=[bnp.Precedence(*pair, dice.pick((0, 0, 30))) for pair in pairs])


def pairs(dice: Dice, count: int) -> bnp.Instance:
    """Some jobs need two crews at once."""
    instance = fleet(dice, count)
    orders, synced = list(instance.orders), range(0, 2 * min(count // 2, dice.between(1, 4)), 2)
    for first in synced:
        orders[first + 1] = evolve(orders[first], id=orders[first + 1].id)
    return evolve(instance, orders=orders, syncs=[bnp.Sync([each.id for each in orders[at : at + 2]]) for at in synced])


def section(dice: Dice, count: int) -> bnp.Instance:
    """Some orders lie on a section that holds one gang at a time."""
    instance = fleet(dice, count)
    return evolve(
        instance, zones=[bnp.Zone("section", [order.location for order in instance.orders[: 1 + count // 3]])]
    )


SHAPES: dict[str, Shape] = {each.__name__: each for each in (crew, tour, fleet, sweep, tool, chain, pairs, section)}


def draw(shape: str, seed: int, fewest: int, most: int) -> bnp.Instance:
    """With about `fewest` to `most` orders."""
    dice = Dice(seed, shape)
    return evolve(SHAPES[shape](dice, dice.between(fewest, most)), name=f"{shape}-{seed}")
