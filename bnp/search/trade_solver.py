"""Who solves the trades."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Protocol

from bnp.model.instance import Instance
from bnp.model.result import Result
from bnp.run import Run


class Answer(NamedTuple):
    key: Any
    result: Result
    work: float  # What it has cost the search that asked.


class TradeSolver(Protocol):
    @property
    def is_busy(self) -> bool: ...

    @property
    def has_answers(self) -> bool: ...

    def start(self, instances: Mapping[Any, Instance], limit: float, *, is_all: bool) -> None:
        """Each gets about `limit` of work. If that `is_all` there is to do, they may take all the time left."""

    def answers(self, *, waits: bool) -> Iterator[Answer]:
        """Those that are at hand; or, if it `waits`, all that are to come."""


class InTurn:
    """On the thread that asks, and by counted work, so that it always takes the same course."""

    is_busy = has_answers = False

    def __init__(self, run: Run, method: Callable[[Run], None]) -> None:
        self._run, self._method = run, method
        self._waiting: list[tuple[Any, Instance, float]] = []

    def start(self, instances: Mapping[Any, Instance], limit: float, *, is_all: bool) -> None:
        self._waiting = [(key, instance, limit) for key, instance in instances.items()]

    def answers(self, *, waits: bool) -> Iterator[Answer]:
        while self._waiting and not self._run.stop_requested:
            key, instance, limit = self._waiting.pop(0)
            with self._run.part(instance, limit) as part:
                self._method(part)
            yield Answer(key, part.result(), part.work)
