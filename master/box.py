"""Dual stabilisation: a trust region for the duals of the cover rows.

With long routes the LP is so degenerate that its free duals mislead pricing for hundreds of rounds. So they are held
in a box around the best so far. It moves and grows where pricing bears the LP out, and shrinks where it does not.

Source: the serious and null steps of bundle methods.
"""

import math
from typing import NamedTuple

import numpy as np

from master.ladder import Rung
from master.problem import Problem
from master.restricted import RestrictedMaster
from master.tolerances import ZERO
from pricing.arrays import Bools, Floats, owners
from pricing.routes import Routes


class BoxParameters(NamedTuple):
    """A reach is a share of a typical dual. A smaller box steadies the duals more, but must move more often."""

    first_reach: float = 0.3
    later_reach: float = 0.1  # After a round of cuts.
    least_reach: float = 0.003
    most_reach: float = 4.0  # Unlike the others, in times the penalty.
    least_typical: float = 1e-4  # Of the penalty: a typical dual is taken to be at least this.
    serious: float = 0.05  # The box moves if pricing bears out this share of the gain that the LP promised,
    good: float = 0.5  # and it grows if pricing bears out this share.
    growth: float = 1.5
    shrinkage: float = 0.85  # If it does not move.
    haste: float = 1.15  # Further growth where a dual is held back, for each move in a row that it is,
    most_hasty_moves: int = 20  # up to so many.
    fading: float = 0.1  # Heuristics flatter some duals, so each failure to beat them lowers their worth by this share.


BOX = BoxParameters()


class DualBox:
    """The *worth* of duals is an estimate of the bound that they would give."""

    def __init__(self, master: RestrictedMaster) -> None:
        self._master = master
        self.holds = self.has_held = False

    def hold_around(self, centre: Floats, reach: float = BOX.first_reach) -> None:
        typical = float(np.median(centre[centre > 0])) if (centre > 0).any() else 1.0
        self._centre, self._typical = centre, max(typical, BOX.least_typical * self._master.penalty)
        self.resume(reach)

    def resume(self, reach: float = BOX.later_reach) -> None:
        """Hold the duals near where they were when the box was released."""
        self._reach, self._streak = np.full(len(self._centre), reach * self._typical), np.zeros(len(self._centre))
        self._worth, self.holds, self.has_held = -math.inf, True, True
        self._judge: Rung | None = None
        self._hold()

    def drop(self) -> None:
        self.holds = False
        self._master.hold_duals(None)

    def release(self) -> None:
        """If it holds, let the duals go, and solve the master without it."""
        if self.holds:
            self._centre = self._master.duals[: self._master.rows.orders]
            self.drop()
            self._master.solve()

    @property
    def binds(self) -> bool:
        """Whether the solution owes anything to the box."""
        return self.holds and bool(self._held_back().any())

    def step(self, worth: float, judge: Rung) -> None:
        """Hear the worth of the master's present duals, and which pricing found it."""
        if not self.holds or worth == -math.inf:
            return
        if self._judge is not None and judge.work > self._judge.work:
            self._worth = min(self._worth, worth)  # It would have found more at the centre too.
        master, held_back, self._judge = self._master, self._held_back(), judge
        gained, promised = worth - self._worth, master.value - self._worth
        if gained >= min(promised, BOX.serious * promised):
            self._streak = (self._streak + 1) * held_back
            growth = BOX.growth if held_back.any() and BOX.good * promised <= gained < math.inf else 1.0
            haste = BOX.haste ** np.clip(self._streak - 1, 0, BOX.most_hasty_moves)
            self._reach = np.minimum(self._reach * growth * haste, BOX.most_reach * master.penalty)
            self._centre, self._worth = master.duals[: len(held_back)], worth
        else:
            self._reach = np.maximum(BOX.shrinkage * self._reach, BOX.least_reach * self._typical)
            self._worth += BOX.fading * min(0.0, gained)
        self._hold()

    def _held_back(self) -> Bools:
        skipped, surplus = (self._master.slacks[: 2 * self._master.rows.orders] > ZERO).reshape(2, -1)
        return np.asarray(surplus | (skipped & (self._centre + self._reach < self._master.skip_costs)))

    def _hold(self) -> None:
        self._master.hold_duals((self._centre - self._reach, self._centre + self._reach))


def shares(problem: Problem, plan: Routes) -> Floats:
    """For each order, half of the legs to its neighbours and a share of the rest of its route; or else the average."""
    tail, head = (ends[plan.arc] for ends in problem.arc_ends)
    route, visits = owners(plan.first), np.flatnonzero(head >= 0)
    legs = np.where((tail >= 0) & (head >= 0), problem.graphs.arcs.cost[plan.arc], 0.0)
    rest = (problem.costs(plan) - np.bincount(route, legs, len(plan.graph))) / np.maximum(1, np.diff(plan.first) - 1)
    shares = rest[route[visits]] + (legs[visits] + legs[visits + 1]) / 2
    guess = np.full(len(problem.prize), shares.mean() if len(shares) else problem.graphs.arcs.cost.max(initial=0) / 4)
    guess[head[visits]] = shares
    return guess
