"""Rule 16. A visit's *phase* says which of its route's breaks come before it, and which lie within it.

A break can be taken between two orders if the first ends by its latest start, and the second starts once it could be
over. That is a limit on each of the two alone, and the leg between them is longer by the break. So a route keeps its
breaks if no leg goes back to an earlier phase.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bnp.compiled.spans import FOREVER
from bnp.model.records import Break


class Phase(NamedTuple):
    """Breaks are counted by their minutes. The rest limits the start and the end of a visit."""

    rested: int  # Before the visit.
    paused: int  # Within it.
    first_start: int
    last_start: int
    first_end: int
    last_end: int


def phases_of(breaks: Sequence[Break], start: int, end: int) -> Iterator[Phase]:
    """Of a duty with these hours."""
    taken = [0, *itertools.accumulate(pause.duration for pause in breaks)]
    for before, by_end in itertools.combinations_with_replacement(range(len(taken)), 2):
        first_start, last_end = start + taken[before], end - (taken[-1] - taken[by_end])
        if before:
            first_start = max(first_start, breaks[before - 1].earliest + breaks[before - 1].duration)
        if by_end < len(breaks):
            last_end = min(last_end, breaks[by_end].latest)
        # A break within the visit starts after its first minute, and while it has work left.
        last_start = breaks[before].latest - 1 if before < by_end else FOREVER
        ends = (breaks[inside].earliest + taken[by_end] - taken[inside] + 1 for inside in range(before, by_end))
        first_end = max(ends, default=-FOREVER)
        yield Phase(taken[before], taken[by_end] - taken[before], first_start, last_start, first_end, last_end)


class Stay(NamedTuple):
    """A visit, as far as its breaks go."""

    start: int
    minutes: int  # With its pauses.
    rested: int
    paused: int


def break_starts(breaks: Sequence[Break], start: int, stays: Sequence[Stay]) -> tuple[int, ...]:
    """Each as early as the phases allow; but one within a visit, as near to the middle of its window as they do."""
    starts, taken = [], 0
    for pause in breaks:
        begun = [stay for stay in stays if stay.rested <= taken]
        free = begun[-1].start + begun[-1].minutes if begun else start
        if begun and (pauses_left := begun[-1].rested + begun[-1].paused - taken) > 0:
            middle = (pause.earliest + pause.latest) // 2
            free = min(max(begun[-1].start + 1, middle), free - pauses_left - 1)
        starts.append(max(free, pause.earliest))
        taken += pause.duration
    return tuple(starts)
