"""Bound one node: generate columns, add cuts while they pay, look for plans, and fix what cannot beat the best."""

import enum
from typing import NamedTuple

from bnp.compiled.schedule import to_plan
from bnp.errors import InputError
from bnp.model.plan import Plan
from bnp.search.context import Context
from bnp.search.cutting import Cutter
from bnp.search.generating import ColumnGeneration
from bnp.search.node import Node
from bnp.search.relaxation import Relaxation
from bnp.search.rulebook import Rulebook
from bnp.search.techniques import Techniques
from bnp.search.techniques.plans import try_heuristic
from master.generation import gap_to


class BoundingParameters(NamedTuple):
    """A tolerance says how close to the LP's value a bound must come, as a share of the gap. Closer takes longer."""

    while_cutting: float = 0.3
    before_branching: float = 0.05
    lagging: float = 0.4  # Generation is finished between cuts, if the LP has less than this share of the gap left.
    degenerate: float = 8.0  # With more visits for each route, the duals swing after each round of cuts as at first.


BOUNDING = BoundingParameters()


class Next(enum.Enum):
    """What follows a phase."""

    PHASE = enum.auto()
    ROUND = enum.auto()  # The LP has changed, so the phases begin again.
    NODE = enum.auto()


class Bounder:
    _relaxation: Relaxation  # As the last column generation left it.

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self._context, self._rules = context, rules
        self._techniques = Techniques(context, rules)
        self._generation = ColumnGeneration(context, rules, self._techniques)
        self._cutter = Cutter(context, rules)

    def solve(self, node: Node) -> Relaxation | None:
        """The solution to branch on, under the master's restrictions; None if the node is closed."""
        phases = (
            self._generate_columns,
            self._catch_up,
            self._add_cuts,
            self._take_plan,
            self._finish_bound,
            self._find_plans,
            self._fix,
        )
        while True:
            for phase in phases:
                following = phase(node)
                if following is Next.NODE or node.is_pruned:
                    return None
                if following is Next.ROUND:
                    break
            else:
                return self._relaxation

    def _generate_columns(self, node: Node) -> Next:
        context = self._context
        tolerance = BOUNDING.before_branching if node.must_prove else BOUNDING.while_cutting
        if not self._generation.converge(node, tolerance, must_prove=node.must_prove):
            return Next.NODE
        self._relaxation = relaxation = Relaxation(context, node)
        context.master.rows.age(context.master.duals)
        if node.depth == 0 and not node.values and not context.has_long_routes and not context.has_been_rough:
            context.local_search.suggest(lambda: context.translator.schedule(relaxation._support))
        return Next.PHASE

    def _catch_up(self, node: Node) -> Next:
        """Fixing and enumeration go by the gap that is proved. So prove what the cuts have gained, if it is much."""
        lp_gap = self._context.incumbent.cutoff - self._relaxation._loss
        if node.must_prove or node.has_converged or lp_gap >= BOUNDING.lagging * node.gap:
            return Next.PHASE
        node.must_prove = True
        return Next.ROUND

    def _add_cuts(self, node: Node) -> Next:
        context, relaxation = self._context, self._relaxation
        if self._cutter.has_stalled(node, relaxation) and not relaxation.is_integral:
            return Next.PHASE
        found = self._cutter.separate(node, relaxation)
        if found is None:
            return Next.PHASE
        if found.is_late and context.has_long_routes:
            # With long routes pricing is dear, and every arc that can be fixed before it makes it cheaper.
            try_heuristic(context, self._rules.rounding, relaxation)
            context.scheduler.offer(self._techniques.fixing, node)
        if not self._cutter.add(node, found):
            return Next.PHASE
        node.values.append(relaxation._loss)
        node.must_prove = False
        if node.depth == 0 and context.box.has_held and _visits_per_route(relaxation) > BOUNDING.degenerate:
            context.box.resume()
        return Next.ROUND

    def _take_plan(self, node: Node) -> Next:
        """An integral solution that breaks no row is a plan. It closes the node, unless pricing finds a better one."""
        context, relaxation = self._context, self._relaxation
        if not relaxation.is_integral:
            return Next.PHASE
        with context.meter.phase("plans"):
            schedule = context.translator.schedule(relaxation._support)
            plan = Plan(tuple(to_plan(context.compiled, schedule)))
            for constraint in self._rules.constraints:
                if not constraint.allows(relaxation.instance, plan):
                    name = constraint.name
                    raise InputError(f"the constraint {name!r} forbids a plan, but gives no row that it breaks")
            context.incumbent.offer_plan(plan.routes, schedule)
        if node.has_converged or node.is_pruned or not self._generation.converge(node, 0.0):
            return Next.NODE
        return Next.ROUND if context.master.value <= relaxation._loss - context.master.noise else Next.NODE

    def _finish_bound(self, node: Node) -> Next:
        """While cuts were coming, generation stopped early. Branching needs a bound near the LP's value."""
        context = self._context
        tolerance = BOUNDING.before_branching * gap_to(context.incumbent.cutoff, context.master)
        if node.must_prove or node.has_converged or self._relaxation._loss - node.bound <= tolerance:
            return Next.PHASE
        node.must_prove = True
        return Next.ROUND

    def _find_plans(self, node: Node) -> Next:
        context, relaxation = self._context, self._relaxation
        had_stalled = self._cutter.has_stalled(node, relaxation)
        for heuristic in (*self._rules.heuristics, self._rules.rounding):
            try_heuristic(context, heuristic, relaxation)
        context.scheduler.offer(self._techniques.diving, node)
        if had_stalled and not self._cutter.has_stalled(node, relaxation):
            # A better plan has narrowed the gap so much that the cuts are worth going on with.
            context.scheduler.offer(self._techniques.fixing, node)
            return Next.ROUND
        return Next.PHASE

    def _fix(self, node: Node) -> Next:
        """Fixing can take the solution away."""
        self._context.scheduler.offer(self._techniques.fixing, node)
        return Next.PHASE if self._context.master.admits(self._relaxation._support.routes) else Next.ROUND


def _visits_per_route(relaxation: Relaxation) -> float:
    legs = relaxation.legs
    return float(relaxation.visits.weight.sum() / max(1e-9, legs.weight[(legs.tail < 0) & (legs.head >= 0)].sum()))
