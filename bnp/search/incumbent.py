"""The best plan so far, and what it lets the search prune. Costs are losses: total prize minus objective."""

import math
import threading
from collections.abc import Iterable

from bnp.checker import check
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import Schedule, from_plan, to_plan
from bnp.model.plan import Plan, Route
from bnp.run import Run
from bnp.search.cost_step import CostScale, cost_scale
from master.problem import Problem
from master.tolerances import PRUNING, ROUNDING


class Incumbent:
    """Any thread may offer plans."""

    def __init__(self, run: Run, compiled: CompiledProblem) -> None:
        self._run = run
        self._compiled = compiled
        self._lock = threading.Lock()
        self._scale = CostScale()
        self.cost = math.inf
        self.schedule: Schedule | None = None

    def learn(self, problem: Problem) -> None:
        self._scale = cost_scale(problem)
        if self.schedule is not None:
            self._scale.require_on_a_step(self.cost, self._noise(self.cost))

    @property
    def cutoff(self) -> float:
        """A node with this bound has no plan that is better by more than the tolerance."""
        if self.schedule is None:
            return self._scale.ceiling
        return self.cost - max(PRUNING, self._scale.step - PRUNING - 2 * self._noise(self.cost))

    def is_beaten_by(self, cost: float) -> bool:
        return cost < self.cost - self._noise(cost) if self.schedule is not None else cost < math.inf

    def offer(self, schedule: Schedule | None) -> None:
        if schedule is not None:
            self.offer_plan(to_plan(self._compiled, schedule), schedule)

    def offer_plan(self, routes: Iterable[Route], schedule: Schedule | None = None) -> bool:
        """True if it is the best so far. `schedule` is the same plan, if that is at hand."""
        with self._lock:
            is_taken = self._run.offer(routes)
            objective = self._run.objective
            if objective is None or self._compiled.total_prize - objective >= self.cost:
                return False
            cost = self._compiled.total_prize - objective
            self._scale.require_on_a_step(cost, self._noise(cost))
            self.cost, self.schedule = cost, (is_taken and schedule) or from_plan(self._compiled, self._run.routes)
            return True

    def offer_change(self, old: frozenset[Route], new: frozenset[Route]) -> bool:
        """Replace some routes of the best plan, if it still has them and the result is valid and better."""
        best = frozenset(self._run.routes)
        plan = Plan(tuple(best - old | new))
        return old <= best and not check(self._compiled.instance, plan) and self.offer_plan(plan.routes)

    def prove(self, bound: float) -> None:
        """No plan costs less than this."""
        if bound >= self._scale.ceiling and self.schedule is None:
            self._run.prove_infeasible()
        elif bound > -math.inf:
            self._run.prove_bound(self.objective_bound(bound))

    def objective_bound(self, bound: float) -> float:
        ceiling, step, drift = self._scale
        bound = min(bound, ceiling)
        if step:
            bound = max(bound, math.ceil((bound - self._noise(bound)) / step) * step - drift)
        return self._compiled.total_prize - bound

    def _noise(self, cost: float) -> float:
        return self._scale.drift + 4 * ROUNDING * (self._compiled.total_prize + abs(cost))
