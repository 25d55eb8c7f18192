"""Bound one node: generate columns, add cuts while they pay, look for plans, and fix what cannot beat the best."""

import math
from collections.abc import Callable

from bnp.search import heuristics
from bnp.search.context import Context
from bnp.search.cutting import apply_strengthening, find_strengthening, has_stalled
from bnp.search.protocols import Heuristic, Plugins
from bnp.search.relaxation import Relaxation
from bnp.search.schedule import from_support
from bnp.search.vetting import vetted_plan
from master.generation import Certificate
from master.tolerances import MOST_PENALTY_RISES

_DIVING_SHARE = 0.1  # Of all work.
_SHRINKAGE_FOR_FIXING = 0.7


class Bounder:
    """`bound` is proved for the node at hand, and `floor` for all that has been fixed away, in this node or others."""

    def __init__(self, context: Context, plugins: Plugins, on_bound: Callable[[], None]) -> None:
        self._context = context
        self._plugins = plugins
        self._on_bound = on_bound
        self._pricers = heuristics.heuristic_pricers(context, plugins.pricers, self._relaxation)
        self._certificate: Certificate | None = None
        self._has_converged = False
        self._diving_work = 0.0
        self._fixed_at = math.inf
        self._depth = 0
        self.bound = 0.0
        self.floor = math.inf

    def solve(self, bound: float, depth: int) -> Relaxation | None:
        """The solution to branch on, under the master's restrictions; None if the node is closed."""
        context, master = self._context, self._context.master
        self.bound, self._depth, self._fixed_at = bound, depth, math.inf
        values: list[float] = []
        may_dive = context.tactics.diving
        while (relaxation := self._converge(to_the_end=depth == 0 and not values)) is not None:
            if depth == 0 and not values and not context.tactics.has_long_routes:
                context.planner.suggest(from_support(context.encoding, context.problem, relaxation._support))
            values.append(master.value)
            master.rows.age(master.prices)
            was_stalled = has_stalled(context, values, depth) and not relaxation._is_whole
            if not was_stalled and self._strengthen(relaxation):
                continue
            if relaxation._is_whole:
                if self._close_with(relaxation):
                    break
                continue
            self._find_plans(relaxation, may_dive)
            may_dive = False
            if self._is_pruned:
                break
            self._fix()
            # A better plan can make cuts worth going on with, and fixing can take the solution away.
            if was_stalled and not has_stalled(context, values, depth):
                values.pop()
            elif master.admits(relaxation._support.routes):
                return relaxation
        return None

    @property
    def _is_pruned(self) -> bool:
        return self.bound >= self._context.incumbent.cutoff

    def _relaxation(self) -> Relaxation:
        return Relaxation(self._context, self._depth, self.bound)

    def _converge(self, *, to_the_end: bool) -> Relaxation | None:
        """A solution that pays no penalty, unless the node is closed first."""
        context, master = self._context, self._context.master

        def is_enough(bound: float, value: float) -> bool:
            if bound > self.bound:
                self.bound = bound
                self._on_bound()
            room = context.incumbent.cutoff - value
            return self._is_pruned or (not to_the_end and room > 0 and value - bound <= min(0.03 * room, 2e-4 * value))

        penalty = master.penalty
        for _ in range(MOST_PENALTY_RISES):
            self._has_converged = context.converge(self._pricers, is_enough)
            self._certificate = context.generation.certificate
            if context.run.lp_bound is None and (self._is_pruned or not master.pays_penalty):
                context.run.lp_bound = context.encoding.total_prize - min(self.bound, master.value)
            if self._is_pruned:
                break
            if not master.pays_penalty:
                return self._relaxation()
            master.set_penalty(10 * master.penalty)
        master.set_penalty(penalty)  # What it took to close this node would only cost the others precision.
        return None

    def _close_with(self, whole: Relaxation) -> bool:
        """Take a whole solution that breaks no link as a plan. False if pricing then finds a better solution."""
        context, value = self._context, self._context.master.value
        context.incumbent.offer(from_support(context.encoding, context.problem, whole._support))
        if self._has_converged or self._is_pruned or self._converge(to_the_end=True) is None:
            return True
        return context.master.value > value - context.master.noise

    def _strengthen(self, relaxation: Relaxation) -> bool:
        context = self._context
        found = find_strengthening(context, relaxation, self._plugins.separators)
        if found is not None and found.is_late and context.tactics.has_long_routes:
            # With long routes pricing is dear, and every arc that can be fixed before it makes it cheaper.
            self._try(heuristics.rounding, relaxation)
            self._fix()
        return found is not None and apply_strengthening(context, found)

    def _try(self, heuristic: Heuristic, relaxation: Relaxation) -> None:
        routes = heuristic(relaxation)
        if routes is not None:
            is_plugged_in = heuristic in self._plugins.heuristics
            self._context.incumbent.offer_plan(vetted_plan(self._context, routes) if is_plugged_in else routes)

    def _find_plans(self, relaxation: Relaxation, may_dive: bool) -> None:
        context = self._context
        for heuristic in (*self._plugins.heuristics, heuristics.rounding):
            self._try(heuristic, relaxation)
        if may_dive and not self._is_pruned and self._diving_work <= _DIVING_SHARE * context.work:
            before = context.work
            self._try(heuristics.diving, relaxation)
            self._diving_work += context.work - before + 0.05

    def _fix(self) -> None:
        """Close the arcs and early times that no plan better than the best can use, if the gap has shrunk enough."""
        context, master, certificate = self._context, self._context.master, self._certificate
        if not context.tactics.fixing or certificate is None or context.incumbent.schedule is None:
            return
        allowance = context.incumbent.cutoff - certificate.bound
        if not 0 < allowance < _SHRINKAGE_FOR_FIXING * self._fixed_at:
            return
        self._fixed_at = allowance
        question = certificate.question._replace(domain=master.restrictions.domain)
        domain = context.pricer.fix(question, certificate.onward, allowance + master.noise)
        if domain is not None:
            self.floor = min(self.floor, certificate.bound + allowance)
            context.enter(master.restrictions._replace(domain=domain))
            if self._depth == 0 and context.tactics.purging:
                master.forbid(~context.problem.fit(master.routes, master.restrictions.domain))
