"""Pricing under the master's duals: for routes, for bounds, and for fixing."""

import math
from typing import NamedTuple

import numpy as np

from master.bounds import lagrangian, lagrangian_by_paths, likely_fall, starts_and_caps
from master.restricted import RestrictedMaster
from pricing.arrays import NEVER, Floats2
from pricing.graphs import Domain
from pricing.pricer import EXACT, SECONDS_PER_STEP, Depth, Pricer, TooLong
from pricing.routes import NO_ROUTES, Routes
from pricing.subproblem import PricingInput


class OracleParameters(NamedTuple):
    """How many routes one pricing gives. More save rounds, but slow each LP."""

    easy_routes: int = 2  # To each yard, where no graph is hard.
    hard_routes: int = 150  # From all hard graphs together,
    per_yard: tuple[int, int] = 3, 60  # but at least and at most so many to each of their yards.
    pool_routes: int = 150


ORACLE = OracleParameters()


class Certificate(NamedTuple):
    """A proved lower bound, with what proves it."""

    bound: float
    given: PricingInput
    start: Floats2


class Found(NamedTuple):
    """What one pricing gives."""

    routes: Routes = NO_ROUTES
    fall: float = math.inf  # By how much its routes promise to lower the LP's value, if that is known.
    certificate: Certificate | None = None  # If it was exact.


class Oracle:
    """`most_work` limits each pass of labeling."""

    def __init__(self, master: RestrictedMaster, pricer: Pricer) -> None:
        self.master = master
        self._pricer = pricer
        self.exact_work = 0.0
        """Of the last exact pricing."""

    def price(self, depth: Depth, most_work: float = math.inf) -> Found:
        """The routes of least reduced cost, or none if that takes too long. Without hard graphs, any depth is exact."""
        master, pricer, given = self.master, self._pricer, self._given()
        with master.meter.phase("pricing"):
            try:
                priced = pricer.price(given, *starts_and_caps(master), depth, self._wanted(), _steps(most_work))
            except TooLong:
                return Found()
            finally:
                self._count_work()
            routes, potentials, is_exact = priced
            fall = likely_fall(master, potentials) if pricer.hard_graphs else math.inf
            if not is_exact:
                return Found(routes, fall)
            self.exact_work = SECONDS_PER_STEP * pricer.last_steps
            return Found(routes, fall, Certificate(lagrangian(master, potentials), given, potentials.start))

    def search_pool(self) -> Routes:
        """The purged routes that now have the least reduced costs."""
        master, routes = self.master, self.master.pool.routes
        if not len(routes.graph):
            return routes
        with master.meter.phase("pool"):
            allowed = np.flatnonzero(master.allows(routes))
            reduced = master.reduced_costs(routes.take(allowed))
            best = np.argsort(reduced, kind="stable")[: ORACLE.pool_routes]
            return master.pool.take(allowed[best[reduced[best] < -master.noise]])

    def prove(self, most_work: float) -> float:
        """A bound from rough duals; or minus infinity, if that would take too much work or memory."""
        master, given, problem = self.master, self._given(), self.master.problem
        with master.meter.phase("pricing"):
            start, cap = starts_and_caps(master)
            start[1:][~problem.is_last[:-1]] = math.inf  # Only the potentials at the resources' homes are kept.
            try:
                potentials = self._pricer.price(given, start, cap, EXACT, 1, _steps(most_work)).potentials
                bound = lagrangian(master, potentials)
                has_several_homes = np.count_nonzero(problem.graphs.duties.supply) > len(problem.graph_at)
                if has_several_homes:
                    least = self._pricer.least_through(given, potentials.start, _steps(most_work))
                    bound = max(bound, lagrangian_by_paths(master, potentials.start, least))
            except (TooLong, MemoryError):
                bound = -math.inf
            self._count_work()
            return bound

    def fix(self, certificate: Certificate, cutoff: float, most_work: float) -> Domain | None:
        """The node's domain, less what no plan below the cutoff can use. None if that takes too much work or memory."""
        given = certificate.given._replace(domain=self.master.restrictions.domain)
        allowance = cutoff - certificate.bound + self.master.noise
        domain = self._pricer.fix(given, certificate.start, allowance, _steps(most_work))
        self._count_work()
        return domain

    def _given(self) -> PricingInput:
        master = self.master
        domain, terms = master.restrictions.domain, master.rows.terms
        return PricingInput(master.problem.graphs, domain, master.neighbourhoods, terms, master.duals)

    def _wanted(self) -> int:
        hard_yards = self._pricer.hard_graphs * self.master.problem.graphs.duties.yards
        fewest, most = ORACLE.per_yard
        return max(fewest, min(most, ORACLE.hard_routes // hard_yards)) if hard_yards else ORACLE.easy_routes

    def _count_work(self) -> None:
        self.master.meter.work += SECONDS_PER_STEP * self._pricer.steps
        self._pricer.steps = 0


def _steps(work: float) -> int:
    return int(min(work / SECONDS_PER_STEP, NEVER))
