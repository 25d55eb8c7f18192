"""An LP solved roughly, by a first-order method. Its time grows in proportion to its size, unlike the simplex method's.

Each step moves the columns' values against their reduced costs, and the duals with their rows' violations. The duals
come out central rather than extreme, which also steadies column generation.

Source: the restarted Halpern PDHG with reflection, of Lu and Yang. Here each row has a weight of its own, since
the duals of scarce and of plentiful resources are a thousand times apart.
"""

import math
from typing import NamedTuple

import numpy as np

from master.lp import NO_ENTRIES, Basis, Entries, together
from pricing.arrays import Bools, Floats, Ints, group_by
from pricing.compiling import kernel
from pricing.pricer import Stopped


class FirstOrderParameters(NamedTuple):
    """Weights are shares of the dearest cost."""

    steps: tuple[int, int] = 120, 400  # The fewest and most of one solve. More are spent on columns soon outdated.
    idle_share: float = 0.05  # A column at 0 takes this share of the step of one at 1. More slows the rest.
    first_weight: float = 1e-2
    least_weight: float = 1e-5
    weight_of_dual: float = 0.1  # After an exact solution, a row's weight is this share of its dual.
    weight_change: tuple[float, float] = 0.7, 2.0  # The most, down and up, after one solve.
    still: float = 0.01  # A smaller move in one solve says nothing about a weight.
    fading: float = 0.7  # Of a column's record of use, with each solve.
    new_use: float = 0.1  # That record for a new column,
    least_use: float = 0.03  # and for one that may be purged.


PDHG = FirstOrderParameters()


class Side(NamedTuple):
    """The columns or the rows, during a solve."""

    given: Floats  # Costs, or limits.
    most: Floats  # Upper bounds of the values, or of the duals.
    step: Floats
    anchor: Floats
    point: Floats
    answer: Floats


def place_at(values: Floats, duals: Floats, dearest_cost: float) -> Basis:
    """The "basis" for an exact solution."""
    weight = np.clip(PDHG.weight_of_dual * np.abs(duals), PDHG.least_weight * dearest_cost, dearest_cost)
    return Basis(np.column_stack([values, np.zeros(len(values))]), np.column_stack([duals, weight]))


class FirstOrderProgram:
    """As `LinearProgram`, but a solve takes a given number of steps from where the last one ended.

    Its "basis" is that place: each column's value and record of use, and each row's dual and weight. A row's weight is
    how far its dual moves for a violation of 1.
    """

    def __init__(self, dearest_cost: float, stop_flag: Ints) -> None:
        self._dearest, self._stop_flag = dearest_cost, stop_flag
        self._matrix = NO_ENTRIES
        self._cost = self._most = self._limit = self._most_dual = np.zeros(0)
        self._columns, self._rows = np.zeros((0, 2)), np.zeros((0, 2))
        self.iterations = 0

    @property
    def entries(self) -> int:
        return len(self._matrix.row)

    def add_rows(self, entries: Entries, lower: Floats, upper: Floats) -> None:
        """Each is an equation or has no lower limit."""
        self._matrix = together(self._matrix, entries._replace(row=entries.row + len(self._limit)))
        self._limit = np.append(self._limit, upper)
        self._most_dual = np.append(self._most_dual, np.where(lower == upper, math.inf, 0.0))
        free = self._rows[self._rows[:, 1] > 0, 1]
        weight = np.exp(np.log(free).mean()) if len(free) else PDHG.first_weight * self._dearest
        self._rows = np.concatenate([self._rows, np.tile([0.0, weight], (len(upper), 1))])

    def add_columns(self, entries: Entries, cost: Floats) -> None:
        self._matrix = together(self._matrix, entries._replace(column=entries.column + len(self._cost)))
        self._cost, self._most = np.append(self._cost, cost), np.append(self._most, np.full(len(cost), math.inf))
        self._columns = np.concatenate([self._columns, np.tile([0.0, PDHG.new_use], (len(cost), 1))])

    def keep(self, columns: Bools, rows: Bools) -> None:
        column, row, value = self._matrix
        kept = columns[column] & rows[row]
        self._matrix = Entries(columns.cumsum()[column[kept]] - 1, rows.cumsum()[row[kept]] - 1, value[kept])
        self._cost, self._most, self._columns = self._cost[columns], self._most[columns], self._columns[columns]
        self._limit, self._most_dual, self._rows = self._limit[rows], self._most_dual[rows], self._rows[rows]

    def set_upper_bound(self, columns: Ints, bound: float) -> None:
        self._most[columns] = bound

    def set_costs(self, columns: Ints, costs: Floats) -> None:
        self._cost[columns] = costs

    def set_limit(self, row: int, limit: float) -> None:
        self._limit[row] = limit

    def charge(self, rows: Ints, amounts: Floats) -> None:
        """Lower the duals of these rows, and keep them there whatever the violation."""
        self._rows[rows] = np.column_stack([self._rows[rows, 0] - amounts, np.zeros(len(rows))])

    def solve(self, *, dual: bool, iteration_limit: int | None = None) -> float:
        """An estimate of the optimal value: the cost, with each violation charged at its dual."""
        (column, row, value), steps = self._matrix, min(max(PDHG.steps[0], iteration_limit or 0), PDHG.steps[1])
        (x, use), (y, weight), size = self._columns.T.copy(), self._rows.T.copy(), np.abs(value)
        # The method converges with these steps, whatever the shares and the weights.
        share, least_weight = np.minimum(1.0, x) + PDHG.idle_share, PDHG.least_weight * self._dearest
        x_step = share / np.maximum(np.bincount(column, size * weight[row], len(x)), least_weight)
        y_step = weight / np.maximum(np.bincount(row, size * share[column], len(y)), PDHG.idle_share)
        # With columns that are alike side by side, the processor foresees the branches.
        sequence = np.lexsort((np.bincount(column, minlength=len(x)), x > 0))
        place = np.argsort(sequence)
        first, by_column = group_by(place[column], len(x))
        columns = Side(*(each[sequence] for each in (self._cost, self._most, x_step, x, x, x)))
        rows = Side(self._limit, self._most_dual, y_step, y, y.copy(), y.copy())
        matrix = Entries(column, row[by_column], value[by_column])
        _iterate(first, matrix, columns, rows, np.empty(len(y)), steps, self._stop_flag)
        if self._stop_flag[0]:
            raise Stopped
        self.iterations += steps
        # A dual that moves further than the columns in its row do has a long way to go, so its weight grows.
        x, moved = columns.answer[place], np.abs(columns.answer[place] - x)
        by_dual = np.abs(rows.answer - y) / (weight + 1e-300) + PDHG.still
        by_columns = np.bincount(row, size * moved[column], len(y)) + PDHG.still
        changed = weight * np.clip(np.sqrt(by_dual / by_columns), *PDHG.weight_change)
        weight = np.where(weight > 0, np.clip(changed, least_weight, self._dearest), 0.0)  # A charged row stays at 0.
        self._columns = np.column_stack([x, PDHG.fading * use + (1 - PDHG.fading) * moved])
        self._rows = np.column_stack([rows.answer, weight])
        return float((self.solution()[1] * x).sum() + (rows.answer * self._limit).sum())

    def solution(self) -> tuple[Floats, Floats, Floats]:
        (column, row, value), duals = self._matrix, self._rows[:, 0].copy()
        return self._columns[:, 0].copy(), self._cost - np.bincount(column, value * duals[row], len(self._cost)), duals

    def in_use(self) -> tuple[Bools, Bools]:
        return (self._columns[:, 0] > 0) | (self._columns[:, 1] > PDHG.least_use), self._rows[:, 0] != 0

    def basis(self) -> Basis:
        return Basis(self._columns, self._rows)

    def set_basis(self, basis: Basis) -> None:
        self._columns, self._rows = basis


@kernel
def _iterate(first: Ints, matrix: Entries, x: Side, y: Side, activity: Floats, steps: int, stop_flag: Ints) -> None:
    """Unsigned indices spare the test for a negative one."""
    for step in range(steps):
        pull = 1 / (step + 2)
        for row in range(len(activity)):
            activity[row] = 0.0
        for column in range(len(x.point)):
            cost, begin, end = x.given[column], np.uint64(first[column]), np.uint64(first[column + 1])
            for entry in range(begin, end):
                cost -= matrix.value[entry] * y.point[np.uint64(matrix.row[entry])]
            x.answer[column] = min(max(0.0, x.point[column] - x.step[column] * cost), x.most[column])
            reflected = 2 * x.answer[column] - x.point[column]
            x.point[column] = reflected + pull * (x.anchor[column] - reflected)
            if reflected != 0:
                for entry in range(begin, end):
                    activity[np.uint64(matrix.row[entry])] += matrix.value[entry] * reflected
        for row in range(len(activity)):
            y.answer[row] = min(y.point[row] + y.step[row] * (y.given[row] - activity[row]), y.most[row])
            reflected = 2 * y.answer[row] - y.point[row]
            y.point[row] = reflected + pull * (y.anchor[row] - reflected)
        if stop_flag[0]:
            return
