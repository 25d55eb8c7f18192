"""Places, and the km and minutes between them."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnp.compiled.spans import FOREVER
from bnp.model.instance import Instance

NO_WAY = FOREVER // 4
"""The minutes between places that no track connects. A few of these still add up to less than FOREVER."""


def leg_minutes(km: Any, speed: float) -> NDArray[np.int64]:
    """Rule 4, for one leg or an array of them."""
    return np.asarray(np.minimum(np.ceil(60 * km / speed - 1e-6), NO_WAY), dtype=np.int64)


class Travel:
    """A place is a location that a route can touch.

    The first places are the *yards*: those of the instance, and then each spot on the line where a resource stands at
    first. No route ends at such a spot.
    """

    def __init__(self, instance: Instance) -> None:
        self._network, orders = instance.network, instance.orders
        yards = dict.fromkeys([*instance.yards, *(resource.yard for resource in instance.resources)])
        self.yards = len(yards)
        ends = [order.location for order in orders], [order.to or order.location for order in orders]
        self.places = list(dict.fromkeys([*yards, *ends[0], *ends[1]]))
        self.place_of = {location: place for place, location in enumerate(self.places)}
        self.site = np.array([self.place_of[location] for location in ends[0]], dtype=np.int64)
        """By order: the place of its location."""
        self.far_end = np.array([self.place_of[location] for location in ends[1]], dtype=np.int64)
        """By order: the other end of its stretch, or else its site."""
        self.is_two_way = (self.site != self.far_end) & np.array([not order.one_way for order in orders], np.bool_)
        """By order: it is a stretch that may be worked in either direction."""

    @cached_property
    def km(self) -> NDArray[np.float64]:
        """From each place to each; infinite where no track connects them."""
        return self._network.matrix(self.places)


class LegTables(NamedTuple):
    """Every leg between two places, for compiled code."""

    km: NDArray[np.float64]  # 0 where there is no way, which the minutes tell.
    minutes: NDArray[np.int64]  # A table for each speed.
    speed: NDArray[np.int64]  # By class: its table.


def leg_tables(travel: Travel, speeds: list[float], require_memory: Callable[[int], None]) -> LegTables:
    distinct, speed = np.unique(speeds, return_inverse=True)
    require_memory(8 * (len(distinct) + 4) * len(travel.places) ** 2)
    minutes = np.empty((len(distinct), *travel.km.shape), dtype=np.int64)
    for table, each in zip(minutes, distinct.tolist(), strict=True):
        table[:] = leg_minutes(travel.km, each)
    return LegTables(np.where(np.isinf(travel.km), 0.0, travel.km), minutes, speed.astype(np.int64))
