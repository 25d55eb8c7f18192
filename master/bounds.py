"""The Lagrangian bound, and what pricing must know to give a tight one."""

import math

import numpy as np

from master import tolerances
from master.restricted import RestrictedMaster
from pricing.arrays import Floats2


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
