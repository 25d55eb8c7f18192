"""One part after another, of a size that can just be solved."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.run import Run
from bnp.search.parts.choosing import choose
from bnp.search.parts.part import Part


class PartsParameters(NamedTuple):
    first_size: float = 40.0  # Orders.
    largest_share: float = 0.6  # Of all orders. A larger part would only repeat the tree search.
    first_work: float = 0.5  # For one part.
    growth: float = 1.15  # Of the size, after a part that took less than half of its work;
    shrinkage: float = 0.9  # and after one that ran out of it.
    patience: float = 1.04  # A part that gains nothing gives the next so much more work, and in turn a greater size.
    overhead: tuple[float, float] = 0.04, 6e-5  # Of cutting, pasting and checking: this, and this for each order.
    memory_gb: float = 0.5


PARTS = PartsParameters()


class Task(NamedTuple):
    instance: Instance
    start: tuple[Route, ...]
    most_work: float


class Outcome(NamedTuple):
    routes: tuple[Route, ...] | None  # If better than the start.
    work: float


Solve: TypeAlias = Callable[[Run | None, Task], Outcome]
"""Branch-and-price for a task. It stops with the run of the whole instance, if that is in this process."""


class Change(NamedTuple):
    """Of a plan. It can be made in any plan that has the old routes, so distant parts can be solved side by side."""

    old: frozenset[Route]
    new: frozenset[Route]


class Parts:
    def __init__(self, compiled: CompiledProblem, solve: Callable[[Task], Outcome], seed: int = 0) -> None:
        self._compiled, self._solve, self._random = compiled, solve, np.random.default_rng(seed)
        self._size, self._most_work = PARTS.first_size, PARTS.first_work

    def try_one(self, schedule: Schedule | None) -> tuple[Change | None, float]:
        """A change that improves one part, if one is found; and the work that it took."""
        compiled = self._compiled
        overhead = PARTS.overhead[0] + PARTS.overhead[1] * len(compiled.prize)
        if schedule is None or not len(compiled.modes.order):
            return None, overhead
        self._size = min(self._size, PARTS.largest_share * len(schedule.mode) + 1)
        try:
            part = Part(compiled, schedule, choose(compiled, schedule, self._size, self._random))
        except InputError:  # A part can exceed a limit on instances that the whole just keeps.
            return None, overhead
        routes, work = self._solve(Task(part.instance, part.start, self._most_work))
        if work < self._most_work / 2:
            self._size *= PARTS.growth
        elif work >= self._most_work:
            self._size *= PARTS.shrinkage
        if routes is None:
            self._most_work *= PARTS.patience
            return None, work + overhead
        before, after = frozenset(part.plan), frozenset(part.paste(routes))
        return Change(before - after, after - before), work + overhead
