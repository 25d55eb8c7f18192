"""Families of random instances for the stress run: the usual mix, and that mix pushed to extreme numbers."""

from collections.abc import Callable
from typing import Any

from attrs import evolve

import bnp
from bnp.generator.dice import Dice
from bnp.testing import random_instance
from scripts.shapes import SHAPES, draw


def _each(records: tuple[Any, ...], change: Callable[[int], int], *names: str) -> tuple[Any, ...]:
    """The records with `change` applied to those of the named fields that have a value."""
    return tuple(
        evolve(record, **{name: change(value) for name in names if (value := getattr(record, name)) is not None})
        for record in records
    )


def _retimed(instance: bnp.Instance, change: Callable[[int], int]) -> bnp.Instance:
    return evolve(
        instance,
        shifts=_each(instance.shifts, change, "start", "end"),
        orders=_each(instance.orders, change, "requested", "latest"),
        blocks=_each(instance.blocks, change, "start", "end"),
    )


def larger(seed: int) -> bnp.Instance:
    """Beyond the exhaustive search, where the tree and the cuts have more to do."""
    return random_instance(seed, min_orders=7, max_orders=12, max_resources=5, max_shifts=4)


def railway(seed: int) -> bnp.Instance:
    dice = Dice(seed, "railway")
    preset = dice.pick(("efvm-04", "efvm-06", "months-100-9", "busy-60"))
    return bnp.generate(preset, seed=seed, orders=dice.between(8, 20), shifts=dice.between(2, 5), fleet=14)


def weights(seed: int) -> bnp.Instance:
    """Each weight anywhere from 1e-3 to 1e9."""
    dice = Dice(seed, "weights")
    return evolve(random_instance(seed), weights=bnp.Weights(*(10.0 ** dice.between(-3, 9) for _ in range(3))))


def costless(seed: int) -> bnp.Instance:
    """Travel and delay are free, and half the time so is leaving an order out: many plans tie."""
    instance = random_instance(seed)
    types = _each(instance.resource_types, lambda _: 0, "cost_per_km")
    return evolve(instance, resource_types=types, weights=bnp.Weights(Dice(seed, "costless").pick((0, 1)), 10, 0))


def late(seed: int) -> bnp.Instance:
    """Times near 1e7, and some orders that have waited since minute 0."""
    instance, dice = random_instance(seed), Dice(seed, "late")
    instance = _retimed(instance, lambda minute: minute - instance.shifts[0].start + 9_999_900)
    orders = tuple(evolve(order, requested=0) if dice.chance(25) else order for order in instance.orders)
    return evolve(instance, orders=orders)


def twins(seed: int) -> bnp.Instance:
    """Identical copies of a few orders, with their links, and of the resources."""
    instance = random_instance(seed, min_orders=1, max_orders=3, max_resources=2, max_shifts=2)
    copies = ["'" * number for number in range(Dice(seed, "twins").between(2, 3))]
    return evolve(
        instance,
        orders=tuple(evolve(order, id=order.id + mark) for mark in copies for order in instance.orders),
        resources=tuple(evolve(unit, id=unit.id + mark) for mark in copies for unit in instance.resources),
        syncs=tuple(
            evolve(sync, orders=tuple(name + mark for name in sync.orders))
            for mark in copies
            for sync in instance.syncs
        ),
        precedences=tuple(
            evolve(link, before=link.before + mark, after=link.after + mark)
            for mark in copies
            for link in instance.precedences
        ),
    )


def fine(seed: int) -> bnp.Instance:
    """Time steps 60 times finer."""

    def finer(minutes: int) -> int:
        return 60 * minutes

    instance = _retimed(random_instance(seed), finer)
    return evolve(
        instance,
        release=finer(instance.release),
        orders=_each(instance.orders, finer, "duration"),
        precedences=_each(instance.precedences, finer, "min_gap", "max_gap"),
        resource_types=tuple(evolve(kind, speed=kind.speed / 60) for kind in instance.resource_types),
    )


def endless(seed: int) -> bnp.Instance:
    """Huge numbers where people write them for "no deadline", "no limit" and "no way"."""
    instance, dice = random_instance(seed), Dice(seed, "endless")
    huge = 999_999_999
    distances = instance.distances and tuple(
        tuple(1e12 if km and dice.chance(20) else km for km in row) for row in instance.distances
    )
    return evolve(
        instance,
        distances=distances,
        orders=_each(instance.orders, lambda minute: huge if dice.chance(50) else minute, "latest"),
        precedences=_each(instance.precedences, lambda _: huge, "max_gap"),
        resource_types=_each(instance.resource_types, lambda _: huge, "capacity"),
    )


def clustered(seed: int, orders: int = 11) -> bnp.Instance:
    """More work than fits, at a few sites and without deadlines. The relaxation is weak, so trees are deep."""
    dice = Dice(seed, "clustered")
    sites, shifts = [0, *(dice.between(20, 60) for _ in range(2))], dice.between(1, 2)
    names = [f"O{number}" for number in range(orders)]
    linked = dice.shuffled(names)
    return bnp.Instance(
        weights=bnp.Weights(1000, 10, dice.pick((0, 1, 60))),
        shifts=[bnp.Shift(300 * shift, 300 * shift + 240) for shift in range(shifts)],
        locations=[
            bnp.Location("Y", 10),
            *(bnp.Location(name, dice.pick(sites) + dice.between(0, 4)) for name in names),
        ],
        yards=["Y"],
        resource_types=[bnp.ResourceType("crew", ["work"], 60, 1)],
        resources=[bnp.Resource(f"R{number}", "crew", "Y") for number in range(4 - shifts)],
        orders=[
            bnp.Order(name, name, "work", 0, 600, dice.between(200, 800) // orders, dice.between(2, 5))
            for name in names
        ],
        syncs=[bnp.Sync(linked[:2])] * dice.between(0, 1),
        precedences=[bnp.Precedence(*linked[2:4])] * dice.between(0, 1),
        zones=[bnp.Zone("Z", linked[3:7])] * dice.chance(30),
    )


def all_rules(seed: int) -> bnp.Instance:
    return random_instance(seed, format=2)


def all_larger(seed: int) -> bnp.Instance:
    return random_instance(seed, min_orders=7, max_orders=11, max_resources=5, max_shifts=4, format=2)


def lawful(seed: int) -> bnp.Instance:
    """All nineteen rules, at a size that is quick enough for runs of many thousands."""
    return random_instance(seed, max_orders=5, max_resources=3, format=3)


def lawful_larger(seed: int) -> bnp.Instance:
    return random_instance(seed, min_orders=6, max_orders=9, max_shifts=4, format=3)


def small(seed: int) -> bnp.Instance:
    """The shapes of the cliff finder, within reach of the exhaustive search."""
    return draw(list(SHAPES)[seed // 7 % len(SHAPES)], seed, 4, 6)


def small_larger(seed: int) -> bnp.Instance:
    return draw(list(SHAPES)[seed // 7 % len(SHAPES)], seed, 7, 10)


def unlinked(seed: int) -> bnp.Instance:
    """Nothing ties one start to another, so routes can be enumerated."""
    return evolve(all_larger(seed) if seed % 2 else all_rules(seed), syncs=(), precedences=(), zones=())


FAMILIES: dict[str, Callable[[int], bnp.Instance]] = {
    "plain": random_instance,
    **{family.__name__: family for family in (larger, railway, weights, costless, late, twins, fine, endless)},
    **{family.__name__: family for family in (clustered, all_rules, all_larger, small, small_larger, unlinked)},
    **{family.__name__: family for family in (lawful, lawful_larger)},
}
