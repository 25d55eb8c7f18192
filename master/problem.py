"""An instance as the master sees it: numbers only. It minimises the loss: prizes forgone, travel and delay."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from attrs import frozen

from master.cuts import Variable
from pricing.arrays import NONE, Bools, Floats, Ints, Ints2, floats, group_by, zero_ints
from pricing.compiling import inlined, kernel
from pricing.graphs import Arcs, Domain, Graphs
from pricing.routes import Routes


class Links(NamedTuple):
    """If both are served, `target` starts from `least` to `most` minutes after `source` starts.

    With `from_end` or `to_end`, the end of the source or the target stands for its start.
    Links are sorted by source, and each is there twice, once from each end.
    """

    first: Ints
    source: Ints
    target: Ints
    least: Ints
    most: Ints
    target_needs_source: Bools
    source_needs_target: Bools
    from_end: Bools
    to_end: Bools


@inlined
def offset(links: Links, link: int, source_minutes: int, target_minutes: int) -> int:
    """What to add to `least` and `most`, so that they speak of two starts."""
    return source_minutes * links.from_end[link] - target_minutes * links.to_end[link]  # type: ignore[no-any-return]


@frozen(eq=False)
class Problem:
    prize: Floats
    required: Bools
    links: Links
    graph_at: Ints2  # By class and shift.
    graphs: Graphs
    domain: Domain
    variables: tuple[Variable, ...] = ()

    @cached_property
    def variable_cost(self) -> Floats:
        return floats([variable.cost for variable in self.variables])

    @cached_property
    def variable_number(self) -> dict[Variable, int]:
        return {variable: number for number, variable in enumerate(self.variables)}

    @cached_property
    def nodes_by_order(self) -> tuple[Ints, Ints]:
        first, nodes = group_by(self.graphs.nodes.order + 1, len(self.prize) + 1)
        return first[1:], nodes

    def nodes_of(self, order: int) -> Ints:
        first, nodes = self.nodes_by_order
        return nodes[first[order] : first[order + 1]]

    @cached_property
    def is_last(self) -> Bools:
        """By graph: its class has no later duty."""
        duties = self.graphs.duties
        return np.asarray(np.arange(len(duties.shift)) + 1 == duties.first[duties.resource_class + 1])

    @cached_property
    def resources(self) -> Ints:
        """By graph: how many its class has."""
        return np.asarray(self.graphs.duties.supply.sum(axis=1)[self.graphs.duties.resource_class])

    @cached_property
    def most_routes(self) -> int:
        """Of a plan, with those that stay put."""
        return int(self.resources.sum())

    @cached_property
    def arc_ends(self) -> tuple[Ints, Ints]:
        """The tail and the head of each arc, as an order, or as `-1 - k` for yard `k`."""
        duties, nodes, arcs = self.graphs
        from_first = np.arange(len(nodes.graph)) - duties.first_node[nodes.graph]
        from_last = np.arange(len(nodes.graph)) - duties.first_node[nodes.graph + 1] + duties.yards
        point = np.where(nodes.order != NONE, nodes.order, -1 - np.where(from_last < 0, from_first, from_last))
        return point[arcs.tail], point[arcs.head]

    @cached_property
    def most_delay(self) -> Floats:
        """By order: the cost of its latest start."""
        nodes, most = self.graphs.nodes, np.zeros(len(self.prize) + 1)
        np.maximum.at(most, nodes.order, self.delay(slice(None), self.domain.latest))
        return most[:-1]

    def delay(self, node: Ints | slice, start: Ints) -> Floats:
        return np.asarray(self.graphs.nodes.delay_rate[node] * np.maximum(0, start - self.graphs.nodes.due[node]))

    def staying_put(self) -> Routes:
        """The empty route from a yard to itself, where the domain allows it; and in any case at a resource's home."""
        (duties, nodes, all_arcs), (tail, head) = self.graphs, self.arc_ends
        arcs = np.flatnonzero((tail == head) & (tail < 0))
        graph = nodes.graph[all_arcs.tail[arcs]]
        kept = self.domain.open[arcs] | (duties.supply[duties.resource_class[graph], -1 - tail[arcs]] > 0)
        return Routes(graph[kept], np.arange(kept.sum() + 1, dtype=np.int64), arcs[kept], zero_ints(kept.sum()))

    def origins(self, routes: Routes) -> Ints:
        return -1 - self.arc_ends[0][routes.arc[routes.first[:-1]]]

    def destinations(self, routes: Routes) -> Ints:
        return -1 - self.arc_ends[1][routes.arc[routes.first[1:] - 1]]

    def costs(self, routes: Routes) -> Floats:
        costs = np.zeros(len(routes.graph))
        _add_costs(self.graphs.arcs, self.graphs.nodes.due, self.graphs.nodes.delay_rate, routes, costs)
        return costs

    def fit(self, routes: Routes, domain: Domain) -> Bools:
        """Which routes lie within the domain."""
        fits = np.empty(len(routes.graph), dtype=np.bool_)
        _test_fit(self.graphs.arcs.head, domain, routes, fits)
        return fits


@kernel
def _add_costs(arcs: Arcs, due: Ints, delay_rate: Floats, routes: Routes, costs: Floats) -> None:
    for route in range(len(costs)):
        for entry in range(routes.first[route], routes.first[route + 1]):
            arc = routes.arc[entry]
            costs[route] += arcs.cost[arc] + delay_rate[arcs.head[arc]] * max(
                0, routes.time[entry] - due[arcs.head[arc]]
            )


@kernel
def _test_fit(head: Ints, domain: Domain, routes: Routes, fits: Bools) -> None:
    for route in range(len(fits)):
        entry, last = routes.first[route], routes.first[route + 1] - 1
        while entry < last and domain.open[routes.arc[entry]]:
            if (
                not domain.earliest[head[routes.arc[entry]]]
                <= routes.time[entry]
                <= domain.latest[head[routes.arc[entry]]]
            ):
                break
            entry += 1
        fits[route] = entry == last and domain.open[routes.arc[last]]
