"""A batch of timed routes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.arrays import Ints, first_from_sizes, ints, owners, take_ragged


class Routes(NamedTuple):
    """Each route owns a run of arcs from an origin to a destination, with the time at each arc's head.

    The time at a destination is not a choice, and is given as 0.
    """

    graph: Ints
    first: Ints
    arc: Ints
    time: Ints

    def take(self, chosen: Ints) -> "Routes":
        first, entries = take_ragged(self.first, chosen)
        return Routes(self.graph[chosen], first, self.arc[entries], self.time[entries])

    def fingerprints(self) -> list[int]:
        """A number for each route. A collision would only keep a column out, and cannot make a bound wrong."""
        position = np.arange(len(self.arc)) - self.first[owners(self.first)]
        mixed = (self.arc * 0x2545F4914F6CDD1D + self.time * 0x1D8E4E27C47D124F + position).view(np.uint64)
        mixed ^= mixed >> np.uint64(29)
        mixed *= np.uint64(0xBF58476D1CE4E5B9)
        mixed ^= mixed >> np.uint64(32)
        return list(np.add.reduceat(mixed, self.first[:-1]).tolist()) if len(self.graph) else []


NO_ROUTES = Routes(ints([]), ints([0]), ints([]), ints([]))


def concatenate(batches: Sequence[Routes]) -> Routes:
    if len(batches) == 1:
        return batches[0]
    return Routes(
        np.concatenate([batch.graph for batch in batches]),
        first_from_sizes(np.concatenate([batch.first[1:] - batch.first[:-1] for batch in batches])),
        np.concatenate([batch.arc for batch in batches]),
        np.concatenate([batch.time for batch in batches]),
    )
