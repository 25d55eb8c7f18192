"""Roll a round of inspections for one vehicle, with a planted optimum.

A short tour through all sites is cut into shifts, with a yard near each cut. Each shift then gets just the time that
its part takes. So a plan can serve every order, and since nothing else counts, that plan is optimal.
"""

import itertools
import math
from collections.abc import Sequence

from bnp.errors import InputError
from bnp.generator.dice import Dice
from bnp.generator.shape import Shape
from bnp.model.instance import Instance
from bnp.model.records import Location, Order, Resource, ResourceType, Shift, Weights

Point = tuple[int, int]

_DAY_MINUTES = 24 * 60
_KM_PER_HOUR = 60  # So a km takes a minute.
_YARD_KM = 20  # From the site where the tour is cut, along each axis, at most.
_SPARE_MINUTES = 0


def roaming(shape: Shape, seed: int, name: str) -> Instance:
    """The sites lie in a square whose side is `line_km`."""
    if not shape.shifts < shape.yards or shape.orders < shape.shifts or shape.fleet != 1:
        raise InputError("a roaming vehicle works alone, and needs an order for each shift and more yards than shifts")
    dice, side = Dice(seed, "roaming"), round(shape.line_km)
    spots = [(dice.between(0, side), dice.between(0, side)) for _ in range(shape.orders + shape.yards - shape.shifts)]
    sites, (home, *decoys) = spots[: shape.orders], spots[shape.orders :]
    work = [shape.roll_duration(dice) for _ in sites]
    tour, yards, shifts = _short_tour(home, sites), [home], list[Shift]()
    cuts = [shape.orders * shift // shape.shifts for shift in range(shape.shifts + 1)]
    for first, end in itertools.pairwise(cuts):
        x, y = sites[tour[end - 1]]
        yards.append((x + dice.between(-_YARD_KM, _YARD_KM), y + dice.between(-_YARD_KM, _YARD_KM)))
        way = [yards[-2], *(sites[site] for site in tour[first:end]), yards[-1]]
        minutes = sum(itertools.starmap(_km, itertools.pairwise(way))) + sum(work[site] for site in tour[first:end])
        start = _DAY_MINUTES * math.ceil(shifts[-1].end / _DAY_MINUTES) if shifts else 0
        shifts.append(Shift(start, start + minutes + _SPARE_MINUTES))
    points = [home, *dice.shuffled(yards[1:] + decoys), *sites]
    names = [f"Y{number}" for number in range(shape.yards)] + [f"P{number}" for number in range(shape.orders)]
    return Instance(
        name=name,
        weights=Weights(1, 0, 0),
        shifts=tuple(shifts),
        locations=tuple(map(Location, names)),
        yards=tuple(names[: shape.yards]),
        distances=tuple(tuple(_km(one, other) for other in points) for one in points),
        resource_types=(ResourceType("inspection-vehicle", ("inspection",), _KM_PER_HOUR, 1),),
        resources=(Resource("V1", "inspection-vehicle", names[0]),),
        orders=tuple(
            Order(f"OM{site + 1}", f"P{site}", "inspection", 0, shifts[-1].end, minutes, dice.between(1, 10))
            for site, minutes in enumerate(work)
        ),
    )


def _km(one: Point, other: Point) -> int:
    """Rounded up, in whole numbers, so that every machine agrees."""
    square = (one[0] - other[0]) ** 2 + (one[1] - other[1]) ** 2
    return square and math.isqrt(square - 1) + 1


def _short_tour(home: Point, sites: Sequence[Point]) -> list[int]:
    """Always on to the nearest site; then parts are reversed until that saves nothing."""
    points, left, tour = [*sites, home], list(range(len(sites))), [len(sites)]
    while left:
        tour.append(min(left, key=lambda site: _km(points[tour[-1]], points[site])))
        left.remove(tour[-1])

    def km(one: int, other: int) -> int:
        return _km(points[tour[one]], points[tour[other]]) if other < len(tour) else 0

    has_saved = True
    while has_saved:
        has_saved = False
        for first, last in itertools.combinations(range(1, len(tour)), 2):
            if km(first - 1, last) + km(first, last + 1) < km(first - 1, first) + km(last, last + 1):
                tour[first : last + 1], has_saved = tour[last : first - 1 : -1], True
    return tour[1:]
