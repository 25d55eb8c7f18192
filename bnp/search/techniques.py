"""The techniques that the scheduler shares work among. Each says what it would cost, runs, and reports its yield."""

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bnp.checker import check
from bnp.compiled.schedule import to_plan
from bnp.model.plan import Plan, Route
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
from master.oracle import LabelCertificate
from master.restricted import Restrictions
from master.scip import LpFailure
from master.sequencing import MOST_ORDERS, Sequencer
from master.support import support_of
from pricing.arrays import NEVER, NONE


class TechniqueParameters(NamedTuple):
    local_search: Pay = Pay(0.2, -0.05)  # On one thread. It waits, since a week is proved before it would find much.
    head_start: float = 4e-3  # Its work for each order, once routes prove long: a good plan steadies the duals.
    diving: Pay = Pay(0.1)  # More finds plans sooner, and proves them later.
    fixing: Pay = Pay(0.25, 0.02)  # More makes pricing cheaper sooner, and is lost where the gap is wide.
    pricings_per_fixing: float = 3.0  # It takes about so many exact pricings,
    shrinkage: float = 0.7  # so it waits until the gap has shrunk to this share,
    early_shrinkage: float = 0.35  # or to this, between two rounds of pricing.
    narrow_gap: float = 0.03  # Of the bound. With a wider one, fixing closes too little to interrupt pricing for it.
    enumeration: Pay = Pay(0.15)
    pricings_per_enumeration: float = 2.0  # It takes at least so many exact pricings.
    retry_gap: float = 0.6  # Of the gap at which it failed.
    retry_work: float = 3.0  # Times the work that it had when it failed.
    # Its entry, for each set and arc of a graph; and times that, the work that it may then take.
    all_sets: tuple[float, float] = 6e-11, 500.0
    sequencing: Pay = Pay(0.15, most_reward=8.0)
    sequencing_work: tuple[float, float] = 0.004, 3e-8  # Its first try waits for this credit, and this for each set.
    widening: int = 8  # Each try keeps so many times the labels of the last,
    down_payment: float = 0.25  # and waits until its credit covers this share of its work.
    leg_bound: Pay = Pay(1.0)  # It runs once, if pricing has given no good bound in as long as it takes itself.
    # That is this, this for each leg, and this more for each leg beyond so many.
    leg_work: tuple[float, float, float, int] = 0.01, 2e-5, 3e-4, 10_000
    leg_overrun: float = 2.0  # It stops after so many times that work.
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


def _size(restrictions: Restrictions) -> int:
    return int(np.count_nonzero(restrictions.domain.open)) if restrictions.listed is None else len(restrictions.listed)


def _narrow(context: Context, node: Node, restrictions: Restrictions, cutoff: float) -> None:
    """To restrictions that keep a best plan of the node, if that is below the cutoff."""
    node.floor = min(node.floor, cutoff)
    context.master.enter(restrictions)
    if node.depth == 0 and context.purges:
        context.master.purge(len(context.master.routes.graph))  # What is closed at the root is closed for good.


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
        node.fixed_at, before = cutoff - node.certificate.bound, _size(master.restrictions)
        with context.meter.phase("fixing"):
            narrower = context.oracle.fix(node.certificate, cutoff, most_work)
            if narrower is None:
                return 0.0
            _narrow(context, node, narrower, cutoff)
        after = _size(master.restrictions)
        context.log(node, f"fixing: {after} of {before} {'arcs' if narrower.listed is None else 'routes'} stay")
        return (context.meter.work - node.began_at) * (1 - after / max(1, before))

    def is_worth_a_pause(self, node: Node) -> bool:
        """Whether to fix between two rounds of pricing. The last rounds are the dearest, and fixing eases them."""
        context = self._context
        if node.certificate is None or not context.has_long_routes:
            return False
        gap = context.incumbent.cutoff - node.certificate.bound
        is_narrow = gap < TECHNIQUES.narrow_gap * node.certificate.bound or bool(context.settings.fixing)
        return is_narrow and gap < TECHNIQUES.early_shrinkage * node.fixed_at


class Enumeration:
    """List the elementary routes that a better plan could use. From then on the node needs no labeling.

    It is tried again when the gap has shrunk, or when it can afford far more work than it last had.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._failed_gap, self._failed_work = math.inf, 0.0

    def cost(self, node: Node) -> float | None:
        context, certificate = self._context, node.certificate
        if not isinstance(certificate, LabelCertificate) or context.master.restrictions.listed is not None:
            return None
        if not (is_on(context.settings.enumeration, context.has_long_routes) and self._are_routes_free_to_swap()):
            return None
        least = TECHNIQUES.pricings_per_enumeration * context.oracle.exact_work
        has_shrunk = context.incumbent.cutoff - certificate.bound < TECHNIQUES.retry_gap * self._failed_gap
        cost = least if has_shrunk else max(least, TECHNIQUES.retry_work * self._failed_work)
        return min(cost, self._entry_to_all_sets())

    def run(self, node: Node, most_work: float) -> float:
        context, certificate, cutoff = self._context, node.certificate, self._context.incumbent.cutoff
        assert isinstance(certificate, LabelCertificate)
        most_routes = most_labels = context.parameters.most_listed
        if (entry := self._entry_to_all_sets()) <= most_work:
            most_work, most_labels = max(most_work, TECHNIQUES.all_sets[1] * entry), NEVER
        with context.meter.phase("enumeration"):
            listed = context.oracle.enumerate(certificate, cutoff, (most_routes, most_labels), most_work)
            if listed is not None:
                _narrow(context, node, context.master.restrictions._replace(listed=listed), cutoff)
        if listed is None:
            self._failed_gap, self._failed_work = cutoff - certificate.bound, most_work
            context.log(node, "enumeration: too many routes")
            return 0.0
        node.certificate, node.retreat, node.fixed_at, node.values = None, None, math.inf, []
        context.log(node, f"enumeration: {len(listed)} routes")
        return math.inf

    def _entry_to_all_sets(self) -> float:
        """Whatever the gap, a graph has only so many sets. For a share of the work of them all, it may run on credit."""
        problem, domain = self._context.problem, self._context.master.restrictions.domain
        nodes = problem.graphs.nodes
        live = np.flatnonzero((domain.earliest <= domain.latest) & (nodes.order != NONE))
        stops = np.bincount(nodes.graph[live])
        orders = np.bincount(np.unique(nodes.graph[live] * nodes.orders + nodes.order[live]) // max(1, nodes.orders))
        entry = TECHNIQUES.all_sets[0] * float(np.exp2(np.minimum(orders, 100)) @ stops**2)
        return entry if TECHNIQUES.all_sets[1] * entry > self._failed_work else math.inf

    def _are_routes_free_to_swap(self) -> bool:
        """For a cheaper one with the same orders. A link, a zone or a user's constraint could forbid that."""
        context, domain = self._context, self._context.master.restrictions.domain
        orders = context.problem.graphs.nodes.order[domain.earliest <= domain.latest]
        return not (context.run.constraints or context.compiled.is_timed[orders[orders != NONE]].any())


class Sequencing:
    """Dynamic programming over whole plans, where few orders are timed by zones or precedences. It needs no LP."""

    def __init__(self, context: Context) -> None:
        self._context = context
        orders, (least, per_set) = len(context.problem.prize), TECHNIQUES.sequencing_work
        is_fit = orders <= MOST_ORDERS and context.compiled.is_timed.any() and len(context.compiled.home) > 0
        self._cost, self._width = least + per_set * 2**orders if is_fit else None, context.parameters.first_width

    @cached_property
    def _sequencer(self) -> Sequencer:
        compiled = self._context.compiled
        return Sequencer(self._context.problem, compiled.zones, compiled.job, compiled.rivals)

    def cost(self, node: Node) -> float | None:
        return self._cost

    def run(self, node: Node, most_work: float) -> float:
        context, compiled, incumbent = self._context, self._context.compiled, self._context.incumbent
        gap, began = node.gap, context.meter.work
        with context.meter.phase("sequencing"):
            found = self._sequencer.solve(incumbent.cutoff, self._width, context.meter, context.run.stop_flag)
            if found.routes is not None:
                support = support_of(context.problem, found.routes, np.ones(len(found.routes.graph)))
                plan = Plan(tuple(to_plan(compiled, context.translator.schedule(support))))
                if not check(compiled.instance, plan):
                    incumbent.offer_plan(plan.routes)
            incumbent.prove(found.bound)  # It holds for the whole tree.
            node.raise_bound(found.bound)
        context.log(node, f"sequencing of width {self._width}")
        self._width *= TECHNIQUES.widening
        may_widen = not found.is_complete and self._sequencer.bytes_for(self._width) < context.memory_bytes / 2
        following = TECHNIQUES.widening * (context.meter.work - began)
        self._cost = TECHNIQUES.down_payment * following if may_widen else None
        return following * (1 - node.gap / gap)  # A try that closes much of the gap pays for the next.


class LegBound:
    """The LP over legs, for a root with long routes whose pricing is slow to give a bound."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._has_run = False

    def cost(self, node: Node) -> float | None:
        context, legs = (
            self._context,
            (len(self._context.problem.prize) + self._context.compiled.travel.is_two_way.sum()) ** 2,
        )
        if self._has_run or node.depth > 0 or BYTES_PER_LEG * legs > context.memory_bytes / 2:
            return None
        is_needed = context.has_long_routes and node.bound < TECHNIQUES.good_bound * context.master.value
        least, per_leg, per_further_leg, few_legs = TECHNIQUES.leg_work
        work = least + per_leg * legs + per_further_leg * max(0, legs - few_legs)
        return work if is_needed or context.settings.leg_bound else None

    def run(self, node: Node, most_work: float) -> float:
        context, until = self._context, self._context.meter.work + TECHNIQUES.leg_overrun * (self.cost(node) or 0.0)
        self._has_run = True
        with context.meter.phase("leg_bound"), suppress(LpFailure):
            for certificate in leg_bounds(
                context.problem, context.clusters, context.master.penalty, context.meter, context.run.stop_flag
            ):
                node.raise_bound(certificate.bound)
                if context.meter.work > until:
                    break
            context.oracle.leg_certificate = certificate
            if is_on(context.settings.k_path_cuts):
                context.master.add_cuts(certificate.cuts)
        context.log(node, "LP over legs")
        return 0.0


class Techniques:
    """Those of one search, each with its account."""

    def __init__(self, context: Context, rules: Rulebook) -> None:
        self.local_search, self.diving = LocalSearchTurn(context), Diving(context, rules)
        self.fixing, self.leg_bound = Fixing(context), LegBound(context)
        self.enumeration, self.sequencing = Enumeration(context), Sequencing(context)
        scheduler, settings = context.scheduler, context.settings
        scheduler.enrol(self.enumeration, TECHNIQUES.enumeration, settings.enumeration)
        scheduler.enrol(self.local_search, TECHNIQUES.local_search)
        scheduler.enrol(self.diving, TECHNIQUES.diving, settings.diving)
        scheduler.enrol(self.fixing, TECHNIQUES.fixing, settings.fixing)
        scheduler.enrol(self.sequencing, TECHNIQUES.sequencing, settings.sequencing)
        scheduler.enrol(self.leg_bound, TECHNIQUES.leg_bound, settings.leg_bound)
