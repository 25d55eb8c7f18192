"""Random choices, all made from one kind of roll."""

import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """The same rolls on every Python version, which promises this of `random()` and of no other method."""

    def __init__(self, seed: int, purpose: str) -> None:
        self._source = random.Random()
        self._source.seed(f"{purpose} {seed}", version=2)

    def _roll(self, sides: int) -> int:
        return int(self._source.random() * sides)

    def between(self, least: int, most: int, step: int = 1) -> int:
        return least + step * self._roll((most - least) // step + 1)

    def chance(self, percent: int) -> bool:
        return self._roll(100) < percent

    def pick(self, options: Sequence[T]) -> T:
        return options[self._roll(len(options))]

    def shuffled(self, options: Sequence[T]) -> list[T]:
        left = list(options)
        return [left.pop(self._roll(len(left))) for _ in options]

    def some(self, options: Sequence[T]) -> list[T]:
        """One or more of the options."""
        return self.shuffled(options)[: self.between(1, len(options))]
