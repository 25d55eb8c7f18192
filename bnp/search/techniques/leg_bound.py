"""When to solve the LP over legs."""

from contextlib import suppress
from typing import NamedTuple

from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.parameters import is_on
from bnp.search.scheduling import Pay
from master.leg_bound import BYTES_PER_LEG, leg_bounds
from master.scip import LpFailure


class LegBoundParameters(NamedTuple):
    pay: Pay = Pay(1.0)  # It runs once, if pricing has given no good bound in as long as it takes itself.
    # That is this, this for each leg, and this more for each leg beyond so many.
    work: tuple[float, float, float, int] = 0.01, 2e-5, 3e-4, 10_000
    overrun: float = 2.0  # It stops after so many times that work.
    good_bound: float = 0.95  # Of the LP's value.


LEG_BOUND = LegBoundParameters()


class LegBound:
    """The LP over legs, for a root with long routes whose pricing is slow to give a bound."""

    def __init__(self, context: Context) -> None:
        self._context = context
        legs = int(len(context.problem.prize) + context.compiled.travel.is_two_way.sum()) ** 2
        least, per_leg, per_further_leg, few_legs = LEG_BOUND.work
        self._work = least + per_leg * legs + per_further_leg * max(0, legs - few_legs)
        self._may_run = BYTES_PER_LEG * legs <= context.memory_bytes / 2

    def cost(self, node: Node) -> float | None:
        context = self._context
        if not self._may_run or node.depth > 0:
            return None
        is_needed = context.has_long_routes and node.bound < LEG_BOUND.good_bound * context.master.value
        return self._work if is_needed or context.settings.leg_bound else None

    def run(self, node: Node, most_work: float) -> float:
        context, until = self._context, self._context.meter.work + LEG_BOUND.overrun * self._work
        self._may_run = False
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
