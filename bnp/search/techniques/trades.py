"""When trades are solved by themselves, and what the search of the whole makes of them."""

import math
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from attrs import define

from bnp.checker import check
from bnp.compiled.schedule import from_plan
from bnp.errors import InputError
from bnp.model.instance import Instance
from bnp.model.plan import Plan
from bnp.model.result import Result
from bnp.search.context import Context, Guide
from bnp.search.node import Node
from bnp.search.rough_dive import dive_roughly
from bnp.search.rulebook import Rulebook
from bnp.search.scheduling import Pay
from bnp.search.trade_solver import TradeSolver
from bnp.search.trades import PricedTrade, Trade, Trades
from master.prices import Prices
from pricing.arrays import ints


class TradeParameters(NamedTuple):
    pay: Pay = Pay(0.3, forced_advance=4.0)
    first_look: float = 0.15  # It waits for this credit. Processes take a second to start.
    first_limit: float = 2.0  # The work for a trade, the first time that it is asked a question.
    growth: float = 4.0  # Of that limit, each further time.
    down_payment: float = 0.3  # It waits until its credit covers this share of the limit.
    independent: float = 0.04  # Trades that nothing ties to each other count only this share of their work.
    priced_start: float = 4.0  # A priced trade, which has more orders, starts with so many times the first limit.


TRADES = TradeParameters()


@define(eq=False)
class Question:
    """What one trade can do: for a bound, if it is `priced`, or else for a plan alone."""

    trade: Trade
    instance: Instance
    priced: PricedTrade | None
    limit: float  # Infinite once it is answered.
    gain: float = 0.0
    best: Result | None = None


class ByTrade:
    """Solve trades by themselves, for longer each time.

    If they are independent, their bounds add up and their plans make a plan. Otherwise the scarcest is solved for a
    plan, around which a dive fits the rest; and at the prices of a rough root, for what whole routes add to that bound.
    """

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self._context, self._rules = context, rules
        self._plans: dict[Trade, Question] = {}
        self._bounds: list[Question] | None = None  # Of trades that share no class, all at the same prices.
        self._priced_bound, self._floor = 0.0, math.inf
        self._cost = TRADES.first_look

    @cached_property
    def _trades(self) -> Trades:
        return Trades(self._context.compiled, self._context.problem)

    @cached_property
    def _are_independent(self) -> bool:
        return self._trades.are_independent and not self._context.run.constraints

    def cost(self, node: Node) -> float | None:
        context, solver = self._context, self._context.trade_solver
        if solver is None or len(context.compiled.classes) < 2:
            return None
        if solver.has_answers:
            return -math.inf
        if solver.is_busy:
            return None
        return 0.0 if context.rough_prices is not None and self._bounds is None else self._cost

    def run(self, node: Node, most_work: float) -> float:
        context, solver, gap = self._context, self._context.trade_solver, node.gap
        assert solver is not None
        weight = TRADES.independent if self._are_independent else 1.0
        with context.meter.phase("trades"):
            if not solver.has_answers:
                self._ask(solver, weight, most_work)
            # With independent trades, the search of the whole has nothing better to do than to wait.
            for question, result, work in solver.answers(waits=self._are_independent):
                context.meter.work += weight * work
                self._learn(node, question, result)
        return context.meter.work * node.closed_since(gap)

    def _ask(self, solver: TradeSolver, weight: float, most_work: float) -> None:
        """Those whose turn is the shortest. With none, look again when the work so far has grown."""
        context, questions = self._context, [each for each in self._questions() if each.limit < math.inf]
        limit = min((each.limit for each in questions), default=max(TRADES.first_limit, context.meter.work))
        self._cost, asked = TRADES.down_payment * limit * weight, [each for each in questions if each.limit == limit]
        if asked and self._cost <= most_work:
            asked = asked if self._are_independent or context.settings.trades else asked[:1]
            solver.start({each: each.instance for each in asked}, limit, is_all=self._are_independent)

    def _questions(self) -> list[Question]:
        context, trades, plan = self._context, self._trades, self._context.incumbent.schedule
        if self._are_independent:
            if self._bounds is None:
                self._ask_for_bounds(trades.separate, trades.no_prices, TRADES.first_limit)
            return self._bounds or []
        prices, self._floor = context.rough_prices or (None, math.inf)
        scarcest = trades.scarcest(plan, prices) if context.has_been_rough else None
        if self._bounds is None and prices is not None:
            chosen = [] if scarcest is None else [scarcest]
            if scarcest is not None and context.settings.trades:
                chosen += [each for each in trades.separate if scarcest.classes[0] not in each.classes]
            self._ask_for_bounds(chosen, prices, TRADES.priced_start * TRADES.first_limit)
        if scarcest is not None and scarcest not in self._plans:
            self._plans[scarcest] = Question(scarcest, trades.alone(scarcest), None, TRADES.first_limit)
        return [*([] if scarcest is None else [self._plans[scarcest]]), *(self._bounds or [])]

    def _ask_for_bounds(self, trades: list[Trade], prices: Prices, limit: float) -> None:
        self._bounds, self._priced_bound = [], prices.bound
        for trade in trades:
            with suppress(InputError):  # A price is beyond the limits of an instance.
                priced = self._trades.priced(trade, prices)
                self._bounds.append(Question(trade, priced.instance, priced, limit))

    def _learn(self, node: Node, question: Question, result: Result) -> None:
        context = self._context
        question.limit = math.inf if result.stopped != "time limit" else TRADES.growth * question.limit
        if question.priced is not None:
            question.gain = max(question.gain, question.priced.gain(result))
            bound = min(self._floor, self._priced_bound + math.fsum(each.gain for each in self._bounds or ()))
            context.incumbent.prove(bound)  # It holds for the whole tree.
            node.raise_bound(bound)
        kind = "for a plan" if question.priced is None else f"adds {question.gain:.2f} to a bound"
        context.log(node, f"trade of {len(question.trade.orders)} orders: {result.status}, {kind}")
        before = -math.inf if question.best is None else question.best.objective
        if result.objective is None or result.objective <= (before or 0.0) or node.is_pruned:
            return
        question.best = result
        if question.priced is None:
            routes = context.translator.routes(from_plan(context.compiled, result.routes))
            context.guide = Guide(routes, ints(question.trade.orders))
            if context.better_guide is not None:
                dive_roughly(context, self._rules, node, context.run.nodes + len(result.routes))
        elif self._are_independent:
            self._put_plans_together()

    def _put_plans_together(self) -> None:
        results = [each.best for each in self._bounds or ()]
        plan = Plan(tuple(route for result in results if result is not None for route in result.routes))
        if None not in results and not check(self._context.compiled.instance, plan):
            self._context.incumbent.offer_plan(plan.routes)
