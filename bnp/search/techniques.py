"""The techniques that the scheduler shares work among. Each says what it would cost, runs, and reports its yield."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bnp.model.plan import Route
from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.parameters import is_on
from bnp.search.relaxation import DIVE, Relaxation
from bnp.search.rough_dive import dive_roughly
from bnp.search.rulebook import Rulebook
from bnp.search.rules import Rule
from bnp.search.scheduling import Pay
from bnp.search.validation import valid_plan
from master.leg_bound import BYTES_PER_LEG, leg_bounds
from master.scip import LpFailure


class TechniqueParameters(NamedTuple):
    local_search: Pay = Pay(0.2, -0.05)  # On one thread. It waits, since a week is proved before it would find much.
    head_start: float = 4e-3  # Its work for each order, once routes prove long: a good plan steadies the duals.
    diving: Pay = Pay(0.1)  # More finds plans sooner, and proves them later.
    fixing: Pay = Pay(0.25, 0.02)  # More makes pricing cheaper sooner, and is lost where the gap is wide.
    pricings_per_fixing: float = 3.0  # It takes about so many exact pricings,
    shrinkage: float = 0.7  # so it waits until the gap has shrunk to this share,
    early_shrinkage: float = 0.35  # or to this, between two rounds of pricing.
    narrow_gap: float = 0.03  # Of the bound. With a wider one, fixing closes too little to interrupt pricing for it.
    leg_bound: Pay = Pay(1.0)  # It runs once, if pricing has given no good bound in as long as it takes itself.
    leg_work: tuple[float, float, int] = 0.25, 3e-4, 100  # That is at least this, or so much a leg past so many orders.
    good_bound: float = 0.95  # Of the LP's value.


TECHNIQUES = TechniqueParameters()


def _saving(context: Context, node: Node, gap_before: float) -> float:
    """To close a share of the gap is taken to save that share of the work so far."""
    return context.meter.work * (1 - node.gap / gap_before)


def try_heuristic(context: Context, heuristic: Rule[Iterable[Route] | None], relaxation: Relaxation) -> None:
    master, own = context.master, context.master.restrictions
    with context.meter.phase(heuristic.name):
        context.dives_until = 2 * context.meter.work + DIVE.least_work
        routes = heuristic(relaxation)
        if master.restrictions is not own:
            master.restrict(own)
        if routes is not None:
            plan = valid_plan(context, routes) if heuristic.is_plugged_in else routes
            heuristic.credit(context.incumbent.offer_plan(plan))


class LocalSearchTurn:
    """For a local search that has no thread of its own."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def cost(self, node: Node) -> float | None:
        return self._context.local_search.least_turn

    def run(self, node: Node, most_work: float) -> float:
        gap, work = node.gap, self._context.local_search.take_turn(most_work)
        self._context.meter.work += work
        return _saving(self._context, node, gap)


class Diving:
    """Only where the root was rough. Elsewhere the tree finds its plans sooner without."""

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self._context, self._rules = context, rules

    def cost(self, node: Node) -> float | None:
        is_wanted = is_on(self._context.settings.diving, self._context.has_been_rough)
        return 0.0 if is_wanted and not node.has_dived else None

    def run(self, node: Node, most_work: float) -> float:
        gap, node.has_dived = node.gap, True
        dive_roughly(self._context, self._rules, node, self._context.run.nodes)
        return _saving(self._context, node, gap)


class Fixing:
    """Close the arcs and early starts that no plan better than the best can use."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def cost(self, node: Node) -> float | None:
        incumbent = self._context.incumbent
        if node.certificate is None or incumbent.schedule is None:
            return None
        if incumbent.cutoff - node.certificate.bound >= TECHNIQUES.shrinkage * node.fixed_at:
            return None
        return TECHNIQUES.pricings_per_fixing * self._context.oracle.exact_work

    def run(self, node: Node, most_work: float) -> float:
        """To close a share of the arcs is taken to save that share of the node's work so far."""
        context, master, cutoff = self._context, self._context.master, self._context.incumbent.cutoff
        assert node.certificate is not None
        node.fixed_at, before = cutoff - node.certificate.bound, np.count_nonzero(master.restrictions.domain.open)
        with context.meter.phase("fixing"):
            domain = context.oracle.fix(node.certificate, cutoff, most_work)
            if domain is None:
                return 0.0
            node.floor = min(node.floor, cutoff)
            master.enter(master.restrictions._replace(domain=domain))
            if node.depth == 0 and context.purges:
                master.purge(len(master.routes.graph))  # What is closed at the root is closed for good.
        after = np.count_nonzero(master.restrictions.domain.open)
        context.log(node, f"fixing: {after} of {before} arcs stay")
        return float((context.meter.work - node.began_at) * (1 - after / max(1, int(before))))

    def is_worth_a_pause(self, node: Node) -> bool:
        """Whether to fix between two rounds of pricing. The last rounds are the dearest, and fixing eases them."""
        context = self._context
        if node.certificate is None or not context.has_long_routes:
            return False
        gap = context.incumbent.cutoff - node.certificate.bound
        is_narrow = gap < TECHNIQUES.narrow_gap * node.certificate.bound or bool(context.settings.fixing)
        return is_narrow and gap < TECHNIQUES.early_shrinkage * node.fixed_at


class LegBound:
    """The LP over legs, for a root with long routes whose pricing is slow to give a bound."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._has_run = False

    def cost(self, node: Node) -> float | None:
        context, legs = self._context, len(self._context.problem.prize) ** 2
        if self._has_run or node.depth > 0 or BYTES_PER_LEG * legs > context.memory_bytes / 2:
            return None
        is_needed = context.has_long_routes and node.bound < TECHNIQUES.good_bound * context.master.value
        least, per_leg, free_orders = TECHNIQUES.leg_work
        return max(least, per_leg * (legs - free_orders**2)) if is_needed or context.settings.leg_bound else None

    def run(self, node: Node, most_work: float) -> float:
        context, self._has_run = self._context, True
        with context.meter.phase("leg_bound"), suppress(LpFailure):
            for bound in leg_bounds(context.problem, context.clusters, context.master.penalty, context.run.stop_flag):
                node.raise_bound(bound)
        context.log(node, "LP over legs")
        return 0.0


class Techniques:
    """Those of one search, each with its account."""

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self.local_search, self.diving = LocalSearchTurn(context), Diving(context, rules)
        self.fixing, self.leg_bound = Fixing(context), LegBound(context)
        scheduler, settings = context.scheduler, context.settings
        scheduler.enrol(self.local_search, TECHNIQUES.local_search)
        scheduler.enrol(self.diving, TECHNIQUES.diving, settings.diving)
        scheduler.enrol(self.fixing, TECHNIQUES.fixing, settings.fixing)
        scheduler.enrol(self.leg_bound, TECHNIQUES.leg_bound, settings.leg_bound)
