"""When tours are annealed. They get a share of the local search's iterations, which follows what they yield."""

from typing import NamedTuple

import numpy as np

from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule
from bnp.search.incumbent import Incumbent
from bnp.search.lns.improver import Improver
from bnp.search.lns.touring import TourCooling, stands_alone
from bnp.search.lns.world import World
from pricing.arrays import Ints


class TourParameters(NamedTuple):
    # For each iteration of ruin and recreate, tours get so many, times the resource's share of all visits:
    shares: tuple[float, float, float] = 0.1, 2.0, 6.0  # the least, the first and the most.
    gain: float = 3.0  # That grows so much when a tour gives a better plan,
    fading: float = 0.85  # and shrinks so when it does not.
    moves: tuple[float, float] = 15.0, 300.0  # Of the first cooling and of the longest, times the visits squared.
    growth: float = 1.3  # Of each cooling over the last.
    move_work: float = 3e-7
    polishing: int = 2  # Iterations of ruin and recreate afterwards, for each visit.


TOURS = TourParameters()


class TourCoolings:
    """Of the resources that could serve an order that is left out, those with more visits are chosen more often."""

    def __init__(
        self, compiled: CompiledProblem, world: World, incumbent: Incumbent, stop_flag: Ints, iteration_work: float
    ) -> None:
        self._compiled, self._world, self._incumbent = compiled, world, incumbent
        self._polisher, self._random = Improver(world, stop_flag, seed=2), np.random.default_rng(0)
        self._moves_per_iteration = iteration_work / TOURS.move_work
        self._share, self._moves = TOURS.shares[1], TOURS.moves[0]
        self._credit, self._position, self._length, self._visits = 0.0, 0, 0, 0
        self._cooling: TourCooling | None = None
        self._counted: tuple[Schedule, Ints] | None = None

    @property
    def is_under_way(self) -> bool:
        return self._cooling is not None

    def earn(self, iterations: int) -> None:
        """Take the share of so many iterations, and begin a cooling if that pays for one."""
        plan = self._incumbent.schedule
        if plan is None or self._compiled.has_variants or not (visits := self._visits_of_candidates(plan)).any():
            return
        self._credit += self._share * iterations * visits.max() / len(plan.mode)
        longest = self._moves * visits.max() ** 2 / self._moves_per_iteration
        if self._credit > longest + len(self._compiled.prize):
            resource = int(self._random.choice(len(visits), p=visits / visits.sum()))
            self._visits, self._cooling = (
                int(visits[resource]),
                TourCooling(self._compiled, self._world, plan, resource),
            )
            self._position, self._length = 0, 1 + int(self._moves * self._visits**2 / self._moves_per_iteration)
            self._credit -= self._length + len(self._compiled.prize)

    def advance(self, iterations: int) -> int:
        """Go on with the cooling for at most this long, and return how long that was."""
        assert self._cooling is not None
        begin, end = self._position, min(self._length, self._position + iterations)
        moves = int((end - begin) * self._moves_per_iteration)
        self._cooling.cool(self._polisher.scratch, moves, begin / self._length, end / self._length)
        self._position = end
        return end - begin + (self._finish(self._cooling) if end == self._length else 0)

    def _finish(self, cooling: TourCooling) -> int:
        polisher, iterations = self._polisher, TOURS.polishing * self._visits
        if polisher.load(cooling.sketch()):
            polisher.cool(iterations, heat=0.0)
        is_better = self._incumbent.is_beaten_by(polisher.best_cost)
        if is_better:
            self._incumbent.offer(polisher.best())
        least, _, most = TOURS.shares
        self._share = min(most, self._share * TOURS.gain) if is_better else max(least, self._share * TOURS.fading)
        self._moves, self._cooling = min(self._moves * TOURS.growth, TOURS.moves[1]), None
        return iterations

    def _visits_of_candidates(self, plan: Schedule) -> Ints:
        """By resource; 0 for one that could serve no more."""
        if self._counted is None or self._counted[0] is not plan:
            world, class_of, is_open = self._world, self._compiled.class_of, stands_alone(self._world)
            is_open[world.modes.order[plan.mode]] = False
            could_serve = np.isin(class_of, world.modes.duty[is_open[world.modes.order]] // world.shifts)
            self._counted = plan, could_serve * np.bincount(plan.route // world.shifts, minlength=len(class_of))
        return self._counted[1]
