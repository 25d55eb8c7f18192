"""Work: the solver's effort, estimated in seconds from counts of pivots and labels.

Whatever steers the search looks at work, never at the clock. So one thread always takes the same course.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext


class Meter:
    """`phase` times a named part of the search. That is for the user to read, and steers nothing."""

    def __init__(self, phase: Callable[[str], AbstractContextManager[object]] = nullcontext) -> None:
        self.work = 0.0
        self.phase = phase
