"""Pricing under the master's duals: for routes, for bounds, and for fixing."""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from master.bounds import lagrangian, lagrangian_prices, least_reduced_costs, likely_fall, starts_and_caps
from master.leg_bound import LegCertificate
from master.listed import Listed, arc_tags
from master.prices import Prices
from master.restricted import RestrictedMaster, Restrictions
from pricing.arrays import NEVER, Bools, Floats, Floats2, Ints
from pricing.enumeration import Listing
from pricing.pricer import EXACT, SECONDS_PER_STEP, Depth, Pricer, TooLong
from pricing.routes import NO_ROUTES, Routes
from pricing.subproblem import PricingInput


class OracleParameters(NamedTuple):
    """How many routes one pricing gives. More save rounds, but slow each LP."""

    easy_routes: int = 2  # To each yard, where no graph is hard.
    hard_routes: int = 150  # From all hard graphs together,
    per_yard: tuple[int, int] = 3, 60  # but at least and at most so many to each of their yards.
    pool_routes: int = 150
    listed_routes: int = 100
    shortlist: int = 3000  # Routes of a long list, which are looked through between two full looks.
    inspection_work: float = 3e-8  # For each leg of a listed route.


ORACLE = OracleParameters()


class LabelCertificate(NamedTuple):
    """A proved lower bound, with what proves it."""

    bound: float
    given: PricingInput
    start: Floats2
    least: Floats  # By graph: the least reduced cost.
    must_serve: Bools


class ListCertificate(NamedTuple):
    """The same, for a node whose routes are listed."""

    bound: float
    routes: Routes
    excess: Floats  # By route: what a plan that has it loses beyond the bound.


Certificate: TypeAlias = LabelCertificate | ListCertificate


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
        self.leg_certificate: LegCertificate | None = None
        self._shortlist: Routes | None = None

    def price(self, depth: Depth, most_work: float = math.inf) -> Found:
        """The routes of least reduced cost, or none if that takes too long. Without hard graphs, any depth is exact."""
        master, pricer, given = self.master, self._pricer, self._given()
        if master.restrictions.listed is not None:
            return self._inspect(master.restrictions.listed, depth == EXACT)
        with master.meter.phase("pricing"):
            try:
                priced = pricer.price(given, *starts_and_caps(master), depth, self._wanted(), _steps(most_work))
            except TooLong:
                return Found()
            finally:
                self._count_work()
            routes, potentials, is_exact = priced
            least = least_reduced_costs(master, potentials)
            fall = likely_fall(master, least) if pricer.hard_graphs else math.inf
            if not is_exact:
                return Found(routes, fall)
            self.exact_work, start = SECONDS_PER_STEP * pricer.last_steps, potentials.start
            bound = lagrangian(master, start, least)
            return Found(routes, fall, LabelCertificate(bound, given, start, least, master.restrictions.must_serve))

    def search_pool(self) -> Routes:
        """The purged routes that now have the least reduced costs."""
        master, routes = self.master, self.master.pool.routes
        if not len(routes.graph):
            return routes
        with master.meter.phase("pool"):
            allowed = np.flatnonzero(master.allows(routes))
            reduced = master.reduced_costs(routes.take(allowed))
            best = _least(reduced, ORACLE.pool_routes)
            return master.pool.take(allowed[best[reduced[best] < -master.noise]])

    def prove(self, most_work: float) -> Prices | None:
        """A bound from rough duals; None if that would take too much work or memory."""
        master, given, problem = self.master, self._given(), self.master.problem
        with master.meter.phase("pricing"):
            start, cap = starts_and_caps(master)
            start[1:][~problem.is_last[:-1]] = math.inf  # Only the potentials at the resources' homes are kept.
            try:
                potentials = self._pricer.price(given, start, cap, EXACT, 1, _steps(most_work)).potentials
                least, through = least_reduced_costs(master, potentials), None
                self.exact_work = SECONDS_PER_STEP * self._pricer.last_steps
                if np.count_nonzero(problem.graphs.duties.supply) > len(problem.graph_at):
                    through = self._pricer.least_through(given, potentials.start, _steps(most_work))
            except (TooLong, MemoryError):
                return None
            finally:
                self._count_work()
            return lagrangian_prices(master, potentials.start, least, through)

    def fix(self, certificate: Certificate, cutoff: float, most_work: float) -> Restrictions | None:
        """The node, less what no plan below the cutoff can use. None if that takes too much work or memory."""
        own = self.master.restrictions
        if isinstance(certificate, ListCertificate):
            routes = certificate.routes.take(np.flatnonzero(certificate.excess < self._gap(certificate, cutoff)))
            return own._replace(listed=Listed(routes))
        given = certificate.given._replace(domain=own.domain)
        domain = self._pricer.fix(given, certificate.start, self._allowance(certificate, cutoff), _steps(most_work))
        self._count_work()
        return None if domain is None else own._replace(domain=domain)

    def enumerate(
        self, certificate: LabelCertificate, cutoff: float, most: tuple[int, float], most_work: float
    ) -> Listed | None:
        """Routes enough for a best plan of the node, if that is below the cutoff and no order is timed.

        None if they, or the labels of a layer, exceed `most`; or if they take too much work or memory.
        """
        own, problem = self.master.restrictions, self.master.problem
        tags = arc_tags(problem, own.rows)
        if tags is None:
            return None
        given, duals = certificate.given._replace(domain=own.domain), certificate.given.duals[: len(problem.prize)]
        forgone = np.where(certificate.must_serve, math.inf, np.maximum(0.0, problem.prize - duals))
        listing, allowance = (
            Listing(forgone, tags, *most, *self._excess(cutoff)),
            self._allowance(certificate, cutoff),
        )
        routes = self._pricer.enumerate(given, certificate.start, allowance, listing, _steps(most_work))
        self._count_work()
        return None if routes is None else Listed(routes)

    def _excess(self, cutoff: float) -> tuple[Floats, float]:
        """As `Listing` has it. Without the LP over legs, the costs themselves stand in."""
        problem, legs, cutoff = self.master.problem, self.leg_certificate, cutoff + self.master.noise
        return (problem.graphs.arcs.cost, cutoff) if legs is None else (legs.excess(problem), cutoff - legs.bound)

    def _gap(self, certificate: Certificate, cutoff: float) -> float:
        return cutoff - certificate.bound + self.master.noise

    def _allowance(self, certificate: LabelCertificate, cutoff: float) -> Floats:
        """By class: what a resource's path may cost. Its last route is counted as it is, in place of the least."""
        return self._gap(certificate, cutoff) + certificate.least[self.master.problem.is_last]

    def _inspect(self, listed: Listed, is_exact: bool) -> Found:
        """Price by looking through the list; as a heuristic, through those that were best at the last full look."""
        master, problem = self.master, self.master.problem
        is_exact = is_exact or len(listed) < 2 * ORACLE.shortlist or self._shortlist is None
        with master.meter.phase("inspection"):
            routes = listed.routes if is_exact or self._shortlist is None else self._shortlist
            fits = problem.fit(routes, master.restrictions.domain) if is_exact else master.allows(routes)
            routes = routes if fits.all() else routes.take(np.flatnonzero(fits))
            reduced, work = master.reduced_costs(routes), ORACLE.inspection_work * len(routes.arc)
            master.meter.work += work
            best = _least(reduced, ORACLE.listed_routes)
            found = routes.take(best[reduced[best] < 0])
            if not is_exact:
                return Found(found)
            least, self.exact_work = np.zeros(len(problem.resources)), work
            np.minimum.at(least, routes.graph, reduced)
            self._shortlist = (
                routes.take(_least(reduced, ORACLE.shortlist)) if len(listed) >= 2 * ORACLE.shortlist else None
            )
            certificate = ListCertificate(
                lagrangian(master, -master.rows.flow_duals(master.duals), least), routes, reduced - least[routes.graph]
            )
            return Found(found, certificate=certificate)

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


def _least(values: Floats, count: int) -> Ints:
    return np.arange(len(values)) if len(values) <= count else np.sort(np.argpartition(values, count)[:count])


def _steps(work: float) -> int:
    return int(min(work / SECONDS_PER_STEP, NEVER))
