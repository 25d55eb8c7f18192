"""An instance as the master sees it: numbers only. It minimises lost value: prizes forgone, travel and delay."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import frozen

from pricing.arrays import NONE, Bools, Floats, Ints, group_by, owners
from pricing.graphs import Domain, Graphs, Orders
from pricing.routes import Routes


class Links(NamedTuple):
    """If both are served, `target` starts from `least` to `most` minutes after `source` starts.

    Links are sorted by source, and each is there twice, once from each end.
    """

    first: Ints
    source: Ints
    target: Ints
    least: Ints
    most: Ints
    target_needs_source: Bools
    source_needs_target: Bools


@frozen(eq=False)
class Problem:
    orders: Orders
    prize: Floats
    required: Bools
    links: Links
    shift_start: Ints
    shift_end: Ints
    graphs: Graphs
    domain: Domain

    @cached_property
    def nodes_by_order(self) -> tuple[Ints, Ints]:
        first, nodes = group_by(self.graphs.order + 1, len(self.prize) + 1)
        return first[1:], nodes

    def nodes_of(self, order: int) -> Ints:
        first, nodes = self.nodes_by_order
        return nodes[first[order] : first[order + 1]]

    @cached_property
    def arc_ends(self) -> tuple[Ints, Ints]:
        """The tail and the head of each arc, as an order, or as `-1 - k` for yard `k`."""
        graphs, graph = self.graphs, owners(self.graphs.first_node)
        from_first = np.arange(len(graph)) - graphs.first_node[graph]
        from_last = np.arange(len(graph)) - graphs.first_node[graph + 1] + graphs.yards
        point = np.where(graphs.order != NONE, graphs.order, -1 - np.where(from_last < 0, from_first, from_last))
        return point[graphs.tail], point[graphs.head]

    def staying_put(self) -> Routes:
        """The empty route from each yard to itself, wherever a resource can be."""
        tail, head = self.arc_ends
        arcs = np.flatnonzero(self.domain.open & (tail == head) & (tail < 0))
        graph = owners(self.graphs.first_node)[self.graphs.tail[arcs]]
        return Routes(graph, np.arange(len(arcs) + 1, dtype=np.int64), arcs, np.zeros(len(arcs), dtype=np.int64))

    def origins(self, routes: Routes) -> Ints:
        return self.graphs.tail[routes.arc[routes.first[:-1]]] - self.graphs.first_node[routes.graph]

    def destinations(self, routes: Routes) -> Ints:
        graphs = self.graphs
        return graphs.head[routes.arc[routes.first[1:] - 1]] - graphs.first_node[routes.graph + 1] + graphs.yards

    def costs(self, routes: Routes) -> Floats:
        if not len(routes.graph):
            return np.zeros(0)
        order = self.graphs.order[self.graphs.head[routes.arc]]
        cost, is_visit = self.graphs.cost[routes.arc], order != NONE
        cost[is_visit] += self.orders.delay_rate * (routes.time[is_visit] - self.orders.requested[order[is_visit]])
        return np.add.reduceat(cost, routes.first[:-1])

    def fit(self, routes: Routes, domain: Domain) -> Bools:
        """Which routes lie within the domain."""
        if not len(routes.graph):
            return np.zeros(0, dtype=np.bool_)
        node = self.graphs.head[routes.arc]
        in_time = (domain.earliest[node] <= routes.time) & (routes.time <= domain.latest[node])
        in_time[routes.first[1:] - 1] = True
        return np.logical_and.reduceat(in_time & domain.open[routes.arc], routes.first[:-1])
