"""The enumeration driver: list the elementary routes that lie on a path whose reduced cost is within an allowance.

Of the routes that serve the same orders between the same yards, only the cheapest is listed, with its earliest starts.
That loses no better plan, so long as no rule ties a start to those of other routes.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pricing.arrays import NONE, Floats, Ints, Ints2, empty_ints, owners, zero_ints
from pricing.labeling import DONE, STOPPED, TOO_LONG
from pricing.labels import STEPS
from pricing.routes import Routes
from pricing.subproblem import PricingInput, Shape
from pricing.subsets import (
    ARC,
    NODE,
    ODD,
    PARENT,
    REDUCED,
    TAG,
    TIME,
    VALUES,
    Fresh,
    Layer,
    Stops,
    extend_sets,
    group_by_set,
)
from pricing.tuning import TUNING
from pricing.workspace import Workspace


class Listing(NamedTuple):
    """What enumeration needs beyond pricing."""

    forgone: Floats  # By order: what a plan loses beyond the bound, if nobody serves it.
    arc_tag: Ints  # By arc, or empty. Routes whose tags add up differently are both listed. Multiples of the yards.
    most_routes: int
    most_labels: float  # It gives up if the next layer, growing as the last did, would have more.
    excess: Floats  # By arc: a second reduced cost, which with the delay can only grow along a route.
    most_excess: float


class Enumerator:
    """For one thread. `steps` counts all of its work, and it gives up beyond `most_steps` or `most_bytes`."""

    def __init__(
        self, given: PricingInput, listing: Listing, space: Workspace, most_steps: int, most_bytes: float
    ) -> None:
        self._given, self._listing, self._space = given, listing, space
        self._most_steps, self._most_bytes = most_steps, most_bytes
        self.batches: list[Routes] = []
        self.steps = self._routes = 0

    def list_graph(self, graph: int, go_back: Callable[[int, int, int], tuple[int, int, int, int]]) -> int:
        """`go_back` makes the backward labels of one run, as `mark_graphs` does. Return DONE, or why not."""
        duties, run, runs = self._given.graphs.duties, 0, 1
        first, end = duties.first_node[graph : graph + 2].tolist()
        while run < runs:
            outcome, runs, words, steps = go_back(graph, run, self._most_steps - self.steps)
            self.steps, run = self.steps + steps, run + 1
            if outcome == DONE and (self._space.sub.node_cost[: duties.yards] < math.inf).any():
                outcome = self._list_run(Shape(graph, first, end - first, duties.yards, words))
            if outcome != DONE:
                return outcome
        return DONE

    def _list_run(self, shape: Shape) -> int:
        stops, load = self._stops(shape), self._given.graphs.nodes.load[shape.first_node :]
        layer, trail = self._first_layer(shape, len(stops.forgone)), list[Ints2]()
        while len(layer.state):
            trail.append(layer.state[:, :NODE].copy())
            fresh = self._extend(shape, stops, layer, sum(each.nbytes for each in trail))
            if fresh is None:
                return STOPPED if self._space.findings.stop_flag[0] else TOO_LONG
            is_route = stops.bit[fresh.state[:, NODE]] == NONE
            self._routes += int(is_route.sum())
            if self._routes > self._listing.most_routes:
                return TOO_LONG
            self.batches.append(_traced(shape.graph, fresh.state[is_route], trail))
            count, before = len(is_route) - int(is_route.sum()), layer.members
            if count**2 > self._listing.most_labels * len(layer.state):
                return TOO_LONG
            by_label = empty_ints(count, fresh.state.shape[1]), np.empty((count, len(VALUES)))
            layer = Layer(empty_ints(count + 2), empty_ints(count + 1, before.shape[1]), *by_label)
            table = np.full(2 << min(count, len(before) * shape.size).bit_length(), NONE)
            sets = group_by_set(stops.bit, load, before, fresh, table, layer)
            layer = layer._replace(members=layer.members[:sets])
        return DONE

    def _stops(self, shape: Shape) -> Stops:
        (duties, nodes, _), domain, index = self._given.graphs, self._given.domain, self._space.backward.labels.by_node
        own, is_live = slice(shape.first_node, shape.first_node + shape.size), domain.earliest <= domain.latest
        is_stop = is_live[own] & (nodes.order[own] != NONE)
        orders, bit = np.unique(nodes.order[own][is_stop]), np.full(shape.size, NONE)
        bit[is_stop] = np.searchsorted(orders, nodes.order[own][is_stop])
        first = index.first[: shape.size + 1]
        to_go = np.where(first[1:] > first[:-1], index.least_cost[first[1:] - 1], math.inf)
        to_go[~is_live[own]] = math.inf
        # Only an order that no other route could serve is left out by being left out of this one.
        is_live[own] = False
        is_shared = np.isin(orders, nodes.order[is_live]) | (
            duties.supply[duties.resource_class[shape.graph]].sum() > 1
        )
        way, arc = self._space.sub.forward, np.full((shape.size, shape.size), NONE)
        tail = owners(way.first_arc[: shape.size + 1])
        arc[way.head[: len(tail)], tail], arcs, tags = np.arange(len(tail)), way.arc[: len(tail)], self._listing.arc_tag
        by_arc = self._given.graphs.arcs.cost[arcs], tags[arcs] if len(tags) else zero_ints(len(arcs))
        forgone, excess = np.where(is_shared, 0.0, self._listing.forgone[orders]), self._listing.excess[arcs]
        return Stops(bit, to_go, forgone, arc, by_arc[0], by_arc[1], excess, self._listing.most_excess)

    def _first_layer(self, shape: Shape, orders: int) -> Layer:
        sub = self._space.sub
        origins = np.flatnonzero(sub.node_cost[: shape.yards] < math.inf)
        state, value = zero_ints(len(origins), ODD + shape.words), np.zeros((len(origins), len(VALUES)))
        state[:, NODE] = state[:, TAG] = origins
        state[:, TIME], state[:, ODD:] = sub.forward.opens[origins], sub.node_odd[origins, : shape.words]
        value[:, REDUCED] = sub.node_cost[origins]
        return Layer(np.array([0, len(origins)]), zero_ints(1, (orders + 63) // 64 + 1), state, value)

    def _extend(self, shape: Shape, stops: Stops, layer: Layer, bytes_in_use: int) -> Fresh | None:
        space, columns, own, count = self._space, layer.state.shape[1], 0, 0
        counts = space.forward.labels.counts
        capacity = TUNING.layer_growth * len(layer.state) + 2 * shape.size * int(
            np.diff(layer.first[: len(layer.members) + 1]).max()
        )
        fresh = Fresh(empty_ints(0, columns), np.empty((0, len(VALUES))), np.full(1, float(TUNING.most_tests)))
        self.steps += TUNING.steps_per_layer
        while own < len(layer.members):
            if self.steps > self._most_steps or space.findings.stop_flag[0]:
                return None
            if len(fresh.state) < capacity:
                if bytes_in_use + 8 * (columns + len(VALUES)) * (len(layer.state) + 2 * capacity) > self._most_bytes:
                    return None
                old, fresh = (
                    fresh,
                    Fresh(empty_ints(capacity, columns), np.empty((capacity, len(VALUES))), fresh.credit),
                )
                fresh.state[:count], fresh.value[:count] = old.state[:count], old.value[:count]
            counts[STEPS], steps = 0, min(self._most_steps - self.steps, TUNING.steps_per_slice)
            own, count = extend_sets(
                self._given, space.sub, space.forward, shape, stops, layer, fresh, own, count, steps
            )
            self.steps += int(counts[STEPS])
            if counts[STEPS] <= steps:
                capacity *= 2
        return Fresh(fresh.state[:count], fresh.value[:count], fresh.credit)


def _traced(graph: int, ends: Ints2, trail: list[Ints2]) -> Routes:
    """The routes that end in these labels. `trail` has each layer before them."""
    arc, time = np.empty((2, len(ends), len(trail)), dtype=np.int64)
    for position in reversed(range(len(trail))):
        arc[:, position], time[:, position] = ends[:, ARC], ends[:, TIME]
        ends = trail[position][ends[:, PARENT]]
    return Routes(np.full(len(arc), graph), len(trail) * np.arange(len(arc) + 1), arc.ravel(), time.ravel())
