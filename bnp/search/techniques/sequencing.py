"""When to search whole plans, and how widely."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from bnp.checker import check
from bnp.compiled.problem import CompiledProblem
from bnp.compiled.schedule import to_plan
from bnp.model.plan import Plan
from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.scheduling import Pay
from master.sequencing import MOST_ORDERS, Sequencer
from master.support import support_of


class SequencingParameters(NamedTuple):
    pay: Pay = Pay(0.15, most_reward=8.0, forced_advance=0.05)  # Without a limit, it would widen for ever.
    entry: tuple[float, float] = 0.004, 3e-8  # Its first try waits for this credit, and this for each set of orders.
    widening: int = 8  # Each try keeps so many times the labels of the last,
    down_payment: float = 0.25  # and waits until its credit covers this share of its work.
    least_promise: float = 0.8  # It gives up once a label that is no valid plan leaves it less of the gap to close.


SEQUENCING = SequencingParameters()


def _has_rules_left_out(compiled: CompiledProblem) -> bool:
    """With these its best label is seldom a plan, and its bound then comes too late."""
    has_rosters = any(each.roster for each in compiled.classes)
    return bool(compiled.instance.syncs or compiled.possessions.chosen or compiled.teams or has_rosters)


class Sequencing:
    """Dynamic programming over whole plans, where few orders are timed by zones or precedences. It needs no LP."""

    def __init__(self, context: Context) -> None:
        self._context = context
        orders, (least, per_set) = len(context.problem.prize), SEQUENCING.entry
        is_fit = orders <= MOST_ORDERS and context.compiled.is_timed.any() and len(context.compiled.home) > 0
        is_fit = is_fit and (context.settings.sequencing or not _has_rules_left_out(context.compiled))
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
        self._width *= SEQUENCING.widening
        is_promising = found.bound < found.best >= node.bound + SEQUENCING.least_promise * node.gap
        may_widen = is_promising and self._sequencer.bytes_for(self._width) < context.memory_bytes / 2
        following = SEQUENCING.widening * (context.meter.work - began)
        self._cost = SEQUENCING.down_payment * following if may_widen else None
        return following * node.closed_since(gap)  # A try that closes much of the gap pays for the next.
