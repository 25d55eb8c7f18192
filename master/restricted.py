"""The restricted master problem: the LP over the routes and rows found so far, under one node's restrictions.

Its columns are: skip, by order; surplus, by order; one elastic column; the variables; staying put; then routes. A
penalty is the cost of skipping an order that must be served, of the elastic column, and of staying at home where a
resource may not. So the LP is always feasible, and bounds, which leave all three out, are valid at any penalty. Surplus
is open only while the cover rows' duals are held in a box.
"""

import copy
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from attrs import evolve

from master import tolerances
from master.coefficients import coefficients
from master.cuts import Cut
from master.first_order import FirstOrderProgram, place_at
from master.listed import Listed
from master.lp import AT_LOWER, AT_UPPER, BASIC, NO_ENTRIES, Basis, Entries, LinearProgram, together
from master.pool import Pool
from master.problem import Problem
from master.propagation import propagate
from master.rows import LIFTED, CutRow, Kind, Rows
from master.scip import LpFailure
from master.work import Meter
from pricing.arrays import Bools, Floats, Ints, bools, floats, ints
from pricing.graphs import Domain
from pricing.neighbourhoods import Neighbourhoods, allowed
from pricing.routes import Routes, concatenate


class MasterParameters(NamedTuple):
    """The work of an iteration is a fixed part, and a part for each entry, column and row."""

    simplex_work: tuple[float, float, float, float] = 2e-5, 1.5e-9, 0.0, 4e-8  # Here each leg counts as an entry.
    rough_work: tuple[float, float, float, float] = 2e-6, 1.5e-9, 1e-8, 5e-9
    starting_iterations: int = 30  # To start a solve takes as long as so many.
    pool_size: int = 5000  # Routes. More are found again less often, but take longer to look through.


MASTER = MasterParameters()


class Restrictions(NamedTuple):
    """What holds in one node of the tree."""

    domain: Domain
    must_serve: Bools
    rows: tuple[Cut, ...] = ()
    listed: Listed | None = None  # If they have been enumerated: the only routes that the node needs.


class SavedBasis(NamedTuple):
    """It holds the basic routes and the binding cuts themselves, since they may be purged before it is used."""

    fixed: Basis  # Of the columns and rows that are always there.
    routes: Routes
    cuts: tuple[Cut, ...]


class RestrictedMaster:
    """`value`, `duals`, `weights` and `slacks` are those of the last solve."""

    def __init__(self, problem: Problem, neighbourhoods: Neighbourhoods, meter: Meter, stop_flag: Ints) -> None:
        self.problem = problem
        self.neighbourhoods = neighbourhoods
        """Only ng-routes of these are allowed."""
        self.meter = meter
        self.is_rough = False
        """It is solved by the first-order method, so its solution may break rows a little."""
        self._stop_flag = stop_flag
        self.restrictions = Restrictions(problem.domain, problem.required)
        self.routes = problem.staying_put()
        self.rows = Rows(problem)
        self.pool = Pool(MASTER.pool_size)
        duties = problem.graphs.duties
        self._at_home = duties.supply[duties.resource_class[self.routes.graph], problem.origins(self.routes)]
        self._barred_stays = np.flatnonzero(~problem.domain.open[self.routes.arc])
        self._orders, self._staying = len(problem.prize), len(self.routes.graph)
        self._elastic = 2 * self._orders
        self._variables = self._elastic + 1 + np.arange(len(problem.variables))
        self._first_route = self._elastic + 1 + len(self._variables)
        self._allowed = np.ones(self._staying, dtype=np.bool_)
        self._index_routes()
        self._box: tuple[Floats, Floats] | None = None

        travel = 2 * problem.graphs.arcs.cost.max(initial=0)
        dearest = (each.max(initial=0) for each in (problem.prize, problem.most_delay, problem.variable_cost))
        self.penalty = 2 * float(sum(dearest) + travel) + 1
        self._scale = min(1.0, 2.0 ** math.floor(math.log2(2 * tolerances.LARGEST_LP_COST / self.penalty)))
        self.noise = tolerances.REDUCED_COST / self._scale
        """Reduced costs smaller than this mean nothing."""
        self.solves, self.solving_work, self.columns_found = 0, 0.0, 0
        self.value = 0.0
        self.duals = self.weights = self.slacks = np.zeros(0)
        self._rebuild()

    def close(self) -> None:
        del self._lp

    @property
    def is_solved(self) -> bool:
        has_grown = (len(self.weights), len(self.duals)) != (len(self.routes.graph), len(self.rows))
        return not (has_grown or self._is_narrowed or self._has_new_costs)

    @property
    def skip_costs(self) -> Floats:
        return np.where(self.restrictions.must_serve, self.penalty, self.problem.prize)

    @property
    def chosen(self) -> Floats:
        """The values of the variables."""
        return self.slacks[self._elastic + 1 :]

    @property
    def pays_penalty(self) -> bool:
        skipped = self.slacks[: self._orders][self.restrictions.must_serve].max(initial=0)
        stayed = self.weights[self._barred_stays].max(initial=0)
        return bool(max(skipped, stayed, self.slacks[self._elastic]) > tolerances.ZERO)

    def solve(self, rough_work: float = 0.0) -> None:
        """A rough solve takes about `rough_work`, within limits."""
        if self.is_solved and not self.is_rough:
            return
        with self.meter.phase("rough_lp" if self.is_rough else "lp"):
            try:
                self.value = self._solve_once(int(rough_work / self._work_per_iteration()) if self.is_rough else None)
            except LpFailure:
                self._rebuild(lenient=True)
                self.value = self._solve_once()
            values, reduced_costs, self.duals = self._lp.solution()
            self.slacks, self.weights = values[: self._first_route], values[self._first_route :]
            self._reduced_costs = reduced_costs[self._first_route :]
            if self.is_rough:
                self.weights[self.weights < tolerances.ROUGH_ZERO] = 0
            cuts, limits = self.duals[self.rows.first_cut :], self.rows.limits[self.rows.first_cut :]
            cuts[(cuts > -tolerances.LEAST_DUAL * self.noise) | (limits == LIFTED)] = 0
            self._is_narrowed = self._has_new_costs = False

    def estimate_rises(self, alternatives: Sequence[Restrictions], iteration_limit: int) -> list[float]:
        """How far the LP's value rises under each of these, without new columns. The master ends as it was."""
        own, rises = self.restrictions, []
        self.add_cuts((cut for restrictions in alternatives for cut in restrictions.rows), Kind.BRANCHING)
        self.solve()
        basis = self._lp.basis()
        for restrictions in alternatives:
            self.restrict(restrictions)
            try:
                rises.append(self._solve_once(iteration_limit) - self.value)
            except LpFailure:
                rises.append(0.0)
            self._lp.set_basis(basis)
        self.restrict(own)
        return rises

    def reduced_costs(self, routes: Routes) -> Floats:
        return self.problem.costs(routes) - self.rows.earnings(routes, self.duals)

    def allows(self, routes: Routes) -> Bools:
        """Which of these pricing could find in this node."""
        problem, listed = self.problem, self.restrictions.listed
        is_known = allowed(problem.graphs, self.neighbourhoods, routes) if listed is None else listed.has(routes)
        return problem.fit(routes, self.restrictions.domain) & is_known

    def admits(self, routes: Routes, domain: Domain | None = None) -> bool:
        """Whether all of these lie in the domain, or without one are allowed in the node. Staying put always is."""
        problem = self.problem
        stays = (np.diff(routes.first) == 1) & (problem.origins(routes) == problem.destinations(routes))
        return bool((stays | (self.allows(routes) if domain is None else problem.fit(routes, domain))).all())

    def enter(self, restrictions: Restrictions) -> None:
        """Draw the consequences of these restrictions, and go under them."""
        domain = restrictions.domain.copy()
        propagate(self.problem, domain, restrictions.must_serve)
        self.restrict(restrictions._replace(domain=domain))

    def restrict(self, restrictions: Restrictions) -> None:
        self.add_cuts(restrictions.rows, Kind.BRANCHING)
        before, self.restrictions, rows = self.restrictions, restrictions, self.rows
        if restrictions.domain is not before.domain or restrictions.listed is not before.listed:
            self.review_routes()
        changed = np.flatnonzero(before.must_serve != restrictions.must_serve)
        self._lp.set_costs(changed, self.skip_costs[changed])
        for cut in set(before.rows).symmetric_difference(restrictions.rows):
            row = rows.row_of[cut]
            if rows.cuts[row - rows.first_cut].kind is Kind.BRANCHING:
                rows.limits[row] = cut.limit if cut in restrictions.rows else LIFTED
                self._lp.set_limit(row, rows.limits[row])
        self._is_narrowed = True

    def review_routes(self) -> None:
        """Open just the columns that are allowed, after a change in the domain or the neighbourhoods."""
        before, self._allowed = self._allowed, self.allows(self.routes)
        self._allowed[: self._staying] = True
        self._lp.set_upper_bound(self._first_route + np.flatnonzero(self._allowed & ~before), math.inf)
        self._lp.set_upper_bound(self._first_route + np.flatnonzero(before & ~self._allowed), 0.0)
        self._is_narrowed = True

    def save_basis(self) -> SavedBasis:
        (columns, rows), fixed_columns, first_cut = (
            self._lp.basis(),
            self._first_route + self._staying,
            self.rows.first_cut,
        )
        routes = self.routes.take(self._staying + np.flatnonzero(columns[fixed_columns:] == BASIC))
        cuts = tuple(self.rows.cuts[cut].cut for cut in np.flatnonzero(rows[first_cut:] != BASIC).tolist())
        return SavedBasis(Basis(columns[:fixed_columns].copy(), rows[:first_cut].copy()), routes, cuts)

    def load_basis(self, saved: SavedBasis) -> None:
        """The master must be under the restrictions that it had then, or narrower ones."""
        self.add_cuts(saved.cuts)
        self.add_routes(saved.routes)
        columns, rows = np.full(self._first_route + len(self._allowed), AT_LOWER), np.full(len(self.rows), BASIC)
        columns[: len(saved.fixed.columns)], rows[: len(saved.fixed.rows)] = saved.fixed
        columns[[self._first_route + self._route_of[key] for key in saved.routes.fingerprints().tolist()]] = BASIC
        rows[[self.rows.row_of[cut] for cut in saved.cuts]] = AT_UPPER
        self._lp.set_basis(Basis(columns, rows))
        self._is_narrowed = True

    def drop_rank1_cuts(self, kept: Collection[Cut]) -> None:
        """All but these. They slow pricing, so a node that starts from a saved basis does without the others."""
        rows = self.rows
        keep_row = bools([True] * rows.first_cut + [not row.cut.halved or row.cut in kept for row in rows.cuts])
        if not keep_row.all():
            self._lp.keep(np.ones(self._first_route + len(self._allowed), dtype=np.bool_), keep_row)
            rows.keep(keep_row)
            self._is_narrowed = True

    def set_rough(self, is_rough: bool) -> None:
        """Change to the first-order method, or back to the simplex method. Either starts afresh."""
        self.is_rough = is_rough
        self._rebuild()

    def rough_copy(self) -> "RestrictedMaster":
        """With the same solution, and a problem whose costs and prizes may be changed; `reprice` then follows them."""
        if not self.is_solved:
            self.solve()
        twin, graphs = copy.copy(self), self.problem.graphs
        graphs = graphs._replace(arcs=graphs.arcs._replace(cost=graphs.arcs.cost.copy()))
        twin.problem = evolve(self.problem, graphs=graphs, prize=self.problem.prize.copy())
        twin.rows, twin.pool, twin._route_of = self.rows.copy(), Pool(MASTER.pool_size), dict(self._route_of)
        twin._box = None
        twin.set_rough(True)
        values = np.concatenate([self.slacks, self.weights])
        twin._lp.set_basis(self._lp.basis() if self.is_rough else place_at(values, self.duals, self.penalty))
        return twin

    def reprice(self) -> None:
        self._lp.set_costs(self._first_route + np.arange(len(self._allowed)), self.problem.costs(self.routes))
        self._price_slacks()

    def charge(self, charges: Mapping[Cut, float]) -> None:
        """In a rough master, raise for good what a route pays for each unit of its coefficient in these rows."""
        assert isinstance(self._lp, FirstOrderProgram)
        self.add_cuts(charges)
        rows = ints([self.rows.row_of[cut] for cut in charges])
        self._lp.charge(rows, floats(list(charges.values())))

    def hold_duals(self, box: tuple[Floats, Floats] | None) -> None:
        """Keep the duals of the cover rows between these, or let them go."""
        self._box = box
        self._price_slacks()

    def set_penalty(self, penalty: float) -> None:
        if penalty != self.penalty:
            self.penalty = penalty
            self._price_slacks()

    def add_cuts(self, cuts: Iterable[Cut], kind: Kind = Kind.REMOVABLE) -> int:
        """Add those that are new, and count them."""
        first, terms = len(self.rows), self.rows.add(cuts, kind)
        if terms is None:
            return 0
        entries, limits = coefficients(self.problem.graphs, terms, self.routes), self.rows.limits[first:]
        new = self.rows.cuts[first - self.rows.first_cut :]
        elastic = self._elastic_entries(entries, new, 0)
        if len(self._variables):
            variables = self.rows.variable_entries_of([row.cut for row in new], 0)
            elastic = together(elastic, variables._replace(column=self._variables[variables.column]))
        entries = entries._replace(column=entries.column + self._first_route)
        self._lp.add_rows(together(entries, elastic), np.full(len(limits), -math.inf), limits)
        self._is_narrowed = True
        return len(limits)

    def add_routes(self, routes: Routes, *, only_if_improving: bool = False) -> int:
        """Add those that are new, and count them; none, if one must have a negative reduced cost and none has."""
        new = {key: route for route, key in enumerate(routes.fingerprints().tolist()) if key not in self._route_of}
        if not new:
            return 0
        if len(new) < len(routes.graph):
            routes = routes.take(ints(list(new.values())))
        entries, costs, is_allowed = self.rows.entries_of(routes), self.problem.costs(routes), self.allows(routes)
        if only_if_improving:
            gains = np.bincount(entries.column, entries.value * self.duals[entries.row], len(costs)) - costs
            if gains.max(initial=0, where=is_allowed) <= tolerances.LEAST_DUAL * self.noise:
                return 0
        count = len(self._allowed)
        self._lp.add_columns(entries, costs)
        if not is_allowed.all():
            self._lp.set_upper_bound(self._first_route + count + np.flatnonzero(~is_allowed), 0.0)
        self._route_of.update(zip(new, range(count, count + len(new)), strict=True))
        self.routes, self._allowed = concatenate([self.routes, routes]), np.concatenate([self._allowed, is_allowed])
        return len(new)

    def purge(self, most_routes: int, most_idle: float = math.inf) -> None:
        """Keep the basis, the most promising routes, and the cuts not idle for longer. Other routes go to the pool."""
        if not self.is_solved:
            self.solve()
        with self.meter.phase("lp_changes"):
            (keep_column, keep_row), rows = self._lp.in_use(), self.rows
            keep_column[: self._first_route + self._staying] = True
            keep, reduced = keep_column[self._first_route :], self._reduced_costs
            candidates = np.flatnonzero(self._allowed & ~keep)
            keep[candidates[np.argsort(reduced[candidates], kind="stable")[:most_routes]]] = True
            in_force = set(self.restrictions.rows)
            is_wanted = [
                row.kind is Kind.PERMANENT or row.idle <= most_idle or row.cut in in_force for row in rows.cuts
            ]
            keep_row |= bools([True] * rows.first_cut + is_wanted)

            self._lp.keep(keep_column, keep_row)
            self.pool.add(self.routes.take(np.flatnonzero(~keep)))
            self.routes, self._allowed = self.routes.take(np.flatnonzero(keep)), self._allowed[keep]
            self.weights, self._reduced_costs, self.duals = self.weights[keep], reduced[keep], self.duals[keep_row]
            self._index_routes()
            if not keep_row.all():
                rows.keep(keep_row)

    def _index_routes(self) -> None:
        self._route_of = {key: route for route, key in enumerate(self.routes.fingerprints().tolist())}

    def _solve_once(self, iteration_limit: int | None = None) -> float:
        before = self._lp.iterations
        value = self._lp.solve(dual=self._is_narrowed, iteration_limit=iteration_limit)
        work = (self._lp.iterations - before + MASTER.starting_iterations) * self._work_per_iteration()
        self.meter.work += work
        self.solves, self.solving_work = self.solves + 1, self.solving_work + work
        return value

    def _work_per_iteration(self) -> float:
        fixed, per_entry, per_column, per_row = MASTER.rough_work if self.is_rough else MASTER.simplex_work
        entries = self._lp.entries if self.is_rough else len(self.routes.arc)
        return fixed + per_entry * entries + per_column * len(self.routes.graph) + per_row * len(self.rows)

    def _elastic_entries(self, entries: Entries, cuts: Sequence[CutRow], first: int) -> Entries:
        """For those of the cuts, which are rows from `first` on, that are broken if every resource stays put."""
        stays = entries.column < self._staying
        weighted = entries.value[stays] * self._at_home[entries.column[stays]]
        total = np.bincount(entries.row[stays], weighted, first + len(cuts))[first:]
        rows = first + np.flatnonzero(total > [row.cut.limit for row in cuts])
        return Entries(np.full(len(rows), self._elastic), rows, np.full(len(rows), -1.0))

    def _price_slacks(self) -> None:
        skip, surplus = self.skip_costs, np.zeros(self._orders)
        if self._box is not None:
            low, high = self._box
            skip = np.minimum(skip, high)
            surplus = -np.minimum(low, skip - (high - low) / 2)
        penalised = np.append(self._elastic, self._first_route + self._barred_stays)
        self._lp.set_costs(np.arange(self._elastic), np.concatenate([skip, surplus]))
        self._lp.set_costs(penalised, np.full(len(penalised), self.penalty))
        self._lp.set_upper_bound(np.arange(self._orders, self._elastic), 0.0 if self._box is None else math.inf)
        self._has_new_costs = True

    def _start_from_the_empty_plan(self) -> None:
        """Each order is skipped and each resource stays put. The simplex method would take a pivot for each."""
        columns, rows = np.full(self._first_route + len(self._allowed), AT_LOWER), np.full(len(self.rows), BASIC)
        columns[: self._orders] = columns[self._first_route : self._first_route + self._staying] = BASIC
        leaving = self.rows.flow_row[self.routes.graph, self.problem.origins(self.routes)]
        rows[: self._orders] = rows[leaving[: self._staying]] = AT_LOWER
        self._lp.set_basis(Basis(columns, rows))

    def _rebuild(self, *, lenient: bool = False) -> None:
        rows, flag = self.rows, self._stop_flag
        self._lp: LinearProgram | FirstOrderProgram = (
            FirstOrderProgram(self.penalty, flag)
            if self.is_rough
            else LinearProgram(self._scale, flag, lenient=lenient)
        )
        lower = np.where(np.arange(len(rows)) < rows.first_cut, rows.limits, -math.inf)
        self._lp.add_rows(NO_ENTRIES, lower, rows.limits)
        signs = np.repeat([1.0, -1.0], self._orders)
        slacks = Entries(np.arange(self._elastic), np.tile(np.arange(self._orders), 2), signs)
        entries = rows.entries_of(self.routes)
        elastic = self._elastic_entries(entries, rows.cuts, rows.first_cut)
        variables = rows.variable_entries._replace(column=self._variables[rows.variable_entries.column])
        costs = np.append(np.zeros(self._elastic + 1), self.problem.variable_cost)
        self._lp.add_columns(together(slacks, elastic, variables), costs)
        self._lp.set_upper_bound(self._variables, 1.0)
        self._lp.add_columns(entries, self.problem.costs(self.routes))
        self._price_slacks()
        self._lp.set_upper_bound(self._first_route + np.flatnonzero(~self._allowed), 0.0)
        if not self.is_rough:
            self._start_from_the_empty_plan()
        self._is_narrowed = False  # By new rows or bounds, after which the dual simplex method goes on best.
