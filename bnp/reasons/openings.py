"""When each resource could start an order if it had nothing else to do.

Everything here errs on the hopeful side, so that "it cannot" is a proof.
"""

import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnp.compiled.classes import ResourceClass
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.rows import Duty, Mode
from bnp.compiled.spans import FOREVER, Spans, within, without
from bnp.compiled.tables import Bools, Bools2


class Opening(NamedTuple):
    """Minutes from `first` to `last` at which a resource may be able to start an order."""

    resource: int
    first: int
    last: int
    minutes: int
    loss: float
    """At most what the route, the delay and a change would cost if the resource served nothing else."""
    shift: int
    possession: int


def clear_of(closed: Spans, openings: Iterable[Opening]) -> Iterator[Opening]:
    """What is left of the openings if no work may be under way at these minutes."""
    for opening in openings:
        spans = [(opening.first, opening.last)]
        for first, last in within(closed, opening.first, opening.last + opening.minutes - 1):
            spans = without(spans, first - opening.minutes + 1, last)
        yield from (opening._replace(first=first, last=last) for first, last in spans)


class Openings:
    """Without `bases`, a resource may end its shifts in any yard."""

    def __init__(self, problem: CompiledProblem, *, bases: bool = True) -> None:
        self._problem, self._bases = problem, bases
        self._parking: dict[tuple[ResourceClass, int], NDArray[np.float64]] = {}
        self._ends: dict[ResourceClass, Bools2] = {}

    def of(self, modes: list[Mode]) -> Iterator[Opening]:
        """What travel leaves of the starts of these modes, for each resource."""
        for owner, own in itertools.groupby(modes, lambda mode: mode.duty.resource_class):
            yield from self._of_class(owner, list(own))

    def is_stranded(self, resource: int) -> bool:
        """Whether no routes bring it to the yards that it must reach."""
        problem = self._problem
        owner = problem.classes[problem.class_of[resource]]
        return not np.isfinite(self._km_to_park(owner, int(problem.home[resource]))[-1]).any()

    def _of_class(self, resource_class: ResourceClass, modes: list[Mode]) -> Iterator[Opening]:
        reach, first_duty = self._problem.reach, self._problem.duties_by_class[resource_class][0].number
        out, back = reach.minutes(resource_class)
        turns, entries, exits = np.array([(mode.duty.number - first_duty, mode.entry, mode.exit) for mode in modes]).T
        ends = self._good_ends(resource_class)[turns]
        minutes_back = np.where(ends, back.T[exits], FOREVER).min(axis=1).tolist()
        km_back = np.where(ends, reach.km_back.T[exits], np.inf).min(axis=1)
        # By resource, mode and yard.
        parking = np.array([self._km_to_park(resource_class, home)[turns] for home in resource_class.homes])
        minutes_out = np.where(np.isfinite(parking), out.T[entries], FOREVER).min(axis=2).T.tolist()
        km = ((parking + reach.km_out.T[entries]).min(axis=2) + km_back).T.tolist()
        for mode, ways_out, way_back, trips in zip(modes, minutes_out, minutes_back, km, strict=True):
            duty = mode.duty
            # The breaks before and after the work add to the ways out and back.
            latest = duty.end - way_back - mode.minutes - (duty.break_minutes - mode.rested - mode.paused)
            for resource, way_out, trip in zip(resource_class.members, ways_out, trips, strict=True):
                for first, last in within(mode.starts, duty.start + way_out + mode.rested, latest):
                    route = duty.cost_per_route + duty.cost_per_km * trip
                    loss = route + mode.cost + mode.delay_rate * max(0, first - mode.due)
                    yield Opening(resource, first, last, mode.minutes, loss, duty.shift, mode.possession)

    def _km_to_park(self, resource_class: ResourceClass, home: int) -> NDArray[np.float64]:
        """By duty and yard, the km of empty moves that bring a resource there in time; infinite if nothing does.

        The last row is for when all duties are over.
        """
        problem, duties = self._problem, self._problem.duties_by_class[resource_class]
        if (resource_class, home) not in self._parking:
            km = self._parking[resource_class, home] = np.full((len(duties) + 1, problem.yards), np.inf)
            km[0, home] = 0
            for turn, duty in enumerate(duties):
                moves = np.where(self._moves(duty), problem.reach.km_out[:, : problem.yards], np.inf)
                km[turn + 1] = (km[turn, :, None] + moves).min(axis=0)
        return self._parking[resource_class, home]

    def _good_ends(self, resource_class: ResourceClass) -> Bools2:
        """By duty and yard: a route may end there, and the later duties can be spent from there."""
        if resource_class not in self._ends:
            ends, goes_on = [], np.ones(self._problem.yards, dtype=np.bool_)
            for duty in reversed(self._problem.duties_by_class[resource_class]):
                ends.append(self._may_end(duty) & goes_on)
                goes_on = self._moves(duty) @ goes_on
            self._ends[resource_class] = np.array(ends[::-1])
        return self._ends[resource_class]

    def _may_end(self, duty: Duty) -> Bools:
        is_yard = np.arange(self._problem.yards) < len(self._problem.instance.yards)
        return np.array(duty.may_end) if self._bases else is_yard & (not duty.is_off)

    def _moves(self, duty: Duty) -> Bools2:
        """From yard to yard: a resource may be able to spend the duty so."""
        minutes = self._problem.reach.minutes(duty.resource_class)[0][:, : self._problem.yards]
        moves = (minutes + duty.break_minutes <= duty.end - duty.start) & self._may_end(duty)
        np.fill_diagonal(moves, duty.may_stay if self._bases else True)
        return moves
