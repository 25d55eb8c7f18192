"""Trades: some classes, with the orders that no others can serve. Each can be solved as an instance of its own."""

import math
from typing import NamedTuple

import numpy as np
from attrs import astuple, evolve

from bnp.compiled.link_graph import reached
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule
from bnp.model.instance import Instance
from bnp.model.records import Order, Weights
from bnp.model.result import Result
from bnp.model.work import due_minute
from bnp.remainder.relaxed import relaxed
from master.prices import Prices, no_prices, priced
from master.problem import Problem
from master.tolerances import ROUNDING
from pricing.arrays import NEVER, NONE, Bools, Bools2

_SCALE = 16  # Of a trade's weights. Each proof may be off by a tolerance, and their sum must still be within one.


class Trade(NamedTuple):
    classes: tuple[int, ...]
    orders: tuple[int, ...]


class PricedTrade(NamedTuple):
    instance: Instance
    break_even: float  # With a bound of this objective, it proves just what the prices did.

    def gain(self, result: Result) -> float:
        """What a result of the instance adds to the bound of the prices."""
        if result.bound is None:
            return math.inf
        return max(0.0, self.break_even - result.bound - 4 * ROUNDING * abs(self.break_even)) / _SCALE


class Trades:
    def __init__(self, compiled: CompiledProblem, problem: Problem) -> None:
        self._compiled, self._problem, (duties, nodes, _), domain = compiled, problem, problem.graphs, problem.domain
        live, count = np.flatnonzero((domain.earliest <= domain.latest) & (nodes.order != NONE)), len(problem.prize)
        self._serves: Bools2 = np.zeros((count, len(compiled.classes)), dtype=np.bool_)
        self._serves[nodes.order[live], duties.resource_class[nodes.graph[live]]] = True
        self._opens, self._closes = np.full(count, NEVER), np.full(count, -NEVER)
        np.minimum.at(self._opens, nodes.order[live], domain.earliest[live])
        np.maximum.at(self._closes, nodes.order[live], domain.latest[live])
        self.no_prices = no_prices(problem, problem.prize * (self._opens == NEVER))
        shares = self._serves.T.astype(float) @ self._serves
        neighbours = {own: np.flatnonzero(row).tolist() for own, row in enumerate(shares)}
        groups = {tuple(sorted(reached([own], neighbours))) for own in neighbours}
        self.separate = sorted(map(self._trade_of, groups), key=lambda trade: (len(trade.orders), trade))
        """Those that share no order with another, the smallest first."""

    @property
    def are_independent(self) -> bool:
        """There are several separate trades, and nothing ties one to another. So their plans together are a plan."""
        compiled = self._compiled
        trade_of = {order: number for number, trade in enumerate(self.separate) for order in trade.orders}
        ties = [
            *(link[:2] for link in compiled.links),
            *(zone.orders for zone in compiled.zones),
            *compiled.rivals,
            *compiled.teams,
        ]
        is_tied = any(len({trade_of[order] for order in tie if order in trade_of}) > 1 for tie in ties)
        return sum(bool(trade.orders) for trade in self.separate) > 1 and not is_tied and not self._problem.variables

    def scarcest(self, plan: Schedule | None, prices: Prices | None) -> Trade | None:
        """That whose orders are left out most, or are dearest, as a share of their prizes. None if that is all."""
        compiled = self._compiled
        lost = compiled.prize * self._serves.any(axis=1)
        if plan is not None:
            lost[compiled.modes.order[plan.mode]] = 0.0
        if prices is not None:
            lost += np.clip(prices.duals, 0.0, compiled.prize) * self._serves.any(axis=1)
        if not lost.any():
            return None
        sets, own = np.unique(self._serves, axis=0, return_inverse=True)
        share = np.bincount(own.ravel(), lost) / np.maximum(np.bincount(own.ravel(), compiled.prize), 1e-300)
        classes = sets[share.argmax()]
        return None if classes.all() else self._trade_of(tuple(np.flatnonzero(classes).tolist()))

    def alone(self, trade: Trade) -> Instance:
        """For a plan. It gives no bound, since an order that the trade shares with others can be a shortcut."""
        return self._instance(trade, [self._narrowed(order) for order in trade.orders], [])

    def priced(self, trade: Trade, prices: Prices) -> PricedTrade:
        """With the orders that it shares too. What a visit earns by the prices is added to the order's priority."""
        weights = self._compiled.instance.weights
        unit, (earnings, share) = weights.priority or 1.0, priced(self._problem, prices, *trade)
        own, shared, prizes = list[Order](), list[Order](), list[float]()
        for order in np.flatnonzero(self._served_by(trade.classes)).tolist():
            record, is_own = self._narrowed(order), order in trade.orders
            prizes.append(weights.priority * record.priority * is_own)
            record = evolve(record, priority=max(0.0, prizes[-1] + earnings[order]) / unit)
            (own if is_own else shared).append(record)
        scaled = Weights(*(_SCALE * weight for weight in astuple(evolve(weights, priority=unit))))
        free = tuple(evolve(each, cost=0) for each in self._compiled.instance.possessions)  # Others may share the cost.
        instance = evolve(self._instance(trade, own, shared), weights=scaled, possessions=free)
        return PricedTrade(instance, _SCALE * (math.fsum(prizes) * (1 - 4 * ROUNDING) - share))

    def _narrowed(self, order: int) -> Order:
        """To the window that its links leave it."""
        record = self._compiled.instance.orders[order]
        return evolve(
            record, requested=int(self._opens[order]), latest=int(self._closes[order]), due=due_minute(record)
        )

    def _instance(self, trade: Trade, own: list[Order], shared: list[Order]) -> Instance:
        whole, classes = self._compiled.instance, self._compiled.classes
        members = sorted(member for each in trade.classes for member in classes[each].members)
        return relaxed(whole, [whole.resources[member] for member in members], own, shared)

    def _trade_of(self, classes: tuple[int, ...]) -> Trade:
        is_own = self._served_by(classes) & ~np.delete(self._serves, classes, axis=1).any(axis=1)
        return Trade(classes, tuple(np.flatnonzero(is_own).tolist()))

    def _served_by(self, classes: tuple[int, ...]) -> Bools:
        return np.asarray(self._serves[:, classes].any(axis=1))
