"""The restricted master problem: the LP over the routes and cuts found so far, under one node's restrictions.

Rows are: cover, by order; yard flow, by graph and yard; then cuts. Columns are: skip, by order; one elastic column;
staying put, by flow row; then routes. Skipping an order that must be served, and the elastic column, cost a penalty.
So the LP is always feasible, and bounds, which leave both out, are valid at any penalty.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from master import tolerances
from master.coefficients import coefficients
from master.cuts import Cut, MoveTerm, VisitTerm, as_terms, stack
from master.lp import BASIC, Basis, Entries, LinearProgram, LpFailure
from master.problem import Problem
from master.support import Support, support_of
from pricing.arrays import NONE, Bools, Floats, Floats2, Ints, bools, floats, owners
from pricing.graphs import Domain
from pricing.routes import Routes, concatenate
from pricing.terms import Terms

_LIFTED = 1e6  # The limit of a branching row outside its subtree.


class Restrictions(NamedTuple):
    """What holds in one node of the tree."""

    domain: Domain
    must_serve: Bools
    rows: tuple[Cut, ...] = ()


class CutRow:
    __slots__ = ("cut", "idle", "is_elastic", "is_local", "is_permanent")

    def __init__(self, cut: Cut, is_elastic: bool, is_local: bool, is_permanent: bool) -> None:
        self.cut, self.is_elastic, self.is_local, self.is_permanent = cut, is_elastic, is_local, is_permanent
        self.idle = 0


def _fingerprints(routes: Routes) -> list[int]:
    """A collision would only keep a column out, and cannot make a bound wrong."""
    position = np.arange(len(routes.arc)) - routes.first[owners(routes.first)]
    mixed = (routes.arc * 0x2545F4914F6CDD1D + routes.time * 0x1D8E4E27C47D124F + position).view(np.uint64)
    mixed ^= mixed >> np.uint64(29)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(32)
    return np.add.reduceat(mixed, routes.first[:-1]).tolist() if len(routes.graph) else []  # type: ignore[no-any-return]


class RestrictedMaster:
    def __init__(self, problem: Problem, stop_flag: Ints) -> None:
        self.problem = problem
        self._stop_flag = stop_flag
        graphs, self._orders = problem.graphs, len(problem.prize)
        self.restrictions = Restrictions(problem.domain, problem.required)

        self.routes = _staying_put(problem)
        self._staying = len(self.routes.graph)
        self._flow_at = (self.routes.graph, problem.origins(self.routes))
        self._flow_row = np.full((len(graphs.first_node) - 1, graphs.yards), NONE)
        self._flow_row[self._flow_at] = self._orders + np.arange(self._staying)
        supply = np.zeros(self._flow_row.shape)
        supply[:: graphs.shifts] = graphs.supply
        self._first_cut = self._orders + self._staying
        self._first_route = self._orders + 1
        self._fixed_terms = self._terms_of([Cut(1, (VisitTerm(order),)) for order in range(self._orders)])
        no_terms = np.zeros(self._first_cut, dtype=np.bool_)
        self._fixed_terms = self._fixed_terms._replace(halved=no_terms, forgets=no_terms)

        self.terms = self._fixed_terms
        self.limits = np.concatenate([np.ones(self._orders), supply[self._flow_at]])
        self.cuts: list[CutRow] = []
        self._cut_index: dict[Cut, int] = {}
        self._cost = problem.costs(self.routes)
        self._allowed = np.ones(self._staying, dtype=np.bool_)
        self._known = set(_fingerprints(self.routes))

        window = (problem.domain.latest - problem.domain.earliest).max(initial=0)
        dearest = problem.prize.max(initial=0) + 2 * graphs.cost.max(initial=0) + problem.orders.delay_rate * window
        self.penalty = 2 * float(dearest) + 1
        self._scale = min(1.0, 2.0 ** math.floor(math.log2(2 * tolerances.LARGEST_LP_COST / self.penalty)))
        self.iterations = 0
        self.work = 0.0
        self.value = 0.0
        self.prices: Floats = np.zeros(0)
        self._primal: Floats = np.zeros(0)
        self._rebuild()

    def close(self) -> None:
        del self._lp

    @property
    def weights(self) -> Floats:
        """The routes' values at the last solve."""
        return self._primal[self._first_route :]

    def support(self) -> Support:
        return support_of(self.problem, self.routes, self.weights, tolerances.ZERO)

    @property
    def pays_penalty(self) -> bool:
        skipped = self._primal[: self._orders][self.restrictions.must_serve].max(initial=0)
        return bool(max(skipped, self._primal[self._orders]) > tolerances.ZERO)

    @property
    def noise(self) -> float:
        """Reduced costs smaller than this mean nothing."""
        return tolerances.REDUCED_COST / self._scale

    def solve(self) -> None:
        try:
            self.value = self._solve_once()
        except LpFailure:
            self._rebuild(lenient=True)
            self.value = self._solve_once()
        self._primal = self._lp.primal()
        self.prices = -self._lp.dual()
        cuts = self.prices[self._first_cut :]
        cuts[(cuts < 0.1 * self.noise) | (self.limits[self._first_cut :] == _LIFTED)] = 0

    def _solve_once(self, iteration_limit: int | None = None) -> float:
        dual, self._use_dual, before = self._use_dual, False, self._lp.iterations
        value = self._lp.solve(dual=dual, iteration_limit=iteration_limit)
        self.iterations += self._lp.iterations - before
        self.work += (self._lp.iterations - before + 20) * (1.5e-5 + 2e-8 * len(self.limits) + 4e-9 * len(self._cost))
        return value

    def estimate_rises(self, alternatives: Sequence[Restrictions], iteration_limit: int) -> list[float]:
        """How far the LP's value rises under each of these, without new columns. The master ends as it was."""
        own, rises = self.restrictions, []
        self._add_local_rows(cut for restrictions in alternatives for cut in restrictions.rows)
        value, basis = self._solve_once(), self._lp.basis()
        for restrictions in alternatives:
            self.restrict(restrictions)
            try:
                rises.append(self._solve_once(iteration_limit) - value)
            except LpFailure:
                rises.append(0.0)
            self._lp.set_basis(basis)
        self.restrict(own)
        return rises

    def excess(self, cuts: list[Cut], routes: Routes, weights: Floats) -> Floats:
        """By how much these routes exceed each cut's limit."""
        entries = coefficients(self.problem.graphs, self._terms_of(cuts), routes)
        total = np.bincount(entries.row, entries.value * weights[entries.column], len(cuts))
        return total - floats([cut.limit for cut in cuts])

    def reduced_costs(self, routes: Routes, entries: Entries | None = None) -> Floats:
        entries = entries or self.entries_of(routes)
        charges = np.bincount(entries.column, entries.value * self.prices[entries.row], len(routes.graph))
        return self.problem.costs(routes) + charges

    def improved_by(self, routes: Routes, entries: Entries | None = None) -> bool:
        return bool(self.reduced_costs(routes, entries).min(initial=0) < -0.1 * self.noise)

    def flow_prices(self, prices: Floats) -> Floats2:
        return np.where(self._flow_row == NONE, math.nan, prices[self._flow_row]) if len(prices) else self._flow_row * math.nan

    def cut_prices(self, prices: Floats) -> dict[Cut, float]:
        return {row.cut: price for row, price in zip(self.cuts, prices[self._first_cut :].tolist(), strict=False) if price}

    def restrict(self, restrictions: Restrictions) -> None:
        self._add_local_rows(restrictions.rows)
        before, self.restrictions = self.restrictions, restrictions
        if restrictions.domain is not before.domain:
            allowed = self.problem.fit(self.routes, restrictions.domain)
            allowed[: self._staying] = True
            self._lp.allow(self._first_route + np.flatnonzero(allowed & ~self._allowed), True)
            self._lp.allow(self._first_route + np.flatnonzero(self._allowed & ~allowed), False)
            self._allowed = allowed
        for order in np.flatnonzero(before.must_serve != restrictions.must_serve).tolist():
            self._lp.set_cost(order, self.penalty if restrictions.must_serve[order] else self.problem.prize[order])
        for cut in (*before.rows, *restrictions.rows):
            row = self._cut_index[cut]
            limit = _LIFTED if self.cuts[row].is_local and cut not in restrictions.rows else cut.limit
            if limit != self.limits[self._first_cut + row]:
                self.limits[self._first_cut + row] = limit
                self._lp.set_upper(self._first_cut + row, limit)
        self._use_dual = True

    def _add_local_rows(self, cuts: Iterable[Cut]) -> None:
        self._add_rows([CutRow(cut, True, True, False) for cut in dict.fromkeys(cuts) if cut not in self._cut_index])

    def raise_penalty(self) -> None:
        self.penalty *= 10
        for column in (*np.flatnonzero(self.restrictions.must_serve).tolist(), self._orders):
            self._lp.set_cost(column, self.penalty)

    def add_cuts(self, cuts: Iterable[Cut], *, elastic: bool = False, permanent: bool = False) -> int:
        """Add those that are new, and count them. Unless `elastic`, they must hold when all resources stay put."""
        new = [CutRow(cut, elastic, False, permanent) for cut in dict.fromkeys(cuts) if cut not in self._cut_index]
        self._add_rows(new)
        return len(new)

    def _add_rows(self, rows: list[CutRow]) -> None:
        if not rows:
            return
        terms = self._terms_of([row.cut for row in rows])
        limits = floats([_LIFTED if row.is_local else row.cut.limit for row in rows])
        entries = coefficients(self.problem.graphs, terms, self.routes)
        entries = entries._replace(column=entries.column + self._first_route)
        self._lp.add_rows(_together(entries, self._elastic_entries(rows, 0)), np.full(len(rows), -math.inf), limits)
        self._cut_index.update((row.cut, len(self.cuts) + index) for index, row in enumerate(rows))
        self.cuts += rows
        self.terms, self.limits = stack(self.terms, terms), np.concatenate([self.limits, limits])
        self._use_dual = True

    def add_routes(self, routes: Routes, *, only_if_improving: bool = False) -> int:
        """Add those that are new, and count them; none, if none has a negative reduced cost and one must."""
        by_fingerprint = dict(zip(_fingerprints(routes), range(len(routes.graph)), strict=True))
        new = {key: route for key, route in by_fingerprint.items() if key not in self._known}
        if not new:
            return 0
        routes = routes.take(np.fromiter(new.values(), dtype=np.int64, count=len(new)))
        entries, cost = self.entries_of(routes), self.problem.costs(routes)
        if only_if_improving and not self.improved_by(routes, entries):
            return 0
        allowed = self.problem.fit(routes, self.restrictions.domain)
        self._lp.add_columns(entries, cost)
        self._lp.allow(self._first_route + len(self._cost) + np.flatnonzero(~allowed), False)
        self._known.update(new)
        self.routes = concatenate([self.routes, routes])
        self._cost, self._allowed = np.concatenate([self._cost, cost]), np.concatenate([self._allowed, allowed])
        return len(new)

    def forbid(self, unwanted: Bools) -> None:
        """Take these routes out for good."""
        unwanted[: self._staying] = False
        self._lp.allow(self._first_route + np.flatnonzero(unwanted), False)
        self._allowed &= ~unwanted
        self._use_dual = True
        self.solve()
        self.purge(len(self._cost), None, unwanted)

    def age_cuts(self) -> None:
        for row, price in zip(self.cuts, self.prices[self._first_cut :].tolist(), strict=True):
            row.idle = 0 if price else row.idle + 1

    def purge(self, routes_kept: int, idle_limit: int | None, unwanted: Bools | None = None) -> None:
        """Straight after a solve, keep the basis, the most promising routes, and the cuts not idle for so long."""
        basis = self._lp.basis()
        merit = np.where(self._allowed, self._lp.reduced_costs()[self._first_route :], math.inf)
        keep = np.zeros(len(merit), dtype=np.bool_)
        keep[self._staying + np.argsort(merit[self._staying :], kind="stable")[:routes_kept]] = True
        if unwanted is not None:
            keep &= ~unwanted
        keep[: self._staying] = True
        keep |= basis.columns[self._first_route :] == BASIC
        keep_row = basis.rows != BASIC
        keep_row[: self._first_cut] = True
        keep_row[self._first_cut :] |= bools(
            [
                idle_limit is None or row.is_permanent or row.idle < idle_limit or row.cut in self.restrictions.rows
                for row in self.cuts
            ]
        )
        keep_column = np.concatenate([np.ones(self._first_route, dtype=np.bool_), keep])
        self.routes = self.routes.take(np.flatnonzero(keep))
        self._cost, self._allowed, self._primal = self._cost[keep], self._allowed[keep], self._primal[keep_column]
        self._known = set(_fingerprints(self.routes))
        if not keep_row.all():
            self.cuts = [row for row, kept in zip(self.cuts, keep_row[self._first_cut :].tolist(), strict=True) if kept]
            self._cut_index = {row.cut: index for index, row in enumerate(self.cuts)}
            self.terms = stack(self._fixed_terms, self._terms_of([row.cut for row in self.cuts]))
            self.limits, self.prices = self.limits[keep_row], self.prices[keep_row]
        self._rebuild()
        self._lp.set_basis(Basis(basis.columns[keep_column], basis.rows[keep_row]))

    def caps(self, prices: Floats) -> Floats2:
        """At each yard that the solution passes, the onward cost that a path must beat to be of use."""
        graphs = self.problem.graphs
        used = self.routes.take(np.flatnonzero(self.weights > tolerances.ZERO))
        at = (used.graph, self.problem.origins(used))
        margin = min(self.noise, tolerances.PRICING_LOSS / max(1, graphs.supply.sum() * graphs.shifts))
        cap = np.full(self._flow_row.shape, math.inf)
        cap[at] = -prices[self._flow_row[at]] - margin * (graphs.shifts - used.graph % graphs.shifts)
        return cap

    def with_onward(self, prices: Floats, onward: Floats2) -> Floats:
        """These prices, with those of the flow rows set from the onward costs."""
        prices, cost = prices.copy(), onward[self._flow_at]
        np.copyto(prices[self._orders : self._first_cut], -cost, where=cost < math.inf)
        return prices

    def lagrangian(self, prices: Floats, onward: Floats2) -> float:
        """A lower bound for the node, if `onward` holds lower bounds on the paths under these prices."""
        graphs, cover = self.problem.graphs, prices[: self._orders]
        present = graphs.supply > 0
        paths = onward[:: graphs.shifts][present] * graphs.supply[present]
        if np.isinf(paths).any():
            return math.inf
        skips = np.where(self.restrictions.must_serve, -cover, np.minimum(-cover, self.problem.prize))
        parts = np.concatenate([paths, skips, -prices[self._first_cut :] * self.limits[self._first_cut :]])
        return math.fsum(parts.tolist()) - tolerances.ROUNDING * float(np.abs(parts).sum() + np.abs(prices).sum())

    def combinable(self) -> Bools:
        """The rows that hold at every node and are plain sums of whole numbers."""
        own = bools([not (row.is_elastic or row.cut.halved) for row in self.cuts])
        return np.concatenate([np.ones(self._first_cut, dtype=np.bool_), own])

    def row_as_cut(self, row: int) -> Cut:
        if row >= self._first_cut:
            return self.cuts[row - self._first_cut].cut
        if row < self._orders:
            return Cut(1, (VisitTerm(row),))
        graph, yard = (int(index[row - self._orders]) for index in self._flow_at)
        group, shift = divmod(graph, self.problem.graphs.shifts)
        here, anywhere = frozenset([yard]), frozenset(range(self.problem.graphs.yards))
        arriving = [MoveTerm(group, shift - 1, anywhere, here, -1.0)] if shift else []
        return Cut(float(self.limits[row]), moves=(MoveTerm(group, shift, here, anywhere), *arriving))

    def _terms_of(self, cuts: list[Cut]) -> Terms:
        graphs = self.problem.graphs
        return as_terms(cuts, self._orders, len(graphs.first_node) - 1, graphs.shifts, graphs.yards)

    def entries_of(self, routes: Routes) -> Entries:
        problem, column = self.problem, np.arange(len(routes.graph), dtype=np.int64)
        leaving = Entries(column, self._flow_row[routes.graph, problem.origins(routes)], np.ones(len(column)))
        column = column[(routes.graph + 1) % problem.graphs.shifts != 0]
        row = self._flow_row[routes.graph[column] + 1, problem.destinations(routes)[column]]
        arriving = Entries(column, row, np.full(len(column), -1.0))
        return _together(coefficients(problem.graphs, self.terms, routes), leaving, arriving)

    def _elastic_entries(self, rows: list[CutRow], first_row: int) -> Entries:
        row = first_row + np.flatnonzero(bools([row.is_elastic for row in rows]))
        return Entries(np.full(len(row), self._orders), row, np.full(len(row), -1.0))

    def _rebuild(self, *, lenient: bool = False) -> None:
        self._lp = LinearProgram(self._scale, self._stop_flag, lenient=lenient)
        lower = np.where(np.arange(len(self.limits)) < self._first_cut, self.limits, -math.inf)
        orders = np.arange(self._orders, dtype=np.int64)
        self._lp.add_rows(Entries(orders[:0], orders[:0], np.zeros(0)), lower, self.limits)
        skips = Entries(orders, orders, np.ones(self._orders))
        cost = np.append(np.where(self.restrictions.must_serve, self.penalty, self.problem.prize), self.penalty)
        self._lp.add_columns(_together(skips, self._elastic_entries(self.cuts, self._first_cut)), cost)
        self._lp.add_columns(self.entries_of(self.routes), self._cost)
        self._lp.allow(self._first_route + np.flatnonzero(~self._allowed), False)
        self._use_dual = False


def _together(*parts: Entries) -> Entries:
    return Entries(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def _staying_put(problem: Problem) -> Routes:
    graphs = problem.graphs
    graph = owners(graphs.first_node)[graphs.tail]
    same_yard = graphs.tail - graphs.first_node[graph] == graphs.head - graphs.first_node[graph + 1] + graphs.yards
    arcs = np.flatnonzero(problem.domain.open & same_yard & (graphs.order[graphs.tail] == NONE))
    return Routes(graph[arcs], np.arange(len(arcs) + 1, dtype=np.int64), arcs, np.zeros(len(arcs), dtype=np.int64))
