"""A plan in numbers, and its translations: to and from ids, to the master's routes, and from the master's solution."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from bnp.model.plan import Route, Visit
from bnp.search.encoding import Encoding
from master.problem import Problem
from master.support import Support
from pricing.arrays import NONE, Ints, Ints2, first_from_sizes, group_by, ints, owners
from pricing.routes import Routes


class Schedule(NamedTuple):
    """Visits are sorted by route, `resource * shifts + shift`, and then by time."""

    yard: Ints2  # By resource: where it is before each shift, and after the last.
    route: Ints
    order: Ints
    time: Ints


def _sorted(yard: Ints2, visits: list[tuple[int, int, int]]) -> Schedule:
    route, time, order = ints(sorted(visits)).reshape(-1, 3).T
    return Schedule(yard, ints(route), ints(order), ints(time))


def _parked(encoding: Encoding) -> Ints2:
    return np.repeat(encoding.home[:, None], len(encoding.shift_start) + 1, axis=1)


def from_plan(encoding: Encoding, routes: Iterable[Route]) -> Schedule:
    resources = {resource.id: index for index, resource in enumerate(encoding.instance.resources)}
    yard, visits = _parked(encoding), []
    for route in sorted(routes, key=lambda route: route.shift):
        resource = resources[route.resource]
        yard[resource, route.shift :] = encoding.yard_index[route.to_yard]
        number = resource * len(encoding.shift_start) + route.shift - 1
        visits += [(number, visit.start, encoding.order_index[visit.order]) for visit in route.visits]
    return _sorted(yard, visits)


def to_plan(encoding: Encoding, schedule: Schedule) -> list[Route]:
    instance, shifts = encoding.instance, len(encoding.shift_start)
    moves = np.flatnonzero(schedule.yard[:, 1:] != schedule.yard[:, :-1])
    visits: dict[int, list[Visit]] = {route: [] for route in moves.tolist()}
    for route, order, time in zip(
        schedule.route.tolist(), schedule.order.tolist(), schedule.time.tolist(), strict=True
    ):
        visits.setdefault(route, []).append(Visit(instance.orders[order].id, time))
    routes = []
    for route, served in visits.items():
        resource, shift = divmod(route, shifts)
        origin, destination = (instance.yards[yard] for yard in schedule.yard[resource, shift : shift + 2])
        routes.append(Route(instance.resources[resource].id, shift + 1, origin, destination, tuple(served)))
    return routes


def from_support(encoding: Encoding, problem: Problem, support: Support) -> Schedule:
    """Send each resource along the heaviest route left at its yard. A whole solution comes out unchanged."""
    graphs, routes = problem.graphs, support.routes
    leaving: dict[tuple[int, int], list[int]] = {}
    for route, node in enumerate(zip(routes.graph.tolist(), support.origin.tolist(), strict=True)):
        leaving.setdefault(node, []).append(route)
    left, first, destination = support.weight.tolist(), routes.first.tolist(), support.destination.tolist()
    stops = list(zip(routes.time.tolist(), graphs.order[graphs.head[routes.arc]].tolist(), strict=True))
    yard, visits = _parked(encoding), []
    for index, group in enumerate(encoding.classes):
        for resource in group.members:
            here = int(encoding.home[resource])
            for shift in range(graphs.shifts):
                options = leaving.get((index * graphs.shifts + shift, here))
                if options:
                    route = max(options, key=left.__getitem__)
                    left[route] -= 1
                    here = destination[route]
                    number = resource * graphs.shifts + shift
                    visits += [(number, *stop) for stop in stops[first[route] : first[route + 1] - 1]]
                yard[resource, shift + 1] = here
    return _sorted(yard, visits)


class RouteFinder:
    """Finds the master's routes for sequences of orders."""

    def __init__(self, problem: Problem) -> None:
        graphs = self._graphs = problem.graphs
        self.problem = problem
        self._width = len(problem.prize)
        self._stops = np.flatnonzero(graphs.order != NONE)
        self._stop_keys = owners(graphs.first_node)[self._stops] * self._width + graphs.order[self._stops]
        self._arc_keys = graphs.tail * len(graphs.order) + graphs.head

    def of_schedule(self, encoding: Encoding, schedule: Schedule) -> Routes:
        shifts = self._graphs.shifts
        graph = (encoding.class_of[:, None] * shifts + np.arange(shifts)).ravel()
        first = group_by(schedule.route, len(graph))[0]
        yards = schedule.yard[:, :-1].ravel(), schedule.yard[:, 1:].ravel()
        return self.find(graph, *yards, first, schedule.order, schedule.time)

    def find(self, graph: Ints, origin: Ints, destination: Ints, first: Ints, order: Ints, time: Ints) -> Routes:
        """Route `k` has the visits from `first[k]` to `first[k + 1]`. Routes outside the graphs are left out."""
        graphs, route = self._graphs, owners(first)
        stop = _position(self._stop_keys, graph[route] * self._width + order)
        arcs_first = first_from_sizes(np.diff(first) + 1)
        head, times = np.empty(arcs_first[-1], dtype=np.int64), np.zeros(arcs_first[-1], dtype=np.int64)
        at = np.arange(len(order)) + route
        head[at], times[at] = np.append(self._stops, NONE)[stop], time
        head[arcs_first[1:] - 1] = graphs.first_node[graph + 1] - graphs.yards + destination
        tail = np.roll(head, 1)
        tail[arcs_first[:-1]] = graphs.first_node[graph] + origin
        arc = np.where(head == NONE, NONE, _position(self._arc_keys, tail * len(graphs.order) + head))
        routes = Routes(graph, arcs_first, arc, times)
        routes = routes.take(np.setdiff1d(np.arange(len(graph)), owners(arcs_first)[arc == NONE]))
        return routes.take(np.flatnonzero(self.problem.fit(routes, self.problem.domain)))


def _position(keys: Ints, wanted: Ints) -> Ints:
    if not len(keys):
        return np.full(len(wanted), NONE)
    at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
    return np.where(keys[at] == wanted, at, NONE)
