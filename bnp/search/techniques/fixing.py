"""Reduced-cost fixing."""

from typing import NamedTuple

import numpy as np

from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.scheduling import Pay
from master.restricted import Restrictions


class FixingParameters(NamedTuple):
    pay: Pay = Pay(0.25, 0.02)  # More makes pricing cheaper sooner, and is lost where the gap is wide.
    pricings: float = 3.0  # It takes about so many exact pricings,
    shrinkage: float = 0.7  # so it waits until the gap has shrunk to this share,
    early_shrinkage: float = 0.35  # or to this, between two rounds of pricing.
    narrow_gap: float = 0.03  # Of the bound. With a wider one, fixing closes too little to interrupt pricing for it.


FIXING = FixingParameters()


def _size(restrictions: Restrictions) -> int:
    return int(np.count_nonzero(restrictions.domain.open)) if restrictions.listed is None else len(restrictions.listed)


def narrow(context: Context, node: Node, restrictions: Restrictions, cutoff: float) -> None:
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
        if incumbent.cutoff - node.certificate.bound >= FIXING.shrinkage * node.fixed_at:
            return None
        return FIXING.pricings * self._context.oracle.exact_work

    def run(self, node: Node, most_work: float) -> float:
        """To close a share of the arcs is taken to save that share of the node's work so far."""
        context, master, cutoff = self._context, self._context.master, self._context.incumbent.cutoff
        assert node.certificate is not None
        node.fixed_at, before = cutoff - node.certificate.bound, _size(master.restrictions)
        with context.meter.phase("fixing"):
            narrower = context.oracle.fix(node.certificate, cutoff, most_work)
            if narrower is None:
                return 0.0
            narrow(context, node, narrower, cutoff)
        after = _size(master.restrictions)
        context.log(node, f"fixing: {after} of {before} {'arcs' if narrower.listed is None else 'routes'} stay")
        return (context.meter.work - node.began_at) * (1 - after / max(1, before))

    def is_worth_a_pause(self, node: Node) -> bool:
        """Whether to fix between two rounds of pricing. The last rounds are the dearest, and fixing eases them."""
        context = self._context
        if node.certificate is None or not context.has_long_routes:
            return False
        gap = context.incumbent.cutoff - node.certificate.bound
        is_narrow = gap < FIXING.narrow_gap * node.certificate.bound or bool(context.settings.fixing)
        return is_narrow and gap < FIXING.early_shrinkage * node.fixed_at
