"""Reach cuts, which stop a fraction of a resource from serving one order in several shifts.

For a class, an order, and a set S of (shift, yard) nodes after the first shift:

    x(routes that start in S and serve the order) <= x(routes from outside S into S that do not serve it)
"""

from typing import NamedTuple

import numpy as np

from master import tolerances
from master.cuts import Cut, MoveTerm
from master.problem import Problem
from master.support import Support
from pricing.arrays import NONE, Floats, Ints, Ints2
from pricing.compiling import kernel, routine

_TINY = 1e-9
_SINK = -2


class Network(NamedTuple):
    """Node `graph * yards + yard` is where a route of that graph starts; the arcs are the solution's routes."""

    tail: Ints
    head: Ints
    capacity: Floats
    flow: Floats
    demand: Floats
    reached_by: Ints


def reach_cut(problem: Problem, order: int, nodes: list[int]) -> Cut:
    shifts, yards = problem.graphs.shifts, problem.graphs.yards
    inside: dict[int, set[int]] = {}
    for node in nodes:
        inside.setdefault(node // yards, set()).add(node % yards)
    everywhere, terms = frozenset(range(yards)), []
    for graph, members in inside.items():
        group, shift = divmod(graph, shifts)
        here, outside_before = frozenset(members), everywhere.difference(inside.get(graph - 1, ()))
        terms += [
            MoveTerm(group, shift, here, everywhere, 1.0, order),
            MoveTerm(group, shift - 1, outside_before, here, 1.0, order),
            MoveTerm(group, shift - 1, outside_before, here, -1.0),
        ]
    return Cut(0, moves=tuple(terms))


def separate_reach_cuts(problem: Problem, support: Support) -> list[Cut]:
    """A maximum flow for each class and order that is served in more than one shift."""
    graphs, routes = problem.graphs, len(support.weight)
    nodes = len(support.first_route) * graphs.yards
    tail = support.routes.graph * graphs.yards + support.origin
    head = (support.routes.graph + 1) * graphs.yards + support.destination
    network = Network(tail, head, np.empty(routes), np.empty(routes), np.empty(nodes), np.empty(nodes, dtype=np.int64))
    found = np.empty((8 * len(support.visit_route) + nodes, 3), dtype=np.int64)
    count = _find_violated(support, network, graphs.shifts, graphs.yards, tolerances.CUT_VIOLATION, found)
    sets: dict[tuple[int, int], list[int]] = {}
    for order, short_node, node in found[:count].tolist():
        sets.setdefault((order, short_node), []).append(node)
    return [reach_cut(problem, order, members) for (order, _), members in sets.items()]


@kernel
def _find_violated(support: Support, network: Network, shifts: int, yards: int, least: float, found: Ints2) -> int:
    """Write (order, a node that is short of flow, a node that could pass flow on to it)."""
    count = 0
    for order in range(len(support.first_visit) - 1):
        first, end = support.first_visit[order], support.first_visit[order + 1]
        for visit in range(first, end):
            low = high = support.routes.graph[support.visit_route[visit]]
            is_first_of_class = True
            for other in range(first, end):
                graph = support.routes.graph[support.visit_route[other]]
                if graph // shifts == low // shifts:
                    is_first_of_class &= graph > low or (graph == low and other >= visit)
                    high = max(high, graph)
            if not is_first_of_class or low == high:
                continue
            arcs_from, arcs_to = support.first_route[low], support.first_route[high]
            nodes_from, nodes_to = (low + 1) * yards, (high + 1) * yards
            for node in range(nodes_from, nodes_to):
                network.demand[node] = 0.0
            for arc in range(arcs_from, arcs_to):
                network.capacity[arc], network.flow[arc] = support.weight[arc], 0.0
            for other in range(first, end):
                route = support.visit_route[other]
                network.capacity[route] = 0.0
                network.demand[network.tail[route]] += support.weight[route]
            _saturate(network, arcs_from, arcs_to, nodes_from, nodes_to, yards)
            for short_node in range(nodes_from, nodes_to):
                if network.demand[short_node] > least and count + nodes_to - nodes_from <= len(found):
                    _spread(network, arcs_from, arcs_to, nodes_from, nodes_to, yards, short_node)
                    for node in range(nodes_from, nodes_to):
                        if network.reached_by[node] != NONE:
                            found[count, 0], found[count, 1], found[count, 2] = order, short_node, node
                            count += 1
    return count


@routine
def _saturate(network: Network, arcs_from: int, arcs_to: int, nodes_from: int, nodes_to: int, yards: int) -> None:
    """Meet as much demand as possible from the shift before these nodes, where supply has no limit."""
    for sink in range(nodes_from, nodes_to):
        while network.demand[sink] > _TINY:
            source = _spread(network, arcs_from, arcs_to, nodes_from, nodes_to, yards, sink)
            if source == NONE:
                break
            amount = network.demand[sink]
            for is_sending in (False, True):
                node = source
                while node != sink:
                    arc = network.reached_by[node]
                    is_along = network.tail[arc] == node
                    if is_sending:
                        network.flow[arc] += amount if is_along else -amount
                    else:
                        amount = min(
                            amount, network.capacity[arc] - network.flow[arc] if is_along else network.flow[arc]
                        )
                    node = network.head[arc] if is_along else network.tail[arc]
            network.demand[sink] -= amount


@routine
def _spread(
    network: Network, arcs_from: int, arcs_to: int, nodes_from: int, nodes_to: int, yards: int, sink: int
) -> int:
    """Mark the nodes that can still send flow to `sink`, until a source is among them; return it, or NONE."""
    for node in range(nodes_from - yards, nodes_to):
        network.reached_by[node] = NONE
    network.reached_by[sink] = _SINK
    grew = True
    while grew:
        grew = False
        for arc in range(arcs_to - 1, arcs_from - 1, -1):
            tail, head = network.tail[arc], network.head[arc]
            if network.reached_by[tail] == NONE and network.reached_by[head] != NONE:
                if network.capacity[arc] - network.flow[arc] > _TINY:
                    network.reached_by[tail], grew = arc, True
                    if tail < nodes_from:
                        return tail  # type: ignore[no-any-return]
            elif network.reached_by[head] == NONE and network.reached_by[tail] != NONE and network.flow[arc] > _TINY:
                network.reached_by[head], grew = arc, True
    return NONE
