"""Lower bounds: one that needs no LP, and the Lagrangian one, with the potentials that make it tight."""

import math

import numpy as np

from master import tolerances
from master.problem import Problem
from master.restricted import RestrictedMaster
from pricing.arrays import NONE, Floats, Floats2
from pricing.paths import Potentials


def first_bound(problem: Problem) -> float:
    """Each order costs its prize, or else at least the cheapest leg to it and its least delay."""
    (_, nodes, arcs), domain = problem.graphs, problem.domain
    legs = np.flatnonzero(domain.open & (nodes.order[arcs.head] != NONE))
    stop = arcs.head[legs]
    least = np.where(problem.required, math.inf, problem.prize)
    np.minimum.at(least, nodes.order[stop], arcs.cost[legs] + problem.delay(stop, domain.earliest[stop]))
    return (1 - tolerances.ROUNDING) * math.fsum(least.tolist())


def starts_and_caps(master: RestrictedMaster, duals: Floats) -> tuple[Floats2, Floats2]:
    """As `Potentials` has them. Only the yards that the solution passes have a dual that means something."""
    problem, duties = master.problem, master.problem.graphs.duties
    used = np.flatnonzero(master.weights > tolerances.ZERO)
    at = master.routes.graph[used], -1 - problem.arc_ends[0][master.routes.arc[master.routes.first[used]]]
    start = np.full(master.rows.flow_row.shape, math.inf)
    start[at] = -duals[master.rows.flow_row[at]]
    owner, home = np.nonzero(duties.supply)  # A rough solution may not pass each of them.
    start[duties.first[owner], home] = -duals[master.rows.flow_row[duties.first[owner], home]]
    paths = int(duties.supply.sum(axis=1) @ np.diff(duties.first))
    return start, _following(problem, start) - min(master.noise, tolerances.PRICING_LOSS / max(1, paths))


def _following(problem: Problem, start: Floats2) -> Floats2:
    """The potentials of each graph's destinations."""
    following = np.zeros_like(start)
    following[:-1] = start[1:]
    following[problem.is_last] = 0.0
    return following


def lagrangian(master: RestrictedMaster, duals: Floats, potentials: Potentials) -> float:
    """A lower bound for the node, from exact pricing under `duals`.

    It is valid for any duals, so long as those of inequalities are not positive: it owes nothing to the LP's accuracy.
    """
    duties = master.problem.graphs.duties
    resources = duties.supply.sum(axis=1)[duties.resource_class]
    return _total(master, duals, potentials.start, _least_reduced_costs(master.problem, potentials) * resources)


def likely_fall(master: RestrictedMaster, potentials: Potentials) -> float:
    """Of the LP's value, if every route in use gained as much as the best that pricing has found. It is no bound."""
    routes = master.routes
    in_use = np.bincount(routes.graph, master.weights * (np.diff(routes.first) > 1), len(potentials.cap))
    return -float((_least_reduced_costs(master.problem, potentials) * np.maximum(1.0, in_use)).sum())


def _least_reduced_costs(problem: Problem, potentials: Potentials) -> Floats:
    following = np.where(np.isfinite(potentials.arrival), _following(problem, potentials.start), 0.0)
    return np.asarray((potentials.arrival - following).min(axis=1, initial=0.0))


def lagrangian_by_paths(master: RestrictedMaster, duals: Floats, start: Floats2, least_through: Floats2) -> float:
    """As `lagrangian`, but each resource counts only the best path from its own home, so rough duals lose less."""
    duties = master.problem.graphs.duties
    return _total(master, duals, start, (least_through[duties.first[:-1]] * duties.supply).ravel())


def _total(master: RestrictedMaster, duals: Floats, start: Floats2, reduced_costs: Floats) -> float:
    problem, rows, duties = master.problem, master.rows, master.problem.graphs.duties
    is_home, covers = duties.supply > 0, duals[: rows.orders]
    parts = np.concatenate(
        [
            -start[duties.first[:-1]][is_home] * duties.supply[is_home],
            reduced_costs,
            np.where(master.restrictions.must_serve, covers, np.minimum(covers, problem.prize)),
            duals[rows.first_cut :] * rows.limits[rows.first_cut :],
        ]
    )
    size = np.abs(parts).sum() + np.abs(duals).sum()
    return math.fsum(parts.tolist()) - tolerances.ROUNDING * float(size)
