"""A solution of the master, indexed for those who separate, branch and round."""

from typing import NamedTuple

import numpy as np

from master.problem import Problem
from pricing.arrays import NONE, Floats, Ints, group_by, owners
from pricing.routes import Routes


class Support(NamedTuple):
    """The routes with a positive value, sorted by graph, and their visits, sorted by order and time."""

    routes: Routes
    weight: Floats
    origin: Ints
    destination: Ints
    first_route: Ints  # By graph.
    first_visit: Ints  # By order.
    visit_route: Ints
    visit_time: Ints


def support_of(problem: Problem, routes: Routes, weight: Floats, least: float) -> Support:
    graphs = problem.graphs
    chosen = np.flatnonzero(weight > least)
    first_route, by_graph = group_by(routes.graph[chosen], len(graphs.first_node) - 1)
    routes, weight = routes.take(chosen[by_graph]), weight[chosen[by_graph]]
    order = graphs.order[graphs.head[routes.arc]]
    visits = np.flatnonzero(order != NONE)
    visits = visits[np.argsort(routes.time[visits], kind="stable")]
    first_visit, by_order = group_by(order[visits], len(problem.prize))
    visits = visits[by_order]
    yards = problem.origins(routes), problem.destinations(routes)
    return Support(routes, weight, *yards, first_route, first_visit, owners(routes.first)[visits], routes.time[visits])
