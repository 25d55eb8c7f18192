"""The master's rows: cover, by order; yard flow, by graph and yard; then constraints' rows, cuts and branching rows."""

import copy
import enum
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from attrs import define

from master.coefficients import coefficients, earnings
from master.cuts import Cut, MoveTerm, VisitTerm, as_terms, only_in, stack
from master.lp import NO_ENTRIES, Entries, together
from master.problem import Problem
from pricing.arrays import NONE, Bools, Floats, Floats2, Ints, floats, ints
from pricing.routes import Routes
from pricing.terms import Terms

LIFTED = 1e6
"""The limit of a branching row outside its subtree."""


class Kind(enum.Enum):
    PERMANENT = enum.auto()
    REMOVABLE = enum.auto()
    BRANCHING = enum.auto()  # It holds in one subtree only.


@define
class CutRow:
    cut: Cut
    kind: Kind
    idle: int = 0  # Rounds since it last had a dual.


class Matrix(NamedTuple):
    """The rows of the master over the columns in use, as a sparse matrix. Read the members by name.

    Attributes:
        row: By entry.
        column: By entry: a position in `Relaxation.columns`.
        coefficient: By entry.
        limit: By row.
        can_be_halved: By row: it holds everywhere in the tree, and its terms may stand in a rank-1 cut.
        cut: Gives a row, by its number, as a `Cut`. For a cover or flow row that is one side of the equation.
    """

    row: Ints
    column: Ints
    coefficient: Floats
    limit: Floats
    can_be_halved: Bools
    cut: Callable[[int], Cut]


class Rows:
    """There is a flow row wherever a resource can be, and at its home in any case."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        duties, domain, self.orders = problem.graphs.duties, problem.domain, len(problem.prize)
        origin, supply = duties.first_node[:-1, None] + np.arange(duties.yards), duties.supply[duties.resource_class]
        self._flow_at = graph, _ = np.nonzero((domain.earliest[origin] <= domain.latest[origin]) | (supply > 0))
        self.first_cut = self.orders + len(graph)
        self.flow_row = np.full(origin.shape, NONE)
        self.flow_row[self._flow_at] = np.arange(self.orders, self.first_cut)
        arriving = supply[self._flow_at] * (graph == duties.first[duties.resource_class[graph]])
        plain = np.zeros(self.first_cut, dtype=np.bool_)
        covers = self.terms_of([self.as_cut(order) for order in range(self.orders)])
        self.terms = self._fixed_terms = covers._replace(is_rank1=plain, has_limited_memory=plain)
        self.limits: Floats = np.concatenate([np.ones(self.orders), arriving])
        self.variable_entries = NO_ENTRIES
        self.cuts: list[CutRow] = []
        self.row_of: dict[Cut, int] = {}

    def __len__(self) -> int:
        return len(self.limits)

    def copy(self) -> "Rows":
        twin = copy.copy(self)
        twin.cuts, twin.row_of = [copy.copy(row) for row in self.cuts], dict(self.row_of)
        return twin

    def terms_of(self, cuts: Sequence[Cut]) -> Terms:
        return as_terms(cuts, self.orders, self._problem.graph_at, self._problem.graphs.duties.yards)

    def add(self, cuts: Iterable[Cut], kind: Kind) -> Terms | None:
        """Append those that are new, and return their terms alone. A branching row starts out lifted."""
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self.row_of]
        if not new:
            return None
        terms = self.terms_of(new)
        if self._problem.variables:
            self.variable_entries = together(self.variable_entries, self.variable_entries_of(new, len(self)))
        self.row_of.update(zip(new, range(len(self), len(self) + len(new)), strict=True))
        self.cuts += [CutRow(cut, kind) for cut in new]
        self.terms = stack(self.terms, terms)
        self.limits = np.append(self.limits, [LIFTED if kind is Kind.BRANCHING else cut.limit for cut in new])
        return terms

    def keep(self, kept: Bools) -> None:
        self.cuts = [row for row, stays in zip(self.cuts, kept[self.first_cut :].tolist(), strict=True) if stays]
        self.row_of = {row.cut: index for index, row in enumerate(self.cuts, self.first_cut)}
        self.terms = stack(self._fixed_terms, self.terms_of([row.cut for row in self.cuts]))
        self.limits = self.limits[kept]
        self.variable_entries = self.variable_entries_of([row.cut for row in self.cuts], self.first_cut)

    def variable_entries_of(self, cuts: Sequence[Cut], first_row: int) -> Entries:
        number, sums = self._problem.variable_number, dict[tuple[int, int], float]()
        for row, cut in enumerate(cuts if number else (), first_row):
            for variable, coefficient in cut.variables:
                sums[number[variable], row] = sums.get((number[variable], row), 0.0) + coefficient
        column, rows = ints(list(sums)).reshape(-1, 2).T
        return Entries(column, rows, floats(list(sums.values())))

    def reduced_variable_costs(self, duals: Floats) -> Floats:
        (column, row, value), cost = self.variable_entries, self._problem.variable_cost
        return cost - np.bincount(column, value * duals[row], len(cost))

    def age(self, duals: Floats) -> None:
        for row, dual in zip(self.cuts, duals[self.first_cut :].tolist(), strict=True):
            row.idle = 0 if dual else row.idle + 1

    def entries_of(self, routes: Routes) -> Entries:
        return coefficients(self._problem.graphs, self.terms, routes, self.flow_row)

    def earnings(self, routes: Routes, duals: Floats) -> Floats:
        """By route: its coefficients times the duals."""
        return earnings(self._problem.graphs, only_in(self.terms, duals != 0), routes, self.flow_row, duals)

    def matrix(self, routes: Routes) -> Matrix:
        column, row, coefficient = self.entries_of(routes)
        return Matrix(row, column, coefficient, self.limits, self._can_be_halved(), self.as_cut)

    def _can_be_halved(self) -> Bools:
        """Which rows hold everywhere in the tree, and have only such terms as a rank-1 cut may have."""
        terms, can = self.terms, ~self.terms.is_rank1 & (self.limits % 1 == 0)
        can[self.first_cut :] &= np.array([row.kind is not Kind.BRANCHING for row in self.cuts], dtype=np.bool_)
        can[terms.legs.row] = can[self.variable_entries.row] = can[terms.moves.row[terms.moves.skips_stays]] = False
        for table in (terms.visits, terms.moves):
            can[table.row[table.coefficient % 1 != 0]] = False
        return np.asarray(can)

    def excess(self, cuts: Sequence[Cut], routes: Routes, weights: Floats, chosen: Floats | None = None) -> Floats:
        """By how much these routes and `chosen` variables exceed the limit of each cut, which need not be a row."""
        entries = coefficients(self._problem.graphs, self.terms_of(cuts), routes)
        total = np.bincount(entries.row, entries.value * weights[entries.column], len(cuts))
        if chosen is not None:
            column, row, value = self.variable_entries_of(cuts, 0)
            total = total + np.bincount(row, value * chosen[column], len(cuts))
        return total - floats([cut.limit for cut in cuts])

    def as_cut(self, row: int) -> Cut:
        """Any row as an inequality."""
        if row < self.orders:
            return Cut(1, (VisitTerm(row),))
        if row >= self.first_cut:
            return self.cuts[row - self.first_cut].cut
        duties = self._problem.graphs.duties
        graph, yard = (int(index[row - self.orders]) for index in self._flow_at)
        owner, here, anywhere = int(duties.resource_class[graph]), frozenset([yard]), frozenset(range(duties.yards))
        terms = [MoveTerm(owner, int(duties.shift[graph]), here, anywhere)]
        if graph > duties.first[owner]:
            terms.append(MoveTerm(owner, int(duties.shift[graph - 1]), anywhere, here, -1.0))
        return Cut(float(self.limits[row]), moves=tuple(terms))

    def flow_duals(self, duals: Floats) -> Floats2:
        """By graph and yard; NaN where there is no row."""
        return floats(np.append(duals, math.nan)[self.flow_row])
