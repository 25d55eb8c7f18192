"""The techniques that look for plans."""

from collections.abc import Iterable
from typing import NamedTuple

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


class PlansParameters(NamedTuple):
    local_search: Pay = Pay(0.2, -0.05)  # On one thread. It waits, since a week is proved before it would find much.
    head_start: float = 4e-3  # Its work for each order, once routes prove long: a good plan steadies the duals.
    diving: Pay = Pay(0.1)  # More finds plans sooner, and proves them later.


PLANS = PlansParameters()


def _saving(context: Context, node: Node, gap_before: float) -> float:
    """To close a share of the gap is taken to save that share of the work so far."""
    return context.meter.work * node.closed_since(gap_before)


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
        context = self._context
        if (least := context.local_search.least_turn) is None:
            context.scheduler.accounts[self].forfeit()
        return least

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
