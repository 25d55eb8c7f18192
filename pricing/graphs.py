"""The routing graphs of all resource classes and shifts, side by side in flat arrays.

Graph `class * shifts + shift` has three runs of nodes: the yards as origins, its stops (the orders that the class
could serve in the shift), and the yards as destinations. The time at a stop is the start of its work.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pricing.arrays import Bools, Floats, Floats2, Ints, Ints2, first_from_sizes, group_by, ints


class Graph(NamedTuple):
    """One graph, as `join` takes it. Arcs are sorted by tail, then head."""

    order: Ints
    twin: Ints
    earliest: Ints
    latest: Ints
    tail: Ints
    head: Ints
    step: Ints
    cost: Floats


class Orders(NamedTuple):
    """What pricing knows of orders. Each has sorted, disjoint ranges of minutes at which it may not start."""

    requested: Ints
    load: Ints
    first_block: Ints
    block_from: Ints
    block_to: Ints
    delay_rate: float


class Graphs(NamedTuple):
    """Nodes and arcs are numbered across all graphs."""

    shifts: int
    yards: int
    supply: Ints2  # Resources by class and yard, before the first shift.
    capacity: Ints  # By class.
    first_node: Ints  # By graph.
    order: Ints  # By node; NONE at a yard.
    twin: Ints  # By node: the next in a ring of stops that start together, of which a route may visit only one.
    first_arc: Ints  # By node: the arcs that leave it.
    tail: Ints
    head: Ints
    step: Ints  # The least minutes from the time at the tail to the time at the head.
    cost: Floats


class Domain(NamedTuple):
    """What branching and fixing have left of the graphs. A node whose window is empty is dead."""

    earliest: Ints
    latest: Ints
    open: Bools

    def copy(self) -> "Domain":
        return Domain(self.earliest.copy(), self.latest.copy(), self.open.copy())


def connect(order: Ints, twin: Ints, earliest: Ints, latest: Ints, step: Ints2, cost: Floats2, yards: int) -> Graph:
    """The graph with every arc that fits the windows, from square tables over its nodes."""
    fits = earliest[:, None] + step <= latest[None, :]
    fits[:, :yards] = fits[-yards:, :] = False
    np.fill_diagonal(fits, False)
    tail, head = np.nonzero(fits)
    return Graph(order, twin, earliest, latest, ints(tail), ints(head), step[fits], cost[fits])


def join(parts: Sequence[Graph], supply: Ints2, capacity: Ints, shifts: int) -> tuple[Graphs, Domain]:
    first_node = first_from_sizes([len(part.order) for part in parts])
    nothing = Graph(*[ints([])] * 7, np.zeros(0))  # type: ignore[call-arg, arg-type]
    whole = Graph(*(np.concatenate(field) for field in zip(nothing, *parts, strict=True)))
    offset = np.repeat(first_node[:-1], [len(part.tail) for part in parts])
    tail, head = whole.tail + offset, whole.head + offset
    twin = whole.twin + np.repeat(first_node[:-1], np.diff(first_node))
    first_arc = group_by(tail, len(whole.order))[0]
    graphs = Graphs(
        shifts,
        supply.shape[1],
        supply,
        capacity,
        first_node,
        whole.order,
        twin,
        first_arc,
        tail,
        head,
        whole.step,
        whole.cost,
    )
    return graphs, Domain(whole.earliest, whole.latest, np.ones(len(tail), dtype=np.bool_))
