"""The course of the annealing: coolings that grow longer, mild and hot in turn.

A mild one keeps the shape of the best plan, and a hot one may lose it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from bnp.compiled.schedule import Schedule
from bnp.search.incumbent import Incumbent
from bnp.search.lns.improver import Improver


class CoolingParameters(NamedTuple):
    mild: float = 0.1  # The heat of a mild cooling; a hot one has 1.
    first_length: tuple[int, int] = 20, 3  # Iterations: so many, and so many for each order.
    growth: int = 2  # Of each cooling over the last.
    fresh_length: int = 6  # The most for each order, when a plan of another make has become the best.


COOLING = CoolingParameters()


class Coolings:
    def __init__(self, annealer: Improver, incumbent: Incumbent, orders: int) -> None:
        self._annealer, self._incumbent, self._orders = annealer, incumbent, orders
        self._is_hot, self._position = False, 0
        self.length = COOLING.first_length[0] + COOLING.first_length[1] * orders
        """Of the cooling that is under way, or else of the next."""
        self.suggestion: Callable[[], Schedule] | None = None
        """Any thread may set this, to have a hot cooling begin from that schedule."""
        self.is_outdated = False
        """Any thread may set this, to have a short and mild cooling begin from the best plan."""

    @property
    def is_between(self) -> bool:
        return self._position == 0

    @property
    def has_plan(self) -> bool:
        return self._annealer.best_cost < math.inf

    def advance(self, iterations: int) -> int:
        """Go on with the present cooling for at most this long, and return how long that was."""
        annealer = self._annealer
        if (start := self._new_start()) is not None:
            # Routes that do not pay die out more easily than those that would pay grow.
            annealer.load(start, at_any_cost=self._is_hot)
        if not self.has_plan:
            self._position = 0
            return iterations
        begin, end = self._position, min(self.length, self._position + iterations)
        annealer.cool(end - begin, 1.0 if self._is_hot else COOLING.mild, begin / self.length, end / self.length)
        self._position = end
        if end == self.length:
            self._is_hot, self.length, self._position = not self._is_hot, COOLING.growth * self.length, 0
        if self._incumbent.is_beaten_by(annealer.best_cost):
            self._incumbent.offer(annealer.best())
        return end - begin

    def fit_into(self, iterations_left: float) -> None:
        """A cooling that is cut short is wasted, so the last one takes what is left; and is hot, if that is much."""
        if iterations_left < (1 + COOLING.growth) * self.length:
            self._is_hot = iterations_left > self.length
            self.length = max(int(iterations_left), self.length // COOLING.growth)

    def _new_start(self) -> Schedule | None:
        if self.is_outdated:
            self.is_outdated, self._is_hot, self._position = False, False, 0
            self.length = min(self.length, COOLING.fresh_length * self._orders)
        if (suggestion := self.suggestion) is not None:
            self.suggestion, self._is_hot, self._position = None, True, 0
            return suggestion()
        is_behind = self._incumbent.cost < self._annealer.best_cost - 1e-6
        return self._incumbent.schedule if self.is_between and (self._is_hot or is_behind) else None
