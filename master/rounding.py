"""Round a rough solution. Routes of equal cost share their weight there, so following the heaviest would strand
resources. Instead, a flow of resources is laid through the routes that are most worth keeping."""

import numpy as np

from master.lp import NO_ENTRIES, Entries, LinearProgram
from master.restricted import RestrictedMaster
from master.support import Support, support_of
from pricing.arrays import Bools, Floats, Ints

_STRAYING = 1e-3  # Only a tie-breaker: a route that the solution does not use costs this share of a visit.


def likeliest_routes(master: RestrictedMaster, stop_flag: Ints) -> tuple[Support, Bools]:
    """Integral weights that obey the flow rows; and, by visit, those that count, since some repeat an order."""
    problem, rows, routes = master.problem, master.rows, master.routes
    weights, visits, worth = np.zeros(len(routes.graph)), np.diff(routes.first) - 1, _disjoint_weights(master)
    cost = _STRAYING * (1 - np.minimum(1.0, master.weights)) - visits * worth
    owner = problem.graphs.duties.resource_class[routes.graph]
    for resource_class in range(len(problem.graph_at)):
        own = np.flatnonzero((owner == resource_class) & ((master.weights > 0) | (visits == 0)))
        column, row, value = rows.entries_of(routes.take(own))
        is_flow = (rows.orders <= row) & (row < rows.first_cut)
        used, row = np.unique(row[is_flow], return_inverse=True)
        network = LinearProgram(1.0, stop_flag)
        network.add_rows(NO_ENTRIES, rows.limits[used], rows.limits[used])
        network.add_columns(Entries(column[is_flow], row, value[is_flow]), cost[own])
        network.set_upper_bound(np.flatnonzero(worth[own]), 1.0)
        network.solve(dual=True)
        weights[own] = network.solution()[0].round()
    used = np.flatnonzero(weights)
    support = support_of(problem, routes, weights)
    return support, (worth > 0)[used[np.argsort(routes.graph[used], kind="stable")]][support.visits.column]


def _disjoint_weights(master: RestrictedMaster) -> Floats:
    """By route: the weight of all with its stops, if it is among the heaviest that share no order; or else 0."""
    routes, used = master.routes, np.flatnonzero((master.weights > 0) & (np.diff(master.routes.first) > 1))
    orders, first = master.problem.arc_ends[1][routes.arc].tolist(), routes.first.tolist()
    alike: dict[tuple[int, ...], list[int]] = {}
    for route in used[np.argsort(-master.weights[used], kind="stable")].tolist():
        alike.setdefault((routes.graph[route], *orders[first[route] : first[route + 1] - 1]), []).append(route)
    worth, taken = np.zeros(len(routes.graph)), set[int]()
    for (_, *own), members in sorted(alike.items(), key=lambda item: -master.weights[item[1]].sum()):
        if taken.isdisjoint(own):
            taken.update(own)
            worth[members[0]] = master.weights[members].sum()
    return worth
