"""Time reading an instance and checking a plan at several sizes, to show that both grow about linearly.

python3 dev python scripts/reading_speed.py
"""

import functools
import itertools
import time
import timeit

from attrs import evolve

import bnp
from bnp.files.instance_json import format_instance, parse_instance


def railway(orders: int, on_tracks: bool) -> bnp.Instance:
    """The line, the fleet and the blocks grow with the orders."""
    shape = bnp.generate(orders=orders, shifts=36, fleet=orders // 16, line_km=orders, yards=orders // 75)
    line = sorted(shape.locations, key=lambda location: location.km or 0)
    tracks = tuple(bnp.Track(one.id, two.id, (two.km or 0) - (one.km or 0)) for one, two in itertools.pairwise(line))
    blocks = tuple(bnp.Block(-2 * number - 1, -2 * number) for number in range(orders // 10))
    return evolve(shape, tracks=tracks if on_tracks else None, blocks=blocks)


def full_plan(instance: bnp.Instance) -> bnp.Plan:
    """Every order on a route from the nearest yard. It breaks rules, which is only more work for the checker."""
    post = {location.id: location.km or 0 for location in instance.locations}
    turns = itertools.product(instance.resources, range(1, len(instance.shifts) + 1))
    routes = []
    for order, (resource, shift) in zip(instance.orders, turns, strict=False):
        _, yard = min((abs(post[yard] - post[order.location]), yard) for yard in instance.yards)
        routes.append(bnp.Route(resource.id, shift, yard, yard, (bnp.Visit(order.id, order.requested),)))
    return bnp.Plan(tuple(routes))


def milliseconds(instance: bnp.Instance) -> tuple[float, float]:
    """The least processor time of five tries. Each check gets an instance that has cached no distances."""
    content, plan = format_instance(instance).encode(), full_plan(instance)
    copies = [evolve(instance) for _ in range(5)]
    repeat = functools.partial(timeit.repeat, timer=time.process_time, number=1, repeat=len(copies))
    reading = repeat(lambda: parse_instance(content, "timed"))
    checking = repeat(lambda: bnp.check(copies.pop(), plan))
    return 1000 * min(reading), 1000 * min(checking)


if __name__ == "__main__":
    print("network  orders  read, ms  check, ms")
    for network, size in itertools.product(("line", "tracks"), (300, 3000, 30_000)):
        print("{:7} {:7} {:9.0f} {:10.0f}".format(network, size, *milliseconds(railway(size, network == "tracks"))))
