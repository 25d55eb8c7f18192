"""The routing graphs, side by side in flat arrays. Each graph is one duty: one shift of one resource class.

A graph has three runs of nodes: the yards as origins, its stops (the modes in which the duty can serve orders, sorted
by order), and the yards as destinations. The time at a stop is the start of its visit.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pricing.arrays import Bools, Bools2, Floats, Floats2, Ints, Ints2, Ints3, empty_ints, zero_ints
from pricing.compiling import kernel


class Duties(NamedTuple):
    """The graphs of a class stand together, in the order in which they come."""

    yards: int
    first: Ints  # By class: its graphs.
    supply: Ints2  # By class and yard: its resources before the first duty.
    resource_class: Ints  # The rest is by graph.
    shift: Ints
    capacity: Ints
    first_node: Ints


class Nodes(NamedTuple):
    """A visit starts within one of its node's spans, and starting at `t` costs `delay_rate * max(0, t - due)`."""

    orders: int  # How many there are, with or without a node.
    graph: Ints
    order: Ints  # NONE at a yard.
    twin: Ints  # The next in a ring of stops of which a route may visit only one.
    minutes: Ints
    load: Ints
    due: Ints
    delay_rate: Floats
    first_span: Ints
    end_span: Ints
    span_from: Ints  # By span.
    span_to: Ints
    direction: Ints  # By node again: 1 if its work is reversed, and otherwise 0.
    possession: Ints  # Or NONE.


class Arcs(NamedTuple):
    """Sorted by tail, then by head."""

    first: Ints  # By node: the arcs that leave it.
    tail: Ints
    head: Ints
    step: Ints  # The least minutes from the time at the tail to the time at the head.
    cost: Floats


class Graphs(NamedTuple):
    """Nodes and arcs are numbered across all graphs."""

    duties: Duties
    nodes: Nodes
    arcs: Arcs


class Domain(NamedTuple):
    """What branching and fixing have left of the graphs. A node whose window is empty is dead."""

    earliest: Ints
    latest: Ints
    open: Bools

    def copy(self) -> "Domain":
        return Domain(self.earliest.copy(), self.latest.copy(), self.open.copy())


class Travel(NamedTuple):
    """What arcs are made from."""

    entry: Ints  # By node: the place where its visit begins.
    exit: Ints  # By node: the place where it ends.
    cost: Floats  # By node: of a visit.
    rested_before: Ints  # By node: the minutes of the breaks that a route has taken before its visit,
    rested_after: Ints  # and by the end of that.
    km: Floats2  # Between places.
    minutes: Ints3  # By speed, between places.
    speed: Ints  # The rest is by graph.
    cost_per_km: Floats
    cost_per_route: Floats  # Staying put is no route.
    may_end: Bools2  # By graph and yard. The arc that stays put is there in any case.


def connect(
    duties: Duties, nodes: Nodes, travel: Travel, earliest: Ints, latest: Ints, require_memory: Callable[[int], object]
) -> tuple[Graphs, Domain]:
    """The graphs with every arc that fits these windows. `require_memory` hears their number before they are made."""

    def empty_arcs(count: int) -> Arcs:
        return Arcs(zero_ints(len(earliest) + 1), *(empty_ints(count) for _ in range(3)), np.empty(count))  # type: ignore[call-arg, arg-type]

    count = _list_arcs(duties, nodes, travel, earliest, latest, empty_arcs(0))
    require_memory(count)
    arcs = empty_arcs(count)
    _list_arcs(duties, nodes, travel, earliest, latest, arcs)
    return Graphs(duties, nodes, arcs), Domain(earliest, latest, np.ones(count, dtype=np.bool_))


@kernel
def _list_arcs(duties: Duties, nodes: Nodes, travel: Travel, earliest: Ints, latest: Ints, arcs: Arcs) -> int:
    """Return the number of arcs, of which only those that fit are written."""
    count = 0
    for tail in range(len(nodes.graph)):
        graph, leaves = nodes.graph[tail], travel.exit[tail]
        first, end = duties.first_node[graph] + duties.yards, duties.first_node[graph + 1]
        for head in range(first, end if tail < end - duties.yards else first):
            yard = head - (end - duties.yards)
            stays = tail < first and yard >= 0 and leaves == travel.entry[head]
            resting = 0 if stays else travel.rested_before[head] - travel.rested_after[tail]
            step = nodes.minutes[tail] + travel.minutes[travel.speed[graph], leaves, travel.entry[head]] + resting
            is_allowed = nodes.order[head] != nodes.order[tail] if yard < 0 else stays or travel.may_end[graph, yard]
            if is_allowed and resting >= 0 and earliest[tail] + step <= latest[head]:
                if count < len(arcs.tail):
                    arcs.tail[count], arcs.head[count], arcs.step[count] = tail, head, step
                    arcs.cost[count] = travel.cost_per_km[graph] * travel.km[leaves, travel.entry[head]]
                    arcs.cost[count] += travel.cost[head] + travel.cost_per_route[graph] * (tail < first and not stays)
                count += 1
        arcs.first[tail + 1] = count
    return count
