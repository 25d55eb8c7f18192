"""A solved relaxation, as branching rules, separators, heuristics and pricers see it."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bnp.model.instance import Instance
from bnp.search.columns import Column, ColumnBatch, as_routes
from bnp.search.context import Context
from master.cuts import Cut
from master.support import Support, support_of
from master.tolerances import ZERO
from pricing.arrays import NEVER
from pricing.pricer import Depth


class Relaxation:
    """The LP of one node. Values are in the objective's terms, so larger is better.

    Orders, yards and shifts are positions in the instance's lists, from 0. Use it only during the call that gets it.
    """

    def __init__(self, context: Context, depth: int, bound: float) -> None:
        master = context.master
        self._context = context
        self._problem = context.problem
        self._routes, self._weights, self._prices = master.routes, master.weights, master.prices
        self._cuts = master.rows.cuts[: len(master.prices) - master.rows.first_cut]
        self.instance: Instance = context.encoding.instance
        self.depth = depth
        """How many splits lie between the root and this node."""
        self.value = context.encoding.total_prize - master.value
        """The LP's value over the columns found so far. It is no bound until pricing has finished."""
        self.bound = context.encoding.total_prize - bound
        """Proved: no plan of this node is worth more."""

    @property
    def resource_classes(self) -> tuple[tuple[str, ...], ...]:
        """The ids of each class's resources, which can stand in for each other."""
        resources = self.instance.resources
        return tuple(tuple(resources[index].id for index in group.members) for group in self._context.encoding.classes)

    @cached_property
    def columns(self) -> Sequence[Column]:
        """The routes with a positive weight."""
        return ColumnBatch(self._problem, self._support.routes, self._support.weight)

    @property
    def order_duals(self) -> NDArray[np.float64]:
        """What the LP pays a route for serving each order."""
        return -self._prices[: len(self.instance.orders)]

    @property
    def yard_duals(self) -> NDArray[np.float64]:
        """By class, shift and yard: what a resource is worth that begins the shift there; NaN where none can."""
        graphs = self._problem.graphs
        return self._context.master.rows.flow_prices(self._prices).reshape(-1, graphs.shifts, graphs.yards)

    @property
    def cut_duals(self) -> dict[Cut, float]:
        """What a route pays for each unit of its coefficient, for the link rows and cuts where that is anything."""
        prices = self._prices[len(self._prices) - len(self._cuts) :].tolist()
        return {row.cut: price for row, price in zip(self._cuts, prices, strict=True) if price}

    def gain(self, column: Column) -> float:
        """Minus the reduced cost: the column improves the LP if this is positive. -inf if it is not a valid route."""
        routes = as_routes(self._context.finder, [column])
        return -float(self._context.master.reduced_costs(routes).min(initial=np.inf))

    def label(self, *, arcs_per_order: int | None = None, loose: bool = True) -> Iterable[Column]:
        """The built-in pricer: labeling over the best arcs from each order; if `loose`, with weak dominance."""
        routes = self._context.generation.price(Depth(loose, arcs_per_order or NEVER))
        return ColumnBatch(self._problem, routes, np.zeros(len(routes.graph)))

    @cached_property
    def _support(self) -> Support:
        return support_of(self._problem, self._routes, self._weights, ZERO)

    @cached_property
    def _is_whole(self) -> bool:
        return bool(np.abs(self._support.weight - np.round(self._support.weight)).max(initial=0) <= ZERO)
