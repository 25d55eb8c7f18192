"""A batch of timed routes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.arrays import Ints, first_from_sizes, ints, take_ragged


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
