"""Column generation: solve the LP, price, add routes, until no path improves it."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from master.bounds import caps, lagrangian
from master.box import DualBox
from master.restricted import RestrictedMaster
from pricing.arrays import Floats2
from pricing.neighbourhoods import Neighbourhoods
from pricing.pricer import EXACT, Depth, Pricer
from pricing.routes import Routes
from pricing.stage import Question

_ROUNDS_PER_BOX = 15


class Certificate(NamedTuple):
    """A proved lower bound, with what proves it."""

    bound: float
    question: Question
    onward: Floats2


class Generation:
    """Pricing gives up to `wanted` routes from each yard in use. The LP is purged when it gains `most_routes`."""

    def __init__(
        self, master: RestrictedMaster, pricer: Pricer, near: Neighbourhoods, *, wanted: int, most_routes: float
    ) -> None:
        self._master = master
        self._pricer = pricer
        self._wanted = wanted
        self._most_routes = most_routes
        self.near = near
        self.columns = 0
        self.exact_labels = math.inf
        """What the last exact pricing took."""
        self.certificate: Certificate | None = None
        """The best since `converge` was last called."""

    def converge(
        self,
        before_round: Callable[[], None],
        heuristics: Sequence[Callable[[], Routes]],
        is_enough: Callable[[float, float], bool] | None,
        box: DualBox | None = None,
    ) -> bool:
        """Leave the master solved, and say whether it is proved that no route improves it.

        Exact pricing runs when no heuristic finds a route, until `is_enough(bound, LP value)`; without that, never.
        """
        master, self.certificate = self._master, None
        for round_number in itertools.count(1):
            before_round()
            master.solve()
            if len(master.routes.graph) - master.rows.first_cut > self._most_routes:
                master.purge(int(self._most_routes / 2))
            if box and round_number % _ROUNDS_PER_BOX == 0 and box.move():
                continue
            if any(self._add(heuristic()) for heuristic in heuristics[:1]) or (box and box.move()):
                continue
            if any(self._add(heuristic()) for heuristic in heuristics[1:]):
                continue
            if is_enough is None:
                return False
            routes = self.price(EXACT)
            assert self.certificate is not None
            if is_enough(self.certificate.bound, master.value):
                return False
            if not self._add(routes):
                break
        return True

    def price(self, depth: Depth) -> Routes:
        """The routes on the best paths under the master's prices."""
        master, problem = self._master, self._master.problem
        domain, terms = master.restrictions.domain, master.rows.terms
        question = Question(problem.orders, problem.graphs, domain, self.near, terms, master.prices)
        priced = self._pricer.price(question, caps(master), depth, self._wanted)
        if priced.exact:
            self.exact_labels, bound = self._pricer.last_labels, lagrangian(master, priced.onward)
            if self.certificate is None or bound > self.certificate.bound:
                self.certificate = Certificate(bound, question, priced.onward)
        return priced.routes

    def _add(self, routes: Routes) -> bool:
        added = self._master.add_routes(routes, only_if_improving=True)
        self.columns += added
        return added > 0
