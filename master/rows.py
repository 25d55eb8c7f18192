"""The master's rows: cover, by order; yard flow, by graph and yard; then link rows, cuts and branching rows."""

import enum
import math
from collections.abc import Iterable, Sequence

import numpy as np
from attrs import define

from master.coefficients import coefficients
from master.cuts import Cut, MoveTerm, VisitTerm, as_terms, stack
from master.lp import Entries, together
from master.problem import Problem
from pricing.arrays import NONE, Bools, Floats, Floats2, Ints, bools, floats
from pricing.routes import Routes
from pricing.terms import Terms

LIFTED = 1e6
"""The limit of a branching row outside its subtree."""


class Kind(enum.Enum):
    PERMANENT = enum.auto()
    BUILT_IN = enum.auto()
    GENERAL = enum.auto()  # Nothing is assumed of it.
    BRANCHING = enum.auto()

    @property
    def is_elastic(self) -> bool:
        """The others are known to hold when every resource stays put, and to have whole coefficients."""
        return self in (Kind.GENERAL, Kind.BRANCHING)


@define
class CutRow:
    cut: Cut
    kind: Kind
    idle: int = 0  # Rounds since it last had a price.


class Rows:
    """There is a flow row wherever a resource can be, which is where it can stay put."""

    def __init__(self, problem: Problem, staying_put: Routes) -> None:
        self._problem = problem
        graphs, self.orders = problem.graphs, len(problem.prize)
        self.first_cut = self.orders + len(staying_put.graph)
        self._flow_at = (staying_put.graph, problem.origins(staying_put))
        self.flow_row = np.full((len(graphs.first_node) - 1, graphs.yards), NONE)
        self.flow_row[self._flow_at] = np.arange(self.orders, self.first_cut)
        supply = np.zeros(self.flow_row.shape)
        supply[:: graphs.shifts] = graphs.supply
        plain = np.zeros(self.first_cut, dtype=np.bool_)
        covers = self.terms_of([self.as_cut(order) for order in range(self.orders)])
        self.terms = self._fixed_terms = covers._replace(halved=plain, forgets=plain)
        self.limits: Floats = np.concatenate([np.ones(self.orders), supply[self._flow_at]])
        self.cuts: list[CutRow] = []
        self.row_of: dict[Cut, int] = {}

    def __len__(self) -> int:
        return len(self.limits)

    def terms_of(self, cuts: Sequence[Cut]) -> Terms:
        graphs = self._problem.graphs
        return as_terms(cuts, self.orders, len(graphs.first_node) - 1, graphs.shifts, graphs.yards)

    def add(self, cuts: Iterable[Cut], kind: Kind) -> Terms | None:
        """Append those that are new, and return their terms alone. A branching row starts out lifted."""
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self.row_of]
        if not new:
            return None
        terms = self.terms_of(new)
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

    def age(self, prices: Floats) -> None:
        for row, price in zip(self.cuts, prices[self.first_cut :].tolist(), strict=True):
            row.idle = 0 if price else row.idle + 1

    def entries_of(self, routes: Routes) -> Entries:
        problem, column = self._problem, np.arange(len(routes.graph), dtype=np.int64)
        leaving = Entries(column, self.flow_row[routes.graph, problem.origins(routes)], np.ones(len(column)))
        column = column[(routes.graph + 1) % problem.graphs.shifts != 0]
        row = self.flow_row[routes.graph[column] + 1, problem.destinations(routes)[column]]
        arriving = Entries(column, row, np.full(len(column), -1.0))
        return together(coefficients(problem.graphs, self.terms, routes), leaving, arriving)

    def elastic(self) -> Ints:
        return self.first_cut + np.flatnonzero(bools([row.kind.is_elastic for row in self.cuts]))

    def excess(self, cuts: Sequence[Cut], routes: Routes, weights: Floats) -> Floats:
        """By how much these routes exceed the limit of each cut, which need not be a row."""
        entries = coefficients(self._problem.graphs, self.terms_of(cuts), routes)
        total = np.bincount(entries.row, entries.value * weights[entries.column], len(cuts))
        return total - floats([cut.limit for cut in cuts])

    def as_cut(self, row: int) -> Cut:
        """Any row as an inequality."""
        if row < self.orders:
            return Cut(1, (VisitTerm(row),))
        if row >= self.first_cut:
            return self.cuts[row - self.first_cut].cut
        graph, yard = (int(index[row - self.orders]) for index in self._flow_at)
        group, shift = divmod(graph, self._problem.graphs.shifts)
        here, anywhere = frozenset([yard]), frozenset(range(self._problem.graphs.yards))
        arriving = [MoveTerm(group, shift - 1, anywhere, here, -1.0)] if shift else []
        return Cut(float(self.limits[row]), moves=(MoveTerm(group, shift, here, anywhere), *arriving))

    def flow_prices(self, prices: Floats) -> Floats2:
        """By graph and yard; NaN where there is no row."""
        return floats(np.append(prices, math.nan)[self.flow_row])
