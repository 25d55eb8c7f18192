"""A solved relaxation, as constraints, branching rules, separators, heuristics and pricers see it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bnp.compiled.schedule import to_plan
from bnp.model.instance import Instance
from bnp.model.plan import Route
from bnp.search.columns import Column, ColumnBatch, as_routes
from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.rules import Rule
from bnp.search.splits import Split, branch
from bnp.search.validation import require_valid_split, violated_cuts
from master.cuts import Cut, Variable, spelled_out
from master.generation import Generation, Goal
from master.ladder import Ladder, Rung
from master.oracle import Oracle
from master.rows import Matrix
from master.scip import LpFailure
from master.support import Legs, Moves, Support, Visits, support_of
from master.tolerances import ZERO
from pricing.arrays import NEVER
from pricing.labels import WIDEST_BEAM
from pricing.pricer import Depth


class DiveParameters(NamedTuple):
    depth: Depth = Depth(1, 16)  # Of its pricing.
    rounds: int = 2  # Of adding the constraints' rows. More leave the local search less to mend, and take longer.
    least_work: float = 0.1  # A heuristic's dives may take as much work as the search before it, and this much more.


DIVE = DiveParameters()


class Relaxation:
    """The LP of one node. Values are in the objective's terms, so larger is better.

    Orders, yards and shifts are positions in the instance's lists, from 0. Use it only during the call that gets it.

    Attributes:
        instance: What is being solved.
        depth: How many splits lie between the root and this node.
        value: The LP's value over the columns found so far. It is no bound until pricing has finished.
        bound: Proved: no plan of this node is worth more.
    """

    def __init__(self, context: Context, node: Node, oracle: Oracle | None = None) -> None:
        self._context, self._node, self._oracle = context, node, oracle or context.oracle
        self._master = master = self._oracle.master
        self._routes, self._weights, self._duals = master.routes, master.weights, master.duals
        self._cuts = master.rows.cuts[: len(master.duals) - master.rows.first_cut]
        self._chosen = master.chosen
        self._restrictions, self._loss = master.restrictions, master.value
        self.instance: Instance = context.compiled.instance
        self.depth = node.depth
        self.value = context.compiled.total_prize - master.value
        self.bound = context.compiled.total_prize - node.bound

    @property
    def to_beat(self) -> float:
        """Only a plan that is worth more is still of interest."""
        return self._context.compiled.total_prize - self._context.incumbent.cutoff

    @property
    def yards(self) -> tuple[str, ...]:
        """The instance's yards; then each spot on the line where a resource stands at first, which counts as one."""
        return tuple(self._context.compiled.travel.places[: self._context.compiled.yards])

    @property
    def timed_orders(self) -> NDArray[np.bool_]:
        """By order: whether a link or a zone ties its start to those of others."""
        return self._context.compiled.is_timed.copy()

    @property
    def resource_classes(self) -> tuple[tuple[str, ...], ...]:
        """The ids of each class's resources, which can stand in for each other."""
        resources = self.instance.resources
        return tuple(tuple(resources[index].id for index in each.members) for each in self._context.compiled.classes)

    @cached_property
    def columns(self) -> Sequence[Column]:
        """The routes with a positive weight."""
        return ColumnBatch(self._context.problem, self._support.routes, self.moves.weight)

    @property
    def moves(self) -> Moves:
        """The class, shift, yards and weight of the columns, as arrays."""
        return self._support.moves

    @property
    def visits(self) -> Visits:
        """The visits of the columns, as arrays."""
        return self._support.visits

    @property
    def legs(self) -> Legs:
        """The legs of the columns, as arrays."""
        return self._support.legs

    @cached_property
    def leg_flows(self) -> dict[tuple[int, int], float]:
        """The weight on each leg that is in use, by its tail and head: an order, or `-1 - k` for yard `k`."""
        flows: dict[tuple[int, int], float] = {}
        for tail, head, weight in zip(
            self.legs.tail.tolist(), self.legs.head.tolist(), self.legs.weight.tolist(), strict=True
        ):
            flows[tail, head] = flows.get((tail, head), 0.0) + weight
        return flows

    @property
    def matrix(self) -> Matrix:
        """The master's rows over the columns."""
        return self._master.rows.matrix(self._support.routes)

    @cached_property
    def is_integral(self) -> bool:
        """Whether the weight of every column, and the value of every variable, is an integer."""
        values = np.append(self.moves.weight, self._chosen)
        return bool(np.abs(values - np.round(values)).max(initial=0) <= ZERO)

    @cached_property
    def variables(self) -> dict[Variable, float]:
        """The value of each, from 0 to 1."""
        return dict(zip(self._context.problem.variables, self._chosen.tolist(), strict=True))

    @property
    def order_duals(self) -> NDArray[np.float64]:
        """What the LP pays a route for serving each order."""
        return self._duals[: len(self.instance.orders)].copy()

    @property
    def yard_duals(self) -> NDArray[np.float64]:
        """By class, shift and yard: what a resource is worth that begins the shift there; NaN where none can."""
        return -self._master.rows.flow_duals(self._duals)[self._context.problem.graph_at]

    @property
    def cut_duals(self) -> dict[Cut, float]:
        """What a route pays for each unit of its coefficient, for the further rows and cuts where that is anything."""
        duals = self._duals[len(self._duals) - len(self._cuts) :].tolist()
        return {spelled_out(row.cut): -dual for row, dual in zip(self._cuts, duals, strict=True) if dual}

    def gain(self, column: Column) -> float:
        """Minus the reduced cost: the column improves the LP if this is positive.

        Args:
            column: Any column. If it is not a valid route, the gain is minus infinity.
        """
        routes = as_routes(self._context.translator, [column])
        return -float(self._master.reduced_costs(routes).min(initial=np.inf))

    def label(self, *, arcs_per_order: int | None = None, loose: bool = True, width: int = 1) -> Iterable[Column]:
        """The columns that the built-in labeling finds. Graphs that are quick to solve exactly always are.

        Args:
            arcs_per_order: Try only so many legs from each order, those of least reduced cost.
            loose: Keep only some labels: by default, those that no other at their order beats in time and cost.
            width: If above 1, keep so many of the cheapest labels that reach an order at about the same time.
        """
        depth = Depth(min(max(1, width), WIDEST_BEAM) if loose else NEVER, arcs_per_order or NEVER)
        routes = self._oracle.price(depth).routes
        return ColumnBatch(self._context.problem, routes, np.zeros(len(routes.graph)))

    def repair(self, iterations: int = 0) -> list[Route] | None:
        """Follow the heaviest columns, drop what clashes, and fill the holes. None unless that beats the best plan.

        Args:
            iterations: Of local search, to polish the plan.
        """
        context = self._context
        better = context.local_search.mend(context.translator.schedule(self._support), iterations)
        return better and to_plan(context.compiled, better)

    def dive(self, branches: Iterable[tuple[Split, bool]]) -> "Relaxation | None":
        """For a heuristic: the LP further down, after heuristic pricing. None if it could not be solved.

        It is also None once the heuristic has taken as much work as the whole search before it.

        From then on `gain` and `label` speak of that LP. The search goes on from the node as it was.

        Args:
            branches: Splits, each with True for the branch in which its statement holds, or False for the other.
        """
        context, restrictions = self._context, self._restrictions
        for split, holds in branches:
            require_valid_split(context, split)
            restrictions = branch(context.problem, restrictions, split, holds)
        if context.meter.work > context.dives_until:
            return None
        self._master.enter(restrictions)
        try:
            for _ in range(DIVE.rounds):
                self._price_quickly()
                deeper = Relaxation(context, self._node, self._oracle)
                if not self._master.add_cuts(deeper._ask(context.constraints)):
                    break
        except LpFailure:
            return None
        return deeper

    def _price_quickly(self) -> None:
        context = self._context
        ladder = Ladder([Rung("diving", lambda _: self._oracle.price(DIVE.depth))], None, context.meter)
        generation = Generation(self._master, ladder, context.box, context.most_routes)
        while not generation.is_over:
            generation.round(Goal(context.incumbent.cutoff))

    @cached_property
    def _support(self) -> Support:
        return support_of(self._context.problem, self._routes, self._weights)

    def _ask(self, rules: Iterable[Rule[Iterable[Cut]]]) -> list[Cut]:
        """The rows or cuts of these rules that the solution breaks."""
        found: list[Cut] = []
        for rule in rules:
            with self._context.meter.phase(rule.name):
                cuts = list(rule(self))
                if rule.is_plugged_in:
                    cuts = violated_cuts(self._context, self._support, cuts)
            rule.credit(len(cuts))
            found += cuts
        return found
