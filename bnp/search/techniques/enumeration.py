"""Enumeration of the routes that are left."""

import math
from typing import NamedTuple

import numpy as np

from bnp.search.context import Context
from bnp.search.node import Node
from bnp.search.parameters import is_on
from bnp.search.scheduling import Pay
from bnp.search.techniques.fixing import narrow
from master.oracle import LabelCertificate
from pricing.arrays import NEVER, NONE


class EnumerationParameters(NamedTuple):
    pay: Pay = Pay(0.15)
    pricings: float = 2.0  # It takes at least so many exact pricings.
    retry_gap: float = 0.6  # Of the gap at which it failed.
    retry_work: float = 3.0  # Times the work that it had when it failed.
    entry: float = 6e-11  # The credit that a run through all sets waits for, for each set and arc of a graph.
    loan: float = 500.0  # It may then take so many times as much.


ENUMERATION = EnumerationParameters()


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
        least = ENUMERATION.pricings * context.oracle.exact_work
        has_shrunk = context.incumbent.cutoff - certificate.bound < ENUMERATION.retry_gap * self._failed_gap
        cost = least if has_shrunk else max(least, ENUMERATION.retry_work * self._failed_work)
        return min(cost, self._entry_to_all_sets())

    def run(self, node: Node, most_work: float) -> float:
        context, certificate, cutoff = self._context, node.certificate, self._context.incumbent.cutoff
        assert isinstance(certificate, LabelCertificate)
        most_routes = most_labels = context.parameters.most_listed
        if (entry := self._entry_to_all_sets()) <= most_work:
            most_work, most_labels = max(most_work, ENUMERATION.loan * entry), NEVER
        with context.meter.phase("enumeration"):
            listed = context.oracle.enumerate(certificate, cutoff, (most_routes, most_labels), most_work)
            if listed is not None:
                narrow(context, node, context.master.restrictions._replace(listed=listed), cutoff)
        if listed is None:
            self._failed_gap, self._failed_work = cutoff - certificate.bound, most_work
            context.log(node, "enumeration: too many routes")
            return 0.0
        node.certificate, node.retreat, node.fixed_at, node.values = None, None, math.inf, []
        context.log(node, f"enumeration: {len(listed)} routes")
        return math.inf

    def _entry_to_all_sets(self) -> float:
        """However wide the gap, a graph has only so many sets. A share of their work buys a run through all."""
        problem, domain = self._context.problem, self._context.master.restrictions.domain
        nodes = problem.graphs.nodes
        live = np.flatnonzero((domain.earliest <= domain.latest) & (nodes.order != NONE))
        stops = np.bincount(nodes.graph[live])
        orders = np.bincount(np.unique(nodes.graph[live] * nodes.orders + nodes.order[live]) // max(1, nodes.orders))
        entry = ENUMERATION.entry * float(np.exp2(np.minimum(orders, 100)) @ stops**2)
        return entry if ENUMERATION.loan * entry > self._failed_work else math.inf

    def _are_routes_free_to_swap(self) -> bool:
        """For a cheaper one with the same orders. A link, a zone, a variable or a user's constraint may forbid it."""
        context, domain = self._context, self._context.master.restrictions.domain
        orders = context.problem.graphs.nodes.order[domain.earliest <= domain.latest]
        is_tied = context.run.constraints or context.problem.variables
        return not (is_tied or context.compiled.is_timed[orders[orders != NONE]].any())
