"""Column generation: solve the restricted master, price, add routes, until none has a negative reduced cost.

Source: the dual bounds of column generation in Coluna.
"""

import math
from typing import NamedTuple

from master.box import DualBox
from master.ladder import Ladder, Rung
from master.oracle import Certificate, Found
from master.restricted import RestrictedMaster


class GenerationParameters(NamedTuple):
    widest_gap: float = 0.05  # Of the LP's value. A wider gap says more about the best plan than about the LP.
    negligible: float = 0.1  # Of the goal's tolerance: routes that promise less are not worth a round.
    least_tolerance: float = 0.01  # Taken for the goal's in that test, where it is smaller.
    cheap_proof: float = 12.0  # After the work of so many exact pricings a bound is finished, since fixing needs one.
    exact_allowance: float = 2.0  # Until then, exact pricing may take so many times the work since its last call,
    least_allowance: float = 2e-4  # and this much more.
    purged_share: float = 0.5  # Of the most routes, in each purge.
    rough_rounds_per_purge: int = 5  # In a rough master, every column slows every step.


GENERATION = GenerationParameters()


class Goal(NamedTuple):
    """When to stop. A bound that reaches the cutoff always ends the generation."""

    cutoff: float
    tolerance: float = 0.0  # A bound within this share of the gap from the LP's value is close enough.
    most_work: float = math.inf  # Of one pass of exact pricing. Generation is cut short if that is not enough.
    must_prove: bool = True  # Otherwise generation may end without a bound, where exact pricing is dear.


def gap_to(cutoff: float, master: RestrictedMaster) -> float:
    """The gap from the LP's value to the cutoff, against which progress is measured."""
    return min(cutoff - master.value, GENERATION.widest_gap * abs(master.value))


class Generation:
    """One run of column generation, which leaves the master solved. The LP is purged when it gains `most_routes`."""

    def __init__(self, master: RestrictedMaster, ladder: Ladder, box: DualBox, most_routes: float) -> None:
        self._master, self._ladder, self._box, self._most_routes = master, ladder, box, most_routes
        self._began = master.meter.work
        self.is_over = False
        self.has_converged = False
        """It is proved that no route improves the LP."""
        self.is_cut_short = False
        self.certificate: Certificate | None = None
        """The best of this run."""

    def round(self, goal: Goal) -> tuple[str, int]:
        """Solve, price and add routes. Return the last pricing that was called, and how many routes it added."""
        self._solve_master()
        is_boxed = self._box.binds
        rung, found, added = self._price(goal, is_boxed)
        if self.is_over:
            self._box.release()
        elif rung is not None:
            self._box.step(self._master.value - (found.fall if added else 0.0), rung)
        return "none" if rung is None else rung.name, added

    def _solve_master(self) -> None:
        master = self._master
        master.solve()
        if len(master.routes.graph) - master.rows.first_cut > self._most_routes:
            master.purge(int(self._most_routes * (1 - GENERATION.purged_share)))

    def _price(self, goal: Goal, is_boxed: bool) -> tuple[Rung | None, Found, int]:
        """Climb until a rung adds routes or is exact. Duals that the box holds back are worth one rung only."""
        master, ladder, gap = self._master, self._ladder, gap_to(goal.cutoff, self._master)
        ladder.watch(math.inf if is_boxed else master.value, gap)
        negligible = GENERATION.negligible * max(goal.tolerance, GENERATION.least_tolerance) * abs(gap)
        heuristics, is_early = ladder.next_heuristics(0.0 if is_boxed else negligible)
        rung, found = None, Found()
        for rung in heuristics:
            found = rung.climb(master.meter)
            if (added := self._take(rung, found, goal, is_boxed)) or found.certificate or is_boxed:
                return rung, found, added
        if ladder.exact is None or (most_work := self._exact_allowance(ladder.exact, goal, is_early)) == 0:
            self.is_over = True
            return rung, found, 0
        found = ladder.exact.climb(master.meter, min(most_work, goal.most_work))
        added = self._take(ladder.exact, found, goal, is_boxed)
        if found.certificate is None and goal.most_work < most_work:
            self.is_over = self.is_cut_short = True
        elif found.certificate is None and not is_boxed:
            # It ran out of work. If it came early, the heuristics go on.
            self.is_over = not is_early
            ladder.start_again()
        return ladder.exact, found, added

    def _take(self, rung: Rung, found: Found, goal: Goal, is_boxed: bool) -> int:
        """Take note of a bound, and end if it meets the goal. If not, add the routes."""
        master = self._master
        if found.certificate is not None:
            if self.certificate is None or found.certificate.bound > self.certificate.bound:
                self.certificate = found.certificate
            bound, tolerance = self.certificate.bound, goal.tolerance * gap_to(goal.cutoff, master)
            is_close = not is_boxed and tolerance > 0 and master.value - bound <= tolerance
            if bound >= goal.cutoff or is_close:
                self.is_over = True
                return 0
        added = add_found(master, rung, found, only_if_improving=True)
        if added or not is_boxed:
            rung.fall = found.fall
        self.is_over = self.has_converged = found.certificate is not None and not added and not is_boxed
        return added

    def _exact_allowance(self, exact: Rung, goal: Goal, is_early: bool) -> float:
        """The work that exact pricing may take now. It gets all that it needs only once the heuristics have failed."""
        work = self._master.meter.work
        may_prune = self._master.value >= goal.cutoff
        is_cheap = 0 < GENERATION.cheap_proof * exact.work < work - self._began
        if (goal.must_prove or may_prune or is_cheap) and not is_early:
            return math.inf
        if is_early or work - exact.called_at >= exact.work:
            return GENERATION.exact_allowance * (work - exact.called_at) + GENERATION.least_allowance
        return 0.0


def add_found(master: RestrictedMaster, rung: Rung, found: Found, *, only_if_improving: bool = False) -> int:
    with master.meter.phase("lp_changes"):
        added = master.add_routes(found.routes, only_if_improving=only_if_improving)
    master.columns_found += added
    rung.credit(added)
    return added


class RoughGeneration:
    """Column generation on a rough master. That never proves that no route improves it, so the caller must end it."""

    def __init__(self, master: RestrictedMaster) -> None:
        self._master = master
        self.rounds = 0

    def round(self, rung: Rung) -> int:
        """Price, add routes and solve. Return how many were added."""
        master = self._master
        if not master.is_solved:
            master.solve()
        added = add_found(master, rung, rung.climb(master.meter))
        master.solve(rung.work)
        master.rows.age(master.duals)
        self.rounds += 1
        if self.rounds % GENERATION.rough_rounds_per_purge == 0:
            master.purge(master.rows.orders, GENERATION.rough_rounds_per_purge - 1)
        return added
