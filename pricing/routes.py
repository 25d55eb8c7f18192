"""A batch of timed routes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.arrays import Ints, empty_ints, ints
from pricing.compiling import kernel


class Routes(NamedTuple):
    """Each route owns a run of arcs from an origin to a destination, with the time at each arc's head.

    The time at a destination is not a choice, and is given as 0.
    """

    graph: Ints
    first: Ints
    arc: Ints
    time: Ints

    def take(self, chosen: Ints) -> "Routes":
        first = empty_ints(len(chosen) + 1)
        size = _lay_out(self.first, chosen, first)
        taken = Routes(self.graph[chosen], first, empty_ints(size), empty_ints(size))
        _copy(self, chosen, taken)
        return taken

    def fingerprints(self) -> Ints:
        """A number for each route. A collision would only keep a column out, and cannot make a bound wrong."""
        numbers = empty_ints(len(self.graph))
        _mix(self, numbers)
        return numbers


NO_ROUTES = Routes(ints([]), ints([0]), ints([]), ints([]))


def concatenate(batches: Sequence[Routes]) -> Routes:
    if len(batches) == 1:
        return batches[0]
    graph, _, arc, time = zip(*batches, strict=True)
    first, size = [NO_ROUTES.first], 0
    for batch in batches:
        first.append(batch.first[1:] + size)
        size += len(batch.arc)
    return Routes(np.concatenate(graph), np.concatenate(first), np.concatenate(arc), np.concatenate(time))


@kernel
def _lay_out(first: Ints, chosen: Ints, taken: Ints) -> int:
    taken[0] = 0
    for place, route in enumerate(chosen):
        taken[place + 1] = taken[place] + first[route + 1] - first[route]
    return int(taken[-1])


@kernel
def _copy(routes: Routes, chosen: Ints, taken: Routes) -> None:
    for place, route in enumerate(chosen):
        for entry in range(taken.first[place], taken.first[place + 1]):
            source = entry - taken.first[place] + routes.first[route]
            taken.arc[entry], taken.time[entry] = routes.arc[source], routes.time[source]


@kernel
def _mix(routes: Routes, numbers: Ints) -> None:
    for route in range(len(numbers)):
        number = 0
        for entry in range(routes.first[route], routes.first[route + 1]):
            number = (number + 1 + routes.arc[entry] * 0x2545F4914F6CDD1D + routes.time[entry]) * 0x1D8E4E27C47D124F
            number ^= number >> 29
        numbers[route] = number
