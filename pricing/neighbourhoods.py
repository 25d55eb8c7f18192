"""ng-routes: a route may return to a stop only after passing one that does not count it as a neighbour.

A visit to a twin of the stop counts as a return.
"""

from typing import NamedTuple

import numpy as np

from pricing.arrays import NONE, Bools, Bytes, Ints, Ints2, first_from_sizes
from pricing.compiling import kernel
from pricing.graphs import Domain, Graphs
from pricing.routes import Routes

MOST_NEIGHBOURS = 64  # A label's memory is one word, with a bit for each neighbour of its node.


class Neighbourhoods(NamedTuple):
    """Nodes are numbered within their graph here. A stop's first neighbour is itself."""

    members: Ints2  # By node.
    size: Ints  # By node.
    first_cell: Ints  # By graph.
    position: Bytes  # A square table for each graph: where the column's node stands among the row's neighbours.


def nearest(graphs: Graphs, domain: Domain, size: int) -> Neighbourhoods:
    """Each stop with the closest of those that it can both follow and precede."""
    nodes = len(graphs.order)
    first_cell = first_from_sizes(np.diff(graphs.first_node) ** 2)
    found = Neighbourhoods(
        np.empty((nodes, MOST_NEIGHBOURS), dtype=np.int64),
        np.zeros(nodes, dtype=np.int64),
        first_cell,
        np.full(first_cell[-1], NONE, dtype=np.int8),
    )
    stops = np.flatnonzero(graphs.order != NONE)
    arcs = np.flatnonzero(domain.open & (graphs.order[graphs.tail] != NONE) & (graphs.order[graphs.head] != NONE))
    keys, back = graphs.tail[arcs] * nodes + graphs.head[arcs], graphs.head[arcs] * nodes + graphs.tail[arcs]
    opposite = np.minimum(np.searchsorted(keys, back), len(keys) - 1)
    mutual = keys[opposite] == back
    arcs, round_trip = arcs[mutual], (graphs.step[arcs] + graphs.step[arcs[opposite]])[mutual]
    arcs = arcs[np.lexsort((round_trip, graphs.tail[arcs]))]
    owners, members = np.concatenate([stops, graphs.tail[arcs]]), np.concatenate([stops, graphs.head[arcs]])
    _add(graphs, found, owners, members, size)
    return found


def complete(graphs: Graphs, domain: Domain) -> Neighbourhoods:
    """For a single graph: every stop with every other, so that all routes are elementary."""
    found, stops = nearest(graphs, domain, 1), np.flatnonzero(graphs.order != NONE)
    _add(graphs, found, np.repeat(stops, len(stops)), np.tile(stops, len(stops)), MOST_NEIGHBOURS)
    return found


def forbid_cycles(graphs: Graphs, neighbourhoods: Neighbourhoods, routes: Routes, size: int) -> bool:
    """Grow neighbourhoods, up to `size`, so that the cycles of these routes are ruled out. True if any grew."""
    owners: list[int] = []
    members: list[int] = []
    routes = routes.take(np.flatnonzero(np.diff(routes.first) > 3))
    nodes, first, twin_of = graphs.head[routes.arc].tolist(), routes.first.tolist(), graphs.twin.data
    for route in range(len(routes.graph)):
        path = nodes[first[route] : first[route + 1]]
        seen_at: dict[int, int] = {}
        for position, node in enumerate(path):
            if node in seen_at:
                between = path[seen_at[node] + 1 : position]
                owners += between
                members += [path[seen_at[node]]] * len(between)
            twin = node
            while seen_at.get(twin) != position:
                seen_at[twin], twin = position, twin_of[twin]
    pairs = np.array([owners, members], dtype=np.int64)
    return bool(owners) and _add(graphs, neighbourhoods, pairs[0], pairs[1], size) > 0


def allowed(graphs: Graphs, neighbourhoods: Neighbourhoods, routes: Routes) -> Bools:
    verdict = np.ones(len(routes.graph), dtype=np.bool_)
    _reject_cycles(graphs, neighbourhoods, routes, verdict)
    return verdict


@kernel
def _add(graphs: Graphs, neighbourhoods: Neighbourhoods, owners: Ints, members: Ints, most: int) -> int:
    added = graph = 0
    for pair in range(len(owners)):
        owner = owners[pair]
        if owner < graphs.first_node[graph]:
            graph = 0
        while owner >= graphs.first_node[graph + 1]:
            graph += 1
        first, size = graphs.first_node[graph], neighbourhoods.size[owner]
        width = graphs.first_node[graph + 1] - first
        cell = neighbourhoods.first_cell[graph] + (owner - first) * width + members[pair] - first
        if size < min(most, MOST_NEIGHBOURS) and neighbourhoods.position[cell] == NONE:
            neighbourhoods.position[cell] = size
            neighbourhoods.members[owner, size] = members[pair] - first
            neighbourhoods.size[owner] += 1
            added += 1
    return added


@kernel
def _reject_cycles(graphs: Graphs, neighbourhoods: Neighbourhoods, routes: Routes, verdict: Bools) -> None:
    for route in range(len(routes.graph)):
        graph = routes.graph[route]
        first = graphs.first_node[graph]
        width = graphs.first_node[graph + 1] - first
        for entry in range(routes.first[route], routes.first[route + 1]):
            stop = graphs.head[routes.arc[entry]] - first
            for later in range(entry + 1, routes.first[route + 1]):
                node = graphs.head[routes.arc[later]] - first
                twin = graphs.twin[first + stop] - first
                while twin != stop and twin != node:
                    twin = graphs.twin[first + twin] - first
                if node == twin:
                    verdict[route] = False
                if neighbourhoods.position[neighbourhoods.first_cell[graph] + node * width + stop] == NONE:
                    break
