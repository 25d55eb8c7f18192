"""What a solve returns."""

import math
import os
from functools import cached_property
from typing import Literal

from attrs import evolve, frozen

from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route, Status, Visit
from bnp.model.score import Score, score, visit_ends
from bnp.model.work import entry_and_exit

StopReason = Literal["proved", "gap", "time limit", "interrupted", "memory limit", "precision", "running"]


def loss(instance: Instance, objective: float) -> float:
    """How far a plan falls short of serving every order at no cost."""
    return instance.weights.priority * math.fsum(order.priority for order in instance.orders) - objective


@frozen
class Milestone:
    """The best plan and the bound at one moment of a run.

    Attributes:
        seconds: The time since the search began.
        objective: The best plan's value; None without a plan.
        bound: The bound proved by then, if any.
    """

    seconds: float
    objective: float | None
    bound: float | None


@frozen
class RuleCount:
    """How often a rule of the search was asked, and how much of what it gave was used.

    Attributes:
        kind: "constraint", "separator", "branching rule", "heuristic" or "pricer".
        name: The rule's name.
        calls: How often it was asked.
        yielded: The rows or cuts added, the splits branched on, the plans that became the best, or the columns added.
    """

    kind: str
    name: str
    calls: int
    yielded: int


@frozen
class Phase:
    """One kind of step of the search, and the time that it took.

    Attributes:
        name: Such as "lp", "pricing", "reach_cuts", "fixing", "branching" or "diving"; "other" is the rest.
        seconds: With all that it called: the LPs of a dive count as diving.
        calls: How often it ran.
    """

    name: str
    seconds: float
    calls: int


@frozen(kw_only=True)
class Statistics:
    """How a run went.

    Attributes:
        method: As given to `solve`.
        engine: As given to `solve`.
        seconds: The time that the search took.
        nodes: Nodes of the search tree.
        columns: Routes generated, or the variables of a compact model.
        lp_bound: The bound from the first LP relaxation. That has no cuts, unless it is hard to solve. If the
            root is closed before that LP is solved, this is None or the bound that closed it.
        root_bound: The bound before any branching.
        history: The best plan and the bound over time.
        kept_through: The last shift left as it was, or 0. Status and bounds speak only of plans with that past.
        constraints: The names of the user's own constraints. Status and bounds speak only of plans that obey them.
        rules: The calls and yield of each rule of the search.
        phases: Where the time went, the longest first. On one thread they add up to `seconds`.
        start_objective: Of a replan: the value of what still held of the earlier plan, if that was a plan.
        lapsed: Of a replan: the orders that the earlier plan had still to serve, and that the next instance lacks.
    """

    method: str = "bnp"
    engine: str = "scip"
    seconds: float = 0.0
    nodes: int = 0
    columns: int = 0
    lp_bound: float | None = None
    root_bound: float | None = None
    history: tuple[Milestone, ...] = ()
    kept_through: int = 0
    constraints: tuple[str, ...] = ()
    rules: tuple[RuleCount, ...] = ()
    phases: tuple[Phase, ...] = ()
    start_objective: float | None = None
    lapsed: tuple[str, ...] = ()


@frozen(kw_only=True, repr=False)
class Result:
    """A checked plan, or none, with a proved bound on the value of every plan.

    Attributes:
        instance: What was solved.
        status: "optimal" (within 0.01 of the bound), "feasible", "infeasible" (proved) or "unknown" (no plan found).
        objective: The plan's value; None without a plan.
        bound: No plan is worth more; None if infeasible. `statistics` tells if only some plans are meant.
        routes: The plan. A shift spent parked has no route.
        stopped: Why the search ended, or "running" if it has not.
        statistics: How the run went.
        constraint_cost: What the variables of a user's constraints cost. The objective is that much lower.
    """

    instance: Instance
    status: Status
    objective: float | None
    bound: float | None
    routes: tuple[Route, ...] = ()
    stopped: StopReason | None = None
    statistics: Statistics = Statistics()
    constraint_cost: float = 0.0

    def __repr__(self) -> str:
        return f"<Result of {self.instance.name!r}: {self.status}, objective {self.objective}, bound {self.bound}>"

    @property
    def gap(self) -> float | None:
        """`bound - objective` as a fraction of `|objective|`; 0 when optimal, None without a plan."""
        if self.objective is None or self.bound is None:
            return None
        if self.status == "optimal":
            return 0.0
        return (self.bound - self.objective) / abs(self.objective) if self.objective else math.inf

    @property
    def loss_gap(self) -> float | None:
        """`bound - objective` as a fraction of the plan's loss, from 0 to 1; 0 when optimal, None without a plan.

        The loss is the weighted priority of all orders, less the objective. So the priority served, which makes `gap`
        look small, does not count here.
        """
        if self.objective is None or self.bound is None:
            return None
        lost = loss(self.instance, self.objective)
        if self.status == "optimal" or lost <= 0:
            return 0.0
        # Another program's bound may lie above the worth of all orders, or a rounding below its own plan.
        return min(1.0, max(0.0, self.bound - self.objective) / lost)

    @property
    def plan(self) -> Plan:
        """The routes and claims alone, without the instance."""
        routes = tuple(_with_places_and_ends(self.instance, route) for route in self.routes)
        return Plan(routes, self.status, self.objective, self.bound, self.constraint_cost)

    @cached_property
    def score(self) -> Score:
        """The plan's totals before the weights: `served`, `priority`, `km`, `cost` and `delay_hours`."""
        return score(self.instance, self.routes)

    @property
    def unserved(self) -> tuple[str, ...]:
        """The ids of the orders left out, in the instance's order."""
        served = {visit.order for route in self.routes for visit in route.visits}
        return tuple(order.id for order in self.instance.orders if order.id not in served)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the result.

        Args:
            path: Its extension chooses the plan (.json), work lists (.csv, .xlsx) or a report (.html).

        Raises:
            InputError: For any other extension, or if the file cannot be written.
        """
        from bnp.report.writing import write_result

        write_result(self, path)


def _with_places_and_ends(instance: Instance, route: Route) -> Route:
    visits = []
    for visit, end in zip(route.visits, visit_ends(instance, route), strict=True):
        ends = entry_and_exit(instance.order_by_id[visit.order], visit.reversed)
        visits.append(Visit(visit.order, visit.start, visit.reversed, *ends, end, visit.possession))
    return evolve(route, visits=tuple(visits))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve.

    Attributes:
        result: The best plan so far, and a valid bound.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
