"""Which pricing to call next, from quick heuristics to exact labeling.

A round starts on a low rung and climbs while it finds nothing. But cheap rounds can tail off for long. So a rung is
passed over once it finds little, and a higher one is taken once the work spent without progress would have paid for it.

Source: the stages of column generation in Coluna.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import define

from master.oracle import Found
from master.work import Meter


class LadderParameters(NamedTuple):
    progress: float = 0.01  # A fall of the LP's value by less than this share of the gap is tailing off.
    little: float = 0.2  # A rung is passed over if it found less than this share of what the highest rung found.
    least_step: float = 3.0  # A rung is taken to cost at least so many times the one below it,
    untried_step: float = 8.0  # and so many times if it has never been called.


LADDER = LadderParameters()


@define
class Rung:
    """A way to find routes within some work, and a function that hears how many of them were added."""

    name: str
    find: Callable[[float], Found]
    credit: Callable[[int], object] = int
    is_optional: bool = False  # It is passed over where exact pricing costs little more.
    work: float = 0.0  # Of its last call.
    called_at: float = 0.0  # The work of the search at that time, or 0 before the first call.
    fall: float = math.inf  # As in `Found`.

    def climb(self, meter: Meter, most_work: float = math.inf) -> Found:
        before = meter.work
        found = self.find(most_work)
        self.work, self.called_at = meter.work - before, meter.work
        return found


class Ladder:
    """For one run of column generation. A dive has no `exact` rung."""

    def __init__(self, heuristics: Sequence[Rung], exact: Rung | None, meter: Meter) -> None:
        self._heuristics, self.exact, self._meter = heuristics, exact, meter
        self._reference = math.inf
        self.start_again()

    def start_again(self) -> None:
        self._progress_at = self._meter.work
        for rung in filter(None, (*self._heuristics, self.exact)):
            rung.fall = math.inf

    def watch(self, value: float, gap: float) -> None:
        """Hear the LP's value, or infinity while the dual box distorts it."""
        if value < self._reference - LADDER.progress * abs(gap) or value == math.inf:
            self._reference, self._progress_at = value, self._meter.work

    def next_heuristics(self, negligible: float) -> tuple[Sequence[Rung], bool]:
        """Those to call in this round, before the exact rung; and whether some are passed over that still find much.

        A fall of the LP's value by less than `negligible` is not worth a round.
        """
        exact = self.exact
        if exact is None:
            return self._heuristics, False
        rungs = [rung for rung in self._heuristics if not (rung.is_optional and self._is_nearly_exact(rung, exact))]
        if not rungs:
            return rungs, False
        first, widest = self._highest_paid_for([*rungs, exact]), len(rungs) - 1
        highest_fall = next((rung.fall for rung in (exact, *reversed(rungs)) if rung.fall < math.inf), 0.0)
        while first < widest and rungs[first].fall < max(negligible, LADDER.little * highest_fall):
            first += 1
        if first == widest > 0 and not exact.called_at:
            return [], True  # Exact pricing goes both ways, and may well be quicker than the widest heuristic.
        is_spent = rungs[widest].fall < negligible
        if first > widest or (first == widest and is_spent):
            rungs[widest].fall = math.inf
            return [], not is_spent
        return rungs[first:], False

    def _is_nearly_exact(self, rung: Rung, exact: Rung) -> bool:
        return exact.called_at > 0 and LADDER.least_step * rung.work > exact.work

    def _highest_paid_for(self, rungs: list[Rung]) -> int:
        """The last rung that costs less than the work since its own last call, and since the last progress."""
        highest, work = 0, 0.0
        for index, rung in enumerate(rungs):
            work = max(rung.work, LADDER.least_step * work) if rung.called_at else LADDER.untried_step * work
            if 0 < work < self._meter.work - max(rung.called_at, self._progress_at):
                highest = index
        return highest
