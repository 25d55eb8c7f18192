"""Solve a node's LP: rounds of column generation, with the techniques that take turns between them."""

import math
from collections.abc import Iterable

from bnp.compiled.schedule import Schedule
from bnp.search.columns import Column, as_routes
from bnp.search.context import Context
from bnp.search.cutting import CUTTING
from bnp.search.node import Node
from bnp.search.parameters import is_on
from bnp.search.relaxation import Relaxation
from bnp.search.rough_root import RoughRoot, is_simplex_too_slow
from bnp.search.rulebook import Rulebook
from bnp.search.rules import Rule
from bnp.search.techniques import Techniques
from bnp.search.techniques.plans import PLANS
from master.box import shares
from master.generation import Generation, Goal
from master.ladder import Ladder, Rung
from master.oracle import Found
from master.tolerances import MOST_PENALTY_RISES, PENALTY_RISE
from pricing.pricer import EXACT, Depth
from pricing.routes import NO_ROUTES


class ColumnGeneration:
    def __init__(self, context: Context, rules: Rulebook, techniques: Techniques) -> None:
        self._context, self._rules, self._techniques = context, rules, techniques
        self._labeling = [self._heuristic_rung(depth) for depth in context.parameters.heuristic_depths]
        self._exact = Rung("exact labeling", lambda most_work: context.oracle.price(EXACT, most_work))
        self._is_first = not context.is_twin  # Only the first generation of the root may use the box, or go rough.
        self._shared: Schedule | None = None

    def converge(self, node: Node, tolerance: float, *, must_prove: bool = True) -> bool:
        """Find a solution that pays no penalty. False if the node is closed first. See `Goal` for the arguments."""
        master, penalty = self._context.master, self._context.master.penalty
        for _ in range(MOST_PENALTY_RISES):
            self._generate(node, tolerance, must_prove)
            self._is_first = False
            self._note_first_bound(node)
            if node.is_pruned:
                break
            if not master.pays_penalty:
                return True
            master.set_penalty(PENALTY_RISE * master.penalty)
            must_prove = True
        master.set_penalty(penalty)  # What it took to close this node would only cost the others precision.
        return False

    def _generate(self, node: Node, tolerance: float, must_prove: bool) -> None:
        context, node.certificate = self._context, None
        rungs = [*(self._plugged_in_rung(pricer, node) for pricer in self._rules.pricers), *self._labeling]
        ladder = Ladder(rungs, self._exact, context.meter)
        generation = Generation(context.master, ladder, context.box, context.most_routes)
        if context.has_long_routes and not self._is_first and context.master.restrictions.listed is None:
            self._draw_from_pool()
        while not generation.is_over:
            self.between_rounds(node)
            if self._is_first and not context.has_been_rough and is_simplex_too_slow(context):
                RoughRoot(context, self._rules, node, self.between_rounds).solve([*self._labeling, self._exact])
                return self._generate(node, tolerance, must_prove)
            if node.is_pruned:
                break
            # The first LP's value is a statistic, and with short routes it costs little to make it exact.
            is_statistic = context.run.lp_bound is None and not context.has_long_routes
            most_work = math.inf if node.retreat is None else node.retreat.most_work
            goal = Goal(context.incumbent.cutoff, 0.0 if is_statistic else tolerance, most_work, must_prove)
            name, added = generation.round(goal)
            node.certificate = generation.certificate
            if node.certificate is not None:
                node.raise_bound(node.certificate.bound)
            context.log(node, f"{name}: {added} columns")
            listed = context.master.restrictions.listed
            context.scheduler.offer(self._techniques.enumeration, node)
            if context.master.restrictions.listed is not listed:
                context.box.drop()
                return self._generate(node, tolerance, must_prove)
        if generation.is_cut_short:
            self._retreat(node)
            return self._generate(node, tolerance, must_prove)
        context.box.release()
        node.has_converged = generation.has_converged
        return None

    def _retreat(self, node: Node) -> None:
        context, master, retreat = self._context, self._context.master, node.retreat
        assert retreat is not None
        with context.meter.phase("lp_changes"):
            master.neighbourhoods, node.retreat = retreat.neighbourhoods, None
            master.review_routes()
            master.load_basis(retreat.basis)
            master.drop_rank1_cuts(set(retreat.basis.cuts))
        context.pauses_until = CUTTING.pause * context.meter.work
        context.log(node, "pricing is too dear: cuts and neighbourhoods taken back")

    def _draw_from_pool(self) -> None:
        """Where labeling is dear, the routes that were purged may do."""
        master = self._context.master
        master.solve()
        master.add_routes(self._context.oracle.search_pool())

    def between_rounds(self, node: Node) -> None:
        context, techniques, offer = self._context, self._techniques, self._context.scheduler.offer
        context.run.columns, context.master.columns_found = context.run.columns + context.master.columns_found, 0
        if context.meter.work > context.run.most_work:
            context.run.stop("time limit")
        self._notice_long_routes()
        offer(techniques.local_search, node)
        self._share_best_plan()
        self._start_box()
        if techniques.fixing.is_worth_a_pause(node) and not context.master.is_rough:
            offer(techniques.fixing, node)
        offer(techniques.leg_bound, node)
        offer(techniques.sequencing, node)
        offer(techniques.trades, node)

    def _notice_long_routes(self) -> None:
        context = self._context
        if context.pricer.hard_graphs and not context.has_long_routes:
            context.has_long_routes = True
            head_start = PLANS.head_start * len(context.problem.prize)
            context.scheduler.accounts[self._techniques.local_search].grant(head_start)

    def _share_best_plan(self) -> None:
        context, best = self._context, self._context.incumbent.schedule
        if best is not None and best is not self._shared:
            self._shared = best
            with context.meter.phase("lp_changes"):
                context.master.add_routes(context.translator.routes(best))

    def _start_box(self) -> None:
        context, best = self._context, self._context.incumbent.schedule
        is_due = self._is_first and not (context.box.has_held or context.master.is_rough)
        if is_due and is_on(context.settings.dual_box, context.has_long_routes):
            plan = NO_ROUTES if best is None else context.translator.routes(best)
            context.box.hold_around(shares(context.problem, plan))

    def _note_first_bound(self, node: Node) -> None:
        context, master = self._context, self._context.master
        if context.run.lp_bound is not None:
            return
        if node.certificate is not None and (node.is_pruned or not master.pays_penalty):
            context.run.lp_bound = context.compiled.total_prize - min(node.whole_bound, master.value)
        elif node.is_pruned:
            context.run.lp_bound = context.compiled.total_prize - node.whole_bound

    def _heuristic_rung(self, depth: Depth) -> Rung:
        context = self._context
        rule = Rule(context.run, "pricer", context.oracle.price, name=f"labeling_of_width_{depth.width}")
        is_optional = depth != context.parameters.heuristic_depths[0]
        return Rung(rule.name, lambda _: rule(depth), rule.credit, is_optional)

    def _plugged_in_rung(self, pricer: Rule[Iterable[Column]], node: Node) -> Rung:
        context = self._context

        def find(_most_work: float) -> Found:
            with context.meter.phase(pricer.name):
                return Found(as_routes(context.translator, pricer(Relaxation(context, node))))

        return Rung(pricer.name, find, pricer.credit)
