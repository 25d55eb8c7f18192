"""Column generation: solve the LP, price, add routes, until no path improves it."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from master.restricted import RestrictedMaster
from pricing.arrays import Floats, Floats2
from pricing.neighbourhoods import Neighbourhoods
from pricing.pricer import EXACT, Depth, Pricer
from pricing.routes import NO_ROUTES, Routes
from pricing.stage import Question


class Certificate(NamedTuple):
    """A proved lower bound, with what proves it."""

    bound: float
    question: Question
    onward: Floats2


class Strategy(NamedTuple):
    wanted: int  # Routes from each yard in use, in one round.
    smoothing: Sequence[float]  # The shares of the best prices so far to try, before the LP's own.
    smooth_after: int  # Rounds.
    most_routes: float  # With more, the LP is purged to half as many.


class Generation:
    def __init__(self, master: RestrictedMaster, pricer: Pricer, near: Neighbourhoods, strategy: Strategy) -> None:
        self.master = master
        self.pricer = pricer
        self.near = near
        self._strategy = strategy
        self._centre: Floats | None = None
        self._centre_value = -math.inf
        self._rounds = 0
        self._is_mispriced = False
        self.exact_labels = math.inf
        """What the last exact pricing took."""
        self.columns = 0
        self.certificate: Certificate | None = None
        """The best since `converge` was last called."""

    def converge(
        self,
        before_round: Callable[[], None],
        heuristics: Sequence[Callable[[], Routes]],
        is_enough: Callable[[float, float], bool] | None,
    ) -> bool:
        """Leave the master solved, and say whether it is proved that no route improves it.

        Exact pricing runs when no heuristic finds a route, until `is_enough(bound, LP value)`; without that, never.
        """
        master = self.master
        self.certificate, self._centre = None, None
        for self._rounds in itertools.count():
            self._is_mispriced = False
            before_round()
            master.solve()
            if len(master.routes.graph) > self._strategy.most_routes:
                master.purge(int(self._strategy.most_routes / 2), None)
            if any(self._add(heuristic()) for heuristic in heuristics):
                continue
            if is_enough is None:
                return False
            routes = self.price(EXACT)
            self.exact_labels = self.pricer.last_labels
            assert self.certificate is not None
            if is_enough(self.certificate.bound, master.value):
                return False
            if not self._add(routes):
                break
        return True

    def price(self, depth: Depth) -> Routes:
        """Routes on the best paths: under smoothed prices if those give one that improves the LP."""
        master, problem = self.master, self.master.problem
        # Smoothing pays when convergence drags, and once it has failed on this LP it would fail again.
        is_smoothed = self._centre is not None and self._rounds >= self._strategy.smooth_after and not self._is_mispriced
        for share in (*self._strategy.smoothing, 0.0) if is_smoothed else (0.0,):
            self._is_mispriced = share == 0
            prices = master.prices if self._centre is None else share * self._centre + (1 - share) * master.prices
            domain = master.restrictions.domain
            question = Question(problem.orders, problem.graphs, domain, self.near, master.terms, prices)
            priced = self.pricer.price(question, master.caps(prices), depth, self._strategy.wanted)
            value = master.lagrangian(prices, priced.onward)
            if priced.exact and (self.certificate is None or value > self.certificate.bound):
                self._centre = None if self.certificate is None else self._centre  # A heuristic's value is no measure.
                self.certificate = Certificate(value, question, priced.onward)
            if self._strategy.smoothing and (self._centre is None or value > self._centre_value):
                self._centre, self._centre_value = master.with_onward(prices, priced.onward), value
            if share == 0 or master.improved_by(priced.routes):
                return priced.routes
        return NO_ROUTES

    def _add(self, routes: Routes) -> bool:
        added = self.master.add_routes(routes, only_if_improving=True)
        self.columns += added
        return added > 0
