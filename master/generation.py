"""Column generation: solve the LP, price, add routes, until no path improves it."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from master.restricted import RestrictedMaster
from pricing.arrays import Floats, Floats2
from pricing.neighbourhoods import Neighbourhoods
from pricing.pricer import EXACT, Depth, Pricer
from pricing.stage import Question

_SMOOTHING_STEPS = 3  # Mispricings after which the LP's own duals are priced.


class Certificate(NamedTuple):
    """A proved lower bound, with what proves it."""

    bound: float
    question: Question
    onward: Floats2


class Strategy(NamedTuple):
    heuristics: Sequence[Depth]
    wanted: int
    smoothing: float
    purge_above: float  # Routes in the LP.


class Generation:
    def __init__(self, master: RestrictedMaster, pricer: Pricer, near: Neighbourhoods, strategy: Strategy, before_round: Callable[[], None]) -> None:
        self._before_round = before_round
        self.master = master
        self.pricer = pricer
        self.near = near
        self.strategy = strategy
        self.columns = 0
        self.rounds = 0
        self.certificate: Certificate | None = None
        """The best of the last call of `converge`."""
        self._centre: Floats | None = None
        self._centre_value = -math.inf

    def converge(self, is_enough: Callable[[float, float], bool], *, exact: bool = True) -> bool:
        """Leave the master solved. True if no route improves it; False if `is_enough(bound, LP value)` came first.

        Unless `exact`, only the heuristics price heavy graphs, and there may be no certificate.
        """
        master, self.certificate = self.master, None
        self._centre, self._centre_value = None, -math.inf
        depths = [*self.strategy.heuristics, EXACT] if exact or not self.strategy.heuristics else self.strategy.heuristics
        while True:
            self._before_round()
            master.solve()
            if len(master.routes.graph) > self.strategy.purge_above:
                master.purge(int(self.strategy.purge_above / 2), None)
            for depth in depths:
                added = self._price(depth, is_enough)
                if added != 0:
                    break
            if not added:
                return added is not None
            self.columns += added

    def _price(self, depth: Depth, is_enough: Callable[[float, float], bool]) -> int | None:
        """The number of routes added, or None if the bound is good enough without them."""
        master, problem = self.master, self.master.problem
        steps = _SMOOTHING_STEPS if self.strategy.smoothing and self._centre is not None else 0
        for step in range(steps, -1, -1):
            prices = master.prices
            if step and self._centre is not None:
                prices = prices + self.strategy.smoothing * step / steps * (self._centre - prices)
            domain = master.restrictions.domain
            question = Question(problem.orders, problem.graphs, domain, self.near, master.terms, prices)
            priced = self.pricer.price(question, master.caps(prices), depth, self.strategy.wanted)
            self.rounds += 1
            value = master.lagrangian(prices, priced.onward)
            if value > self._centre_value:
                self._centre, self._centre_value = master.with_onward(prices, priced.onward), value
            if priced.exact:
                if self.certificate is None or value > self.certificate.bound:
                    self.certificate = Certificate(value, question, priced.onward)
                if is_enough(self.certificate.bound, master.value):
                    return None
            added = master.add_routes(priced.routes, only_if_improving=True)
            if added:
                return added
            if self._centre is not None and np.array_equal(prices, master.prices):
                break
        self._centre_value = -math.inf if depth != EXACT else self._centre_value
        return 0
