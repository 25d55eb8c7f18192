"""Bound one node: generate columns, add cuts while they pay, look for plans, and fix what cannot beat the best."""

import math
import os
from collections.abc import Callable

from bnp.search import heuristics, separators
from bnp.search.context import Context
from bnp.search.protocols import Heuristic, Plugins
from bnp.search.relaxation import Relaxation
from bnp.search.schedule import from_support
from bnp.search.vetting import vetted_cuts, vetted_plan
from master.cuts import Cut
from master.tolerances import MOST_PENALTY_RISES, PRUNING
from pricing import neighbourhoods

V = int(os.environ.get("V", 0))
E = lambda k, d: float(os.environ.get(k, d))
_FEW_CUTS = 10  # With fewer cheap cuts in a round, the dear ones are sought too.
_MOST_LABELS_FOR_DEAR_CUTS = E("ML", 400_000)
_DIVING_SHARE = 0.15


class Bounder:
    """`bound` is proved for the node at hand, and `floor` for all that has been fixed away, in this node or others."""

    def __init__(self, context: Context, plugins: Plugins, on_bound: Callable[[], None]) -> None:
        self._context = context
        self._plugins = plugins
        self._on_bound = on_bound
        tactics = context.tactics
        self._pricers = heuristics.heuristic_pricers(context, plugins.pricers, self._relaxation)
        self._dear = [separators.subset_row_cuts] * tactics.subset_row_cuts
        self._dear += [separators.zero_half_cuts] * tactics.zero_half_cuts
        self._diving_work = 0.0
        self._depth = 0
        self.bound = 0.0
        self.floor = math.inf

    def solve(self, bound: float, depth: int) -> Relaxation | None:
        """The solution to branch on, under the master's restrictions; None if the node is closed."""
        context, master = self._context, self._context.master
        self.bound, self._depth, self._fixed_at = bound, depth, math.inf
        values: list[float] = []
        has_dived = False
        while (relaxation := self._converge(to_the_end=context.run.lp_bound is None)) is not None:
            values.append(master.value)
            master.age_cuts()
            self._log(len(values))
            if not self._has_stalled(values) or relaxation._is_whole:
                if self._strengthen(relaxation):
                    continue
                if relaxation._is_whole:
                    if self._close_with(relaxation):
                        return None
                    continue
            was_stalled, cutoff = self._has_stalled(values), context.incumbent.cutoff
            self._find_plans(relaxation, may_dive=not has_dived)
            has_dived = True
            if self._is_pruned:
                return None
            self._fix()
            is_intact = context.problem.fit(relaxation._support.routes, master.restrictions.domain).all()
            if is_intact and (cutoff == context.incumbent.cutoff or not was_stalled or self._has_stalled(values)):
                return relaxation
        return None

    def _log(self, r: int) -> None:
        c = self._context; master = c.master
        if V > 2 or (V and self._depth == 0):
            print(f"  {r} lp {master.value:.2f} lb {self.bound:.2f} ub {c.incumbent.cost:.2f} cols {len(master.routes.graph)} gen {c.generation.columns} cuts {len(master.cuts)} halved {master.terms.halved.sum()} its {master.iterations} labels {c.pricer.labels} last {c.generation.exact_labels} arcs {master.restrictions.domain.open.sum()} work {c.work:.2f} t {c.run.seconds:.2f}")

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

        for _ in range(MOST_PENALTY_RISES):
            self._is_final = context.generation.converge(context.before_round, self._pricers, is_enough)
            self._certificate = context.generation.certificate
            if to_the_end and context.run.lp_bound is None and (self._is_pruned or not master.pays_penalty):
                context.run.lp_bound = context.encoding.total_prize - min(self.bound, master.value)
            if self._is_pruned:
                return None
            if not master.pays_penalty:
                return self._relaxation()
            master.raise_penalty()
        return None

    def _close_with(self, whole: Relaxation) -> bool:
        """Take a whole solution that breaks no link as a plan. False if pricing then finds a better solution."""
        context, value = self._context, self._context.master.value
        context.incumbent.offer(from_support(context.encoding, context.problem, whole._support))
        if self._is_final or self._is_pruned or self._converge(to_the_end=True) is None:
            return True
        return context.master.value > value - context.master.noise

    def _has_stalled(self, values: list[float]) -> bool:
        """Whether the last rounds of cuts closed too little of the gap."""
        span, share = (int(E("RS", 3)), E("RG", 0.02)) if self._depth == 0 else (int(E("NS", 2)), E("NG", 0.05))
        # A tree over few orders is small, so there branching soon beats cuts that creep along a window.
        orders = len(self._context.problem.prize)
        most = 8 + orders // 3 if self._depth == 0 else 2 + orders // 12
        gap = min(self._context.incumbent.cutoff - values[-1], 0.02 * abs(values[-1]))
        return len(values) > most or (len(values) > span and values[-1] - values[-1 - span] < share * gap + PRUNING)

    def _strengthen(self, relaxation: Relaxation) -> bool:
        """Add cuts, and rule out cycles. False if the relaxation is as it was."""
        context, master, tactics = self._context, self._context.master, self._context.tactics
        graphs, support = context.problem.graphs, relaxation._support
        cuts: list[Cut] = separators.link_rows(relaxation)
        own = [cut for separator in self._plugins.separators for cut in vetted_cuts(context, support, separator(relaxation))]
        if relaxation._is_whole and not cuts:
            return False
        if tactics.reach_cuts:
            cuts += separators.reach_cuts(relaxation)
        near = context.generation.near
        has_grown = neighbourhoods.forbid_cycles(graphs, near, support.routes, tactics.most_neighbours)
        is_cheap_done = len(cuts) < _FEW_CUTS + len(support.weight) // 20 and not has_grown
        if is_cheap_done and context.generation.exact_labels < _MOST_LABELS_FOR_DEAR_CUTS:
            cuts += [cut for separator in self._dear for cut in separator(relaxation)]
        if not (cuts or own or has_grown):
            return False
        if tactics.purging and sum(row.idle >= 4 for row in master.cuts) > 50 + len(master.cuts) // 3:
            master.purge(len(master.routes.graph), 2)
        if is_cheap_done and tactics.heavy.any():
            self._offer(heuristics.rounding, relaxation)
            self._fix()
        if has_grown:
            master.forbid(~neighbourhoods.allowed(graphs, near, master.routes))
        return master.add_cuts(cuts) + master.add_cuts(own, elastic=True) > 0 or has_grown

    def _offer(self, heuristic: Heuristic, relaxation: Relaxation) -> None:
        routes = heuristic(relaxation)
        if routes is not None:
            is_own = heuristic in self._plugins.heuristics
            self._context.incumbent.offer_plan(vetted_plan(self._context, routes) if is_own else routes)

    def _find_plans(self, relaxation: Relaxation, *, may_dive: bool) -> None:
        context = self._context
        for heuristic in (*self._plugins.heuristics, heuristics.rounding):
            self._offer(heuristic, relaxation)
        if may_dive and context.tactics.diving and not self._is_pruned and self._diving_work <= _DIVING_SHARE * context.work:
            before = context.work
            self._offer(heuristics.diving, relaxation)
            self._diving_work += context.work - before + 0.05
            if V: print("  dive", context.incumbent.cost, context.work - before, context.run.seconds)

    def _fix(self) -> None:
        """Close the arcs and early times that no plan better than the best can use, if the gap has shrunk enough."""
        context, master, certificate = self._context, self._context.master, self._certificate
        if not context.tactics.fixing or certificate is None or context.incumbent.schedule is None:
            return
        allowance = context.incumbent.cutoff - certificate.bound
        if not 0 < allowance < 0.7 * self._fixed_at:
            return
        self._fixed_at = allowance
        question = certificate.question._replace(domain=master.restrictions.domain)
        domain = context.pricer.fix(question, certificate.onward, allowance + master.noise)
        if domain is not None:
            self.floor = min(self.floor, certificate.bound + allowance)
            context.enter(master.restrictions._replace(domain=domain))
            if self._depth == 0 and context.tactics.purging:
                master.forbid(~context.problem.fit(master.routes, master.restrictions.domain))
