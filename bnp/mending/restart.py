"""A solve that goes on from an earlier plan: what a method is given, and how its answer is made whole again."""

import logging
from collections.abc import Iterable
from functools import cached_property

from attrs import evolve

from bnp.checker import check
from bnp.errors import InputError
from bnp.mending.names import keep_resources
from bnp.mending.past import Past, name_shifts, past_of
from bnp.mending.salvage import salvage
from bnp.mending.times import keep_times
from bnp.model.instance import Instance
from bnp.model.plan import Plan, Route
from bnp.model.result import Milestone, Result, Statistics
from bnp.model.score import score
from bnp.remainder.cropping import renumbered

_NOISE = 1e-6


class Restart:
    """`instance`, to be solved again from `earlier`, whose shifts 1 to `keep_through` stay as they are.

    In a replan, `instance` is the next instance, and `earlier` is what its plan had still to do.
    """

    def __init__(self, instance: Instance, earlier: Plan, keep_through: int = 0, *, is_replan: bool = False) -> None:
        self.is_replan = is_replan
        self._has_plan = earlier.status in ("optimal", "feasible")
        if keep_through and not self._has_plan:
            raise InputError(f"has no plan whose {name_shifts(keep_through)} could be kept: it is {earlier.status}")
        self.instance = instance
        self.earlier = earlier.routes if self._has_plan else ()
        self.past = past_of(instance, self.earlier, keep_through) if keep_through else Past(instance)
        self.rest, self._cut = self.past.rest, self.past.shifts_cut
        """What is left to solve."""
        # The first score counts each open order that was planned as changed, as the rest does until it is served.
        self.settled = score(instance, self.past.routes).objective - score(self.rest, ()).objective
        self.missed = tuple(name for name in self.past.closed if instance.order_by_id[name].required)
        """The required orders that the past has made impossible."""
        self._to_come = renumbered((route for route in self.earlier if route.shift > keep_through), -self._cut)
        self.start = salvage(self.rest, (*self.past.stand_in_routes, *self._to_come))
        self._last_joined: tuple[tuple[Route, ...], Plan] | None = None
        if not is_replan:
            self._note_losses()

    @cached_property
    def start_is_a_plan(self) -> bool:
        return self._has_plan and not self.missed and not check(self.rest, Plan(self.start))

    def whole(self, result: Result, apart: Iterable[str] | None = None) -> Result:
        """A result for `rest` as one for `instance`, with the past added to its routes and to every figure.

        The resources that a user's constraints tell `apart` keep their routes. If they are not given, it may be any.
        """
        whole = evolve(
            result,
            instance=self.instance,
            bound=self._plus_past(result.bound),
            statistics=self._whole_statistics(result.statistics),
        )
        if result.objective is None or result.bound is None:
            return whole
        # A user's constraints may forbid the old plan or its times.
        is_final = result.stopped != "running" and not result.statistics.constraints
        if apart is None:
            apart = self.rest.resource_by_id if result.statistics.constraints else ()
        plan = self._joined(result.routes, is_final, apart)
        assert plan.objective is not None
        objective = plan.objective - result.constraint_cost
        bound = objective + (result.bound - result.objective) if self.past.through else result.bound
        return evolve(whole, routes=plan.routes, objective=objective, bound=max(bound, objective))

    @cached_property
    def _start_objective(self) -> float | None:
        return score(self.rest, self.start).objective if self.start_is_a_plan else None

    def _joined(self, routes: tuple[Route, ...], is_final: bool, apart: Iterable[str]) -> Plan:
        if is_final or self._last_joined is None or self._last_joined[0] is not routes:
            # The start has its own resources already, and matching them again could only do harm.
            is_start = set(routes) == set(self.start)
            later = routes if is_start else keep_resources(self.rest, routes, self._to_come, apart)
            later = self._least_changed(later) if is_final and self.is_replan else later
            joined = [
                *self.past.routes,
                *(route for route in renumbered(later, self._cut) if route.shift > self.past.through),
            ]
            joined.sort(key=lambda route: (route.resource, route.shift))
            plan = Plan(tuple(joined), objective=score(self.instance, joined).objective)
            if broken := check(self.instance, plan):
                raise RuntimeError(f"mending made an invalid plan: {'; '.join(map(str, broken[:5]))}")
            self._last_joined = routes, plan
        return self._last_joined[1]

    def _least_changed(self, routes: tuple[Route, ...]) -> tuple[Route, ...]:
        """A plan that is better only in the last bits of a sum is no reason to move a crew."""
        if self._start_objective is not None and score(self.rest, routes).objective <= self._start_objective + _NOISE:
            return self.start
        return keep_times(self.rest, routes, self._to_come)

    def _whole_statistics(self, statistics: Statistics) -> Statistics:
        if self.is_replan:
            wanted = (visit.order for route in self.earlier for visit in route.visits)
            lapsed = tuple(name for name in wanted if name not in self.instance.order_by_id)
            return evolve(statistics, start_objective=self._start_objective, lapsed=lapsed)
        if not self.past.through:
            return statistics
        return evolve(
            statistics,
            lp_bound=self._plus_past(statistics.lp_bound),
            root_bound=self._plus_past(statistics.root_bound),
            history=tuple(
                Milestone(step.seconds, self._plus_past(step.objective), self._plus_past(step.bound))
                for step in statistics.history
            ),
            kept_through=self.past.through,
        )

    def _plus_past(self, value: float | None) -> float | None:
        return None if value is None else value + self.settled

    def _note_losses(self) -> None:
        wanted, kept = (sum(len(route.visits) for route in routes) for routes in (self._to_come, self.start))
        log = logging.getLogger("bnp")
        if not self._has_plan:
            log.warning("The start holds no plan, so the search begins from nothing.")
        elif wanted and not kept and not self.past.routes:
            log.warning("None of the work in the start fits this instance, so the search begins from nothing.")
