"""Lower bounds: one that needs no LP, and the Lagrangian one, with the potentials that make it tight."""

import math

import numpy as np

from master.prices import Prices
from master.problem import Problem
from master.restricted import RestrictedMaster
from master.tolerances import PRICING_LOSS, ROUNDING, ZERO
from pricing.arrays import NONE, Bools, Floats, Floats2, Ints2, floats
from pricing.compiling import inlined, kernel
from pricing.graphs import Arcs, Duties
from pricing.paths import Potentials
from pricing.routes import Routes


def first_bound(problem: Problem) -> float:
    """Each order costs its prize, or else at least the cheapest leg to it and its least delay."""
    (_, nodes, arcs), domain = problem.graphs, problem.domain
    legs = np.flatnonzero(domain.open & (nodes.order[arcs.head] != NONE))
    stop = arcs.head[legs]
    least = np.where(problem.required, math.inf, problem.prize)
    np.minimum.at(least, nodes.order[stop], arcs.cost[legs] + problem.delay(stop, domain.earliest[stop]))
    return (1 - ROUNDING) * math.fsum(least.tolist())


def starts_and_caps(master: RestrictedMaster) -> tuple[Floats2, Floats2]:
    """As `Potentials` has them. Only the yards that the solution passes have a dual that means something."""
    (duties, _, arcs), flow_row = master.problem.graphs, master.rows.flow_row
    start, cap = np.empty(flow_row.shape), np.empty(flow_row.shape)
    margin = min(master.noise, PRICING_LOSS / max(1, master.problem.most_routes))
    _set_potentials(duties, arcs, master.routes, master.weights, flow_row, master.duals, margin, start, cap)
    return start, cap


@kernel
def _set_potentials(
    duties: Duties,
    arcs: Arcs,
    routes: Routes,
    weights: Floats,
    flow_row: Ints2,
    duals: Floats,
    margin: float,
    start: Floats2,
    cap: Floats2,
) -> None:
    for graph in range(len(start)):
        owner = duties.resource_class[graph]
        for yard in range(duties.yards):  # A rough solution may not pass each home.
            is_home = graph == duties.first[owner] and duties.supply[owner, yard] > 0
            start[graph, yard] = -duals[flow_row[graph, yard]] if is_home else math.inf
    for route in range(len(weights)):
        if weights[route] > ZERO:
            graph = routes.graph[route]
            yard = arcs.tail[routes.arc[routes.first[route]]] - duties.first_node[graph]
            start[graph, yard] = -duals[flow_row[graph, yard]]
    for graph in range(len(start)):
        for yard in range(duties.yards):
            cap[graph, yard] = _following(duties, start, graph, yard) - margin


@inlined
def _following(duties: Duties, start: Floats2, graph: int, yard: int) -> float:
    """The potential of a destination."""
    return 0.0 if graph + 1 == duties.first[duties.resource_class[graph] + 1] else float(start[graph + 1, yard])


def lagrangian(master: RestrictedMaster, start: Floats2, least: Floats) -> float:
    """A lower bound for the node, from the potentials and each graph's least reduced cost under the master's duals.

    It is valid for any duals, so long as those of inequalities are not positive: it owes nothing to the LP's accuracy.
    """
    return _total(master, start, least * master.problem.resources)


def lagrangian_prices(master: RestrictedMaster, start: Floats2, least: Floats, through: Floats2 | None) -> Prices:
    """As `lagrangian`, term by term.

    With the least cost of the paths `through` each yard, a resource counts only the best path from its own home, so
    rough duals lose less.
    """
    problem, rows, duties = master.problem, master.rows, master.problem.graphs.duties
    reduced, homes = np.bincount(duties.resource_class, least * problem.resources), duties.first[:-1]
    if through is not None:
        reduced = np.maximum(reduced, (through[homes] * duties.supply).sum(axis=1))
    duals, at_home = master.duals[: rows.orders].copy(), np.where(duties.supply > 0, start[homes], 0.0)
    by_order = np.where(master.restrictions.must_serve, duals, np.minimum(duals, problem.prize))
    by_row = zip(rows.cuts, master.duals[rows.first_cut :].tolist(), strict=True)
    by_class, cuts = (
        reduced - (at_home * duties.supply).sum(axis=1),
        tuple((row.cut, dual) for row, dual in by_row if dual),
    )
    return Prices(_total(master, start, floats(reduced)), duals, by_order, by_class, cuts)


def likely_fall(master: RestrictedMaster, least: Floats) -> float:
    """Of the LP's value, if every route in use gained as much as the best that pricing has found. It is no bound."""
    routes = master.routes
    in_use = np.bincount(routes.graph, master.weights * (np.diff(routes.first) > 1), len(least))
    return -float(least @ np.maximum(1.0, in_use))


def least_reduced_costs(master: RestrictedMaster, potentials: Potentials) -> Floats:
    """By graph; at most 0."""
    least = np.zeros(len(potentials.cap))
    _lower_to_least(master.problem.graphs.duties, potentials, least)
    return least


@kernel
def _lower_to_least(duties: Duties, potentials: Potentials, least: Floats) -> None:
    for graph in range(len(least)):
        for yard in range(duties.yards):
            if potentials.arrival[graph, yard] < math.inf:
                reduced = potentials.arrival[graph, yard] - _following(duties, potentials.start, graph, yard)
                least[graph] = min(least[graph], reduced)


def _total(master: RestrictedMaster, start: Floats2, reduced_costs: Floats) -> float:
    problem, rows, must_serve = master.problem, master.rows, master.restrictions.must_serve
    by_row = master.duals, rows.limits, rows.first_cut
    if problem.variables:
        reduced_costs = np.append(reduced_costs, np.minimum(0.0, rows.reduced_variable_costs(master.duals)))
    return _add_up(problem.graphs.duties, start, reduced_costs, problem.prize, must_serve, *by_row)


@kernel
def _add_up(
    duties: Duties,
    start: Floats2,
    reduced_costs: Floats,
    prize: Floats,
    must_serve: Bools,
    duals: Floats,
    limits: Floats,
    first_cut: int,
) -> float:
    """The bound, less an allowance for rounding in its terms and in the duals that pricing has added up."""
    total = 0.0, 0.0, 0.0
    for owner in range(len(duties.supply)):
        for yard in range(duties.yards):
            if duties.supply[owner, yard] > 0:
                total = _add(total, -start[duties.first[owner], yard] * duties.supply[owner, yard])
    for reduced_cost in reduced_costs:
        total = _add(total, reduced_cost)
    for order in range(len(prize)):
        total = _add(total, duals[order] if must_serve[order] else min(duals[order], prize[order]))
    for row in range(first_cut, len(duals)):
        total = _add(total, duals[row] * limits[row])
    value, error, size = total
    for dual in duals:
        size += abs(dual)
    return value + error - ROUNDING * size if size < math.inf else -math.inf


@inlined
def _add(total: tuple[float, float, float], term: float) -> tuple[float, float, float]:
    """A sum, what rounding has taken from it (Knuth's two-sum), and the sum of the terms' sizes."""
    value, error, size = total
    new = value + term
    part = new - value
    return new, error + (value - (new - part)) + (term - part), size + abs(term)
