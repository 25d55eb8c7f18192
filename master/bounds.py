"""Lower bounds: one that needs no LP, the Lagrangian one, and what pricing must know to make that tight."""

import math

import numpy as np

from master import tolerances
from master.problem import Problem
from master.restricted import RestrictedMaster
from pricing.arrays import NONE, Floats2


def first_bound(problem: Problem) -> float:
    """Each order costs its prize, or else at least the cheapest leg to it and its least delay."""
    graphs, domain, orders = problem.graphs, problem.domain, problem.orders
    arcs = np.flatnonzero(domain.open & (graphs.order[graphs.head] != NONE))
    stop = graphs.head[arcs]
    order = graphs.order[stop]
    least = np.where(problem.required, math.inf, problem.prize)
    np.minimum.at(
        least, order, graphs.cost[arcs] + orders.delay_rate * (domain.earliest[stop] - orders.requested[order])
    )
    return (1 - tolerances.ROUNDING) * math.fsum(least.tolist())


def caps(master: RestrictedMaster) -> Floats2:
    """At each yard that the solution passes, the onward cost that a path must beat to improve it; else infinite."""
    graphs, flow_row = master.problem.graphs, master.rows.flow_row
    used = master.routes.take(np.flatnonzero(master.weights > tolerances.ZERO))
    at = (used.graph, master.problem.origins(used))
    margin = min(master.noise, tolerances.PRICING_LOSS / max(1, graphs.supply.sum() * graphs.shifts))
    cap = np.full(flow_row.shape, math.inf)
    cap[at] = -master.prices[flow_row[at]] - margin * (graphs.shifts - used.graph % graphs.shifts)
    return cap


def lagrangian(master: RestrictedMaster, onward: Floats2) -> float:
    """A lower bound for the node, if `onward` holds lower bounds on the paths under the master's prices.

    It is valid for any prices, so long as those of inequalities are not negative: it owes nothing to the LP's accuracy.
    """
    graphs, rows, prices = master.problem.graphs, master.rows, master.prices
    present = graphs.supply > 0
    paths = onward[:: graphs.shifts][present] * graphs.supply[present]
    if np.isinf(paths).any():
        return math.inf
    duals = -prices[: rows.orders]
    covers = np.where(master.restrictions.must_serve, duals, np.minimum(duals, master.problem.prize))
    parts = np.concatenate([paths, covers, -prices[rows.first_cut :] * rows.limits[rows.first_cut :]])
    size = np.abs(parts).sum() + np.abs(duals).sum() + prices[rows.first_cut :].sum()
    return math.fsum(parts.tolist()) - tolerances.ROUNDING * float(size)
