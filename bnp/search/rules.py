"""A rule of the search, built in or plugged in, with the count of its calls and its yield."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from bnp.run import Run

T = TypeVar("T", covariant=True)


class Rule(Generic[T]):
    """A function of a relaxation. What a plug-in gives must be validated."""

    def __init__(
        self, run: Run, kind: str, function: Callable[[Any], T], *, name: str = "", is_plugged_in: bool = False
    ) -> None:
        self._function = function
        named = function if is_plugged_in else getattr(function, "func", function)  # A built-in one may be a partial.
        self.name = name or getattr(named, "__name__", type(function).__name__)
        self._tally = run.tally(kind, self.name, function if is_plugged_in else None)
        self.is_plugged_in = is_plugged_in

    def __call__(self, relaxation: Any) -> T:
        self._tally.calls += 1
        return self._function(relaxation)

    def credit(self, count: int = 1) -> None:
        self._tally.yielded += count
