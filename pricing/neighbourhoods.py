"""ng-routes: a route may return to a stop only after passing one that does not count it as a neighbour.

A visit to a twin of the stop counts as a return.

Source: the ng-paths that Sadykov, Uchoa and Pessoa (2021) price.
"""

from typing import NamedTuple

import numpy as np

from pricing.arrays import NONE, Bools, Bytes, Ints, Ints2, empty_ints, first_from_sizes, ints, positions, zero_ints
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
    arcs, is_stop = graphs.arcs, graphs.nodes.order != NONE
    nodes, first_cell = len(is_stop), first_from_sizes(np.diff(graphs.duties.first_node) ** 2)
    position = np.full(first_cell[-1], NONE, dtype=np.int8)
    found = Neighbourhoods(empty_ints(nodes, MOST_NEIGHBOURS), zero_ints(nodes), first_cell, position)
    legs = np.flatnonzero(domain.open & is_stop[arcs.tail] & is_stop[arcs.head])
    tail, head, step = arcs.tail[legs], arcs.head[legs], arcs.step[legs]
    back = positions(tail * nodes + head, head * nodes + tail)
    mutual = np.flatnonzero(back != NONE)
    closest = mutual[np.argsort((step + step[back])[mutual], kind="stable")]
    stops = np.flatnonzero(is_stop)
    _add(graphs, found, np.concatenate([stops, tail[closest]]), np.concatenate([stops, head[closest]]), size)
    return found


def complete(graphs: Graphs, domain: Domain) -> Neighbourhoods:
    """For a single graph: every stop with every other, so that all routes are elementary."""
    found, stops = nearest(graphs, domain, 1), np.flatnonzero(graphs.nodes.order != NONE)
    _add(graphs, found, np.repeat(stops, len(stops)), np.tile(stops, len(stops)), MOST_NEIGHBOURS)
    return found


def forbid_cycles(graphs: Graphs, neighbourhoods: Neighbourhoods, routes: Routes, size: int) -> Neighbourhoods:
    """A copy, grown up to `size` so that the cycles of these routes are ruled out; or the same, if none can grow."""
    owners: list[int] = []
    members: list[int] = []
    routes = routes.take(np.flatnonzero(np.diff(routes.first) > 3))
    nodes, first, twin_of = graphs.arcs.head[routes.arc].tolist(), routes.first.tolist(), graphs.nodes.twin.data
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
    if not owners:
        return neighbourhoods
    grown = Neighbourhoods._make(table.copy() for table in neighbourhoods)
    return grown if _add(graphs, grown, ints(owners), ints(members), size) else neighbourhoods


def allowed(graphs: Graphs, neighbourhoods: Neighbourhoods, routes: Routes) -> Bools:
    verdict = np.ones(len(routes.graph), dtype=np.bool_)
    _reject_cycles(graphs, neighbourhoods, routes, verdict)
    return verdict


@kernel
def _add(graphs: Graphs, neighbourhoods: Neighbourhoods, owners: Ints, members: Ints, most: int) -> int:
    added = 0
    for pair in range(len(owners)):
        owner = owners[pair]
        graph = graphs.nodes.graph[owner]
        first, size = graphs.duties.first_node[graph], neighbourhoods.size[owner]
        width = graphs.duties.first_node[graph + 1] - first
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
        first = graphs.duties.first_node[graph]
        width = graphs.duties.first_node[graph + 1] - first
        for entry in range(routes.first[route], routes.first[route + 1]):
            stop = graphs.arcs.head[routes.arc[entry]] - first
            for later in range(entry + 1, routes.first[route + 1]):
                node = graphs.arcs.head[routes.arc[later]] - first
                twin = graphs.nodes.twin[first + stop] - first
                while twin != stop and twin != node:
                    twin = graphs.nodes.twin[first + twin] - first
                if node == twin:
                    verdict[route] = False
                if neighbourhoods.position[neighbourhoods.first_cell[graph] + node * width + stop] == NONE:
                    break
